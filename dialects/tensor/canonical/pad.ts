/** Canonical forms of `tensor.pad`. */
import {
  canonical,
  constantIndex,
  dimExpr,
  isDynamic,
  type Mixed,
  type Rewriter,
  shapesCompatible,
  type TensorType,
  type Value,
} from '../../../ir/index.ts';
import * as affine from '../../affine/index.ts';
import { foldIndexList, hasUnitStrides } from '../../common/slices.ts';
import { Cast, castTo, refinesSource, uncast } from '../casts.ts';
import { Pad, type PadOp, paddedShape, paddingValue } from '../pad.ts';
import { joinShapes } from '../shapes.ts';
import { ExtractSlice, type ExtractSliceOp } from '../slices.ts';

const isZero = (amount: Mixed): boolean => constantIndex(amount) === 0;

/** The pad on other operands, with the most static result that they allow, cast back. */
function refined(
  rw: Rewriter,
  op: PadOp,
  source: Value<TensorType>,
  low: readonly Mixed[],
  high: readonly Mixed[],
): Value {
  const result = op.result.type.withShape(joinShapes(op.result.type.shape, paddedShape(source.type.shape, low, high)));
  return castTo(rw, rw.recreate(op, { source, low, high, result }).result, op.result.type);
}

function checkFits(op: PadOp, shape: readonly number[]): string | undefined {
  const fits = shapesCompatible(shape, op.result.type.shape) && shape.every((size) => isDynamic(size) || size >= 0);
  return fits ? undefined : 'the sizes contradict the result type';
}

/** pad x low[0] high[0]  =>  cast x */
canonical('drop-zero-pad', Pad, {
  match(op) {
    if (op.nofold) return 'the pad is marked nofold';
    if (![...op.low, ...op.high].every(isZero)) return 'an amount may not be zero';
    return checkFits(op, op.source.type.shape) ?? true;
  },
  rewrite: (_, rw, op) => castTo(rw, op.source, op.result.type),
});

/** pad (cast x)  =>  cast (pad x) */
canonical('pad-of-cast', Pad, {
  match(op) {
    const source = uncast(op.source);
    if (!source) return 'the source is not a cast that forgets sizes';
    return checkFits(op, paddedShape(source.type.shape, op.low, op.high)) ?? source;
  },
  rewrite: (source, rw, op) => refined(rw, op, source, op.low, op.high),
});

/** cast (pad x : tensor<?>) to tensor<8>  =>  pad x : tensor<8> */
canonical('cast-of-pad', Pad, {
  match({ result }) {
    const cast = result.hasOneUse ? result.users[0] : undefined;
    return cast?.is(Cast) && refinesSource(cast) ? cast : 'the only user is not a cast that adds sizes';
  },
  rewrite(cast, rw, op) {
    rw.replace(cast, rw.recreate(op, { result: cast.dest.type }));
    rw.erase(op);
  },
});

/** A slice of full rank and unit strides that is padded only at its high end. */
function paddedTile(op: PadOp | undefined): ExtractSliceOp | undefined {
  const slice = op?.low.every(isZero) ? op.source.producer(ExtractSlice) : undefined;
  return slice && slice.result.type.rank === slice.sizes.length && hasUnitStrides(slice) ? slice : undefined;
}

/** pad (slice (pad (slice x) high[a, 0])) high[0, b]  =>  pad (slice x) high[a, b] */
canonical('merge-orthogonal-pads', Pad, {
  match(op) {
    const second = paddedTile(op);
    const inner = second?.source.producer(Pad);
    const first = paddedTile(inner);
    if (!second || !inner || !first || inner.nofold) return 'the source is not a slice of a padded slice';
    const [value, innerValue] = [paddingValue(op)?.constant, paddingValue(inner)?.constant];
    if (!value || value !== innerValue) return 'the pads have not one constant value';
    const offsets: Mixed[] = [];
    const sizes: Mixed[] = [];
    for (const [dim, size] of second.sizes.entries()) {
      const isPadded = !isZero(inner.high[dim]);
      const isWhole = isZero(second.offsets[dim]) && constantIndex(size) === inner.result.type.shape[dim];
      if (isPadded && (!isWhole || !isZero(op.high[dim]))) return 'a dimension is padded, and then cut or padded again';
      if (!isZero(first.offsets[dim]) && !isZero(second.offsets[dim]))
        return 'both slices have an offset in one dimension';
      offsets.push(isZero(second.offsets[dim]) ? first.offsets[dim] : second.offsets[dim]);
      sizes.push(isPadded ? first.sizes[dim] : size);
    }
    const high = op.high.map((amount, dim) => (isZero(amount) ? inner.high[dim] : amount));
    return { slice: { source: first.source, offsets, sizes, strides: second.strides }, high };
  },
  rewrite: ({ slice, high }, rw, op) => rw.recreate(op, { source: rw.emit(ExtractSlice, slice), high }),
});

/** pad x low[%c1] : tensor<?>  =>  cast (pad x low[1] : tensor<5>) */
canonical('static-amounts-of-pad', Pad, {
  match(op) {
    const [low, high] = [foldIndexList(op.low, 0), foldIndexList(op.high, 0)];
    const shape = paddedShape(op.source.type.shape, low, high);
    const gainsSize = op.result.type.dynamicDims.some((dim) => !isDynamic(shape[dim]));
    return checkFits(op, shape) ?? (gainsSize ? { low, high } : 'no size becomes static');
  },
  rewrite: ({ low, high }, rw, op) => refined(rw, op, op.source, low, high),
});

/** pad (pad x low[a]) low[b]  =>  pad x low[a + b] */
canonical('merge-pads', Pad, {
  match(op) {
    const inner = op.source.producer(Pad);
    if (!inner) return 'the source is not a pad';
    if (op.nofold || inner.nofold) return 'a pad is marked nofold';
    if ([...inner.low, ...inner.high].some((amount) => (constantIndex(amount) ?? 0) < 0))
      return 'the inner pad cuts elements off';
    const value = paddingValue(op);
    return value && value === paddingValue(inner) ? inner : 'the pads have not one value';
  },
  rewrite(inner, rw, op) {
    const add = (a: readonly Mixed[], b: readonly Mixed[]): Mixed[] =>
      a.map((amount, dim) => affine.applyFolded(rw, dimExpr(0).add(dimExpr(1)), [amount, b[dim]]));
    const high = add(op.high, inner.high);
    return refined(rw, op, inner.source, add(op.low, inner.low), high);
  },
});
