/** Canonical forms of the ops that move the elements of a fill about, to no effect. */
import {
  anyOp,
  canonical,
  canonicalPatterns,
  constantIndex,
  dimExpr,
  elementTypeOf,
  Mapping,
  type Pattern,
  ResultShapes,
  symbolExpr,
  type Value,
} from '../../../ir/index.ts';
import * as affine from '../../affine/index.ts';
import type { Slice } from '../../common/slices.ts';
import * as tensor from '../../tensor/index.ts';
import { buildFill, Copy, Fill, fillValueOf } from '../elementwise.ts';
import { Pack } from '../pack.ts';
import { Transpose } from '../primitives.ts';

const firstForm = canonicalPatterns.length;

const NO_FILL = 'the source is not a fill';

function sameScalar(a: Value, b: Value | undefined): boolean {
  return a === b || (a.constant !== undefined && a.constant === b?.constant);
}

/** extract (fill v)  =>  v */
canonical('extract-from-fill', tensor.Extract, {
  match: (op) => fillValueOf(op.tensor) ?? NO_FILL,
  rewrite: (value) => value,
});

/** copy ins(fill v) outs(x)  =>  fill v outs(x) */
canonical('copy-of-fill', Copy, {
  match(op) {
    const value = fillValueOf(op.inputs[0]);
    if (!value) return NO_FILL;
    return value.type === elementTypeOf(op.outputs[0].type) ? value : 'the copy converts the elements';
  },
  rewrite: (value, rw, op) => buildFill(rw, value, op.outputs[0]),
});

/** copy ins(x) outs(fill outs(y))  =>  copy ins(x) outs(y) */
canonical('copy-over-fill', Copy, {
  match: (op) => op.outputs[0].producer(Fill) ?? 'the output is not a fill',
  rewrite: ({ outputs }, rw, op) => rw.update(op, { outputs }),
});

/** transpose ins(fill v) outs(x)  =>  fill v outs(x) */
canonical('transpose-of-fill', Transpose, {
  match: (op) => fillValueOf(op.input) ?? NO_FILL,
  rewrite: (value, rw, op) => buildFill(rw, value, op.init),
});

/** pack (fill v) padding_value(v) into x  =>  fill v outs(x) */
canonical('pack-of-fill', Pack, {
  match(op) {
    const value = fillValueOf(op.source);
    if (!value) return NO_FILL;
    return !op.paddingValue || sameScalar(value, op.paddingValue) ? value : 'the padding is another value';
  },
  rewrite: (value, rw, op) => buildFill(rw, value, op.dest),
});

/** reshape (fill v outs(x))  =>  fill v outs(reshape x) */
canonical('reshape-of-fill', anyOp(tensor.CollapseShape, tensor.ExpandShape), {
  match: (op) => op.src.producer(Fill) ?? NO_FILL,
  rewrite: (fill, rw, op) => buildFill(rw, fill.inputs[0], rw.clone(op, new Mapping([op.src], fill.outputs)).result),
});

/** pad (fill v) with v  =>  fill v outs(empty) */
canonical('pad-of-fill', tensor.Pad, {
  match(op) {
    const value = fillValueOf(op.source);
    if (!value) return NO_FILL;
    if (!sameScalar(value, tensor.paddingValue(op))) return 'the padding is another value';
    const shapes = ResultShapes.of(op);
    return shapes ? { value, shapes } : 'the padded sizes are unknown';
  },
  rewrite({ value, shapes }, rw, { result }) {
    const init = tensor.empty(rw, shapes.sizesOf(rw, result), value.type);
    return tensor.castTo(rw, buildFill(rw, value, init).results[0], result.type);
  },
});

/** concat (fill v outs(x)), (fill v outs(y))  =>  fill v outs(concat x, y) */
canonical('concat-of-fills', tensor.Concat, {
  match(op) {
    const fills = op.inputs.flatMap((input) => input.producer(Fill) ?? []);
    if (fills.length < op.inputs.length) return 'an input is not a fill';
    return fills.every((fill) => sameScalar(fill.inputs[0], fills[0].inputs[0]))
      ? fills
      : 'the fills have different values';
  },
  rewrite(fills, rw, op) {
    const inits = rw.recreate(op, { inputs: fills.map((fill) => fill.outputs[0]) });
    return buildFill(rw, fills[0].inputs[0], inits.result);
  },
});

/** Along some dimension, the static extents of the two slices lie apart. */
function lieApart(a: Slice, b: Slice): boolean {
  const extent = ({ offsets, sizes, strides }: Slice, dim: number): number[] => {
    const [offset, size, stride] = [offsets[dim], sizes[dim], strides[dim]].map(constantIndex);
    return offset === undefined || size === undefined || stride === undefined
      ? [-Infinity, Infinity]
      : [offset, offset + (size - 1) * stride];
  };
  return a.offsets.some((_, dim) => {
    const [ours, theirs] = [extent(a, dim), extent(b, dim)];
    return Math.max(...ours) < Math.min(...theirs) || Math.max(...theirs) < Math.min(...ours);
  });
}

/** insert_slice (pad x with v) into (fill v)  =>  insert_slice x into (fill v), further in */
canonical('insert-pad-into-fill', tensor.InsertSlice, {
  match(op) {
    const pad = op.source.producer(tensor.Pad);
    if (!pad) return 'the source is not a pad';
    if (op.source.type.rank !== op.dest.type.rank) return 'the insertion adds dimensions';
    let dest: Value = op.dest;
    for (
      let earlier = dest.producer(tensor.InsertSlice);
      earlier && lieApart(earlier, op);
      earlier = dest.producer(tensor.InsertSlice)
    )
      dest = earlier.dest;
    const value = fillValueOf(dest);
    if (!value) return 'the slice is not known to hold a fill';
    return sameScalar(value, tensor.paddingValue(pad)) ? pad : 'the padding is another value';
  },
  rewrite({ source, low }, rw, { dest, offsets, strides }) {
    const shifted = offsets.map((offset, dim) =>
      affine.applyFolded(rw, dimExpr(0).mul(symbolExpr(0)).add(dimExpr(1)), [low[dim], offset, strides[dim]]),
    );
    return rw.create(tensor.InsertSlice, {
      source,
      dest,
      offsets: shifted,
      sizes: tensor.sizesOf(rw, source),
      strides,
    });
  },
});

/** All of the above, for passes that clean up around fills. */
export const fillForms: readonly Pattern[] = canonicalPatterns.slice(firstForm);
