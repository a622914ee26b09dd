/** Simplifies broadcasts, shape casts, transposes, bit casts and shuffles. */
import {
  allIndices,
  applyPermutation,
  canonical,
  DenseAttr,
  type Dim,
  FloatType,
  type Folded,
  IntegerType,
  invertPermutation,
  isPoison,
  linearize,
  PoisonAttr,
  range,
  sameElements,
  type Type,
  update,
  VectorType,
} from '../../../ir/index.ts';
import { broadcast, shapeCast } from '../builders.ts';
import { FromElements, POISON_INDEX } from '../elements.ts';
import {
  BitCast,
  type BitCastOp,
  Broadcast,
  haveSameCount,
  Interleave,
  isBroadcastable,
  rowCount,
  ShapeCast,
  Shuffle,
  type ShuffleOp,
  Transpose,
} from '../shapes.ts';
import { dimsOf, elementBits } from '../types.ts';
import { commonSplat, constantBits, foldUniform, keepsOrder } from './sources.ts';

function withoutLeadingUnits({ dims }: VectorType): readonly Dim[] {
  const first = dims.findIndex((dim) => !dim.isUnit);
  return first < 0 ? [] : dims.slice(first);
}

Broadcast.extend({
  fold(op) {
    const { source, vector } = op;
    if (source.type === vector.type) return source;
    const cast = source.producer(ShapeCast);
    const onlyLeadingUnits =
      cast && sameElements(withoutLeadingUnits(cast.source.type), withoutLeadingUnits(cast.result.type));
    if (onlyLeadingUnits && isBroadcastable(cast.source.type, vector.type)) return update(op, { source: cast.source });
    const bits = constantBits(source);
    return bits === undefined ? foldUniform(source, vector.type) : DenseAttr.fromBits(vector.type, [bits]);
  },
});

/** broadcast (broadcast x)  =>  broadcast x */
canonical('merge-broadcasts', Broadcast, {
  match: (op) => op.source.producer(Broadcast) ?? 'the source is not a broadcast',
  rewrite: ({ source }, rw, op) => broadcast(rw, source, op.vector.type),
});

ShapeCast.extend({
  fold(op) {
    const { source, result } = op;
    if (source.type === result.type) return source;
    const transpose = source.producer(Transpose);
    const earlier = transpose && keepsOrder(transpose) ? transpose.vector : source.producer(ShapeCast)?.source;
    if (earlier) return earlier.type === result.type ? earlier : update(op, { source: earlier });
    const { constant } = source;
    return constant instanceof DenseAttr ? constant.withType(result.type) : foldUniform(source, result.type);
  },
});

/** How a broadcast lays out its source: for each of that's dims, and after the last, how many copies come in between. */
function repetitionsOf(source: Type, { dims }: VectorType): string {
  const lead = dims.length - dimsOf(source).length;
  const runs = [{ copies: 1, scalable: 0 }];
  for (const [i, dim] of dims.entries()) {
    const run = runs[runs.length - 1];
    if (dimsOf(source)[i - lead]?.isUnit === false) runs.push({ copies: 1, scalable: 0 });
    else runs[runs.length - 1] = { copies: run.copies * dim.min, scalable: run.scalable + Number(dim.scalable) };
  }
  return JSON.stringify(runs);
}

/** shape_cast (broadcast x)  =>  broadcast x, or shape_cast x */
canonical('shape-cast-of-broadcast', ShapeCast, {
  match({ source: vector, result: { type } }) {
    const source = vector.producer(Broadcast)?.source;
    if (!source) return 'the source is not a broadcast';
    if (source.is(VectorType) && haveSameCount(source.type, type)) return { source, build: shapeCast };
    const isSame =
      isBroadcastable(source.type, type) &&
      repetitionsOf(source.type, type) === repetitionsOf(source.type, vector.type);
    return isSame ? { source, build: broadcast } : 'no single broadcast gives the elements in this order';
  },
  rewrite: ({ source, build }, rw, op) => build(rw, source, op.result.type),
});

Transpose.extend({
  fold: (op) =>
    op.vector.type === op.result.type && keepsOrder(op) ? op.vector : foldUniform(op.vector, op.result.type),
});

/** transpose (transpose x)  =>  transpose x */
canonical('merge-transposes', Transpose, {
  match: (op) => op.vector.producer(Transpose) ?? 'the operand is not a transpose',
  rewrite: ({ vector, permutation }, rw, op) =>
    rw.create(Transpose, {
      vector,
      permutation: applyPermutation(permutation, op.permutation),
      result: op.result.type,
    }),
});

/** transpose (shape_cast x)  =>  shape_cast x, if only unit dims move. */
canonical('transpose-of-shape-cast', Transpose, {
  match: (op) =>
    keepsOrder(op) ? (op.vector.producer(ShapeCast) ?? 'the operand is not a shape cast') : 'it reorders elements',
  rewrite: ({ source }, rw, op) => shapeCast(rw, source, op.result.type),
});

/** transpose (broadcast x)  =>  broadcast x, if only repeated dims move. */
canonical('transpose-of-broadcast', Transpose, {
  match({ vector, permutation }) {
    const source = vector.producer(Broadcast)?.source;
    if (!source) return 'the operand is not a broadcast';
    const dims = dimsOf(source.type);
    const lead = permutation.length - dims.length;
    const pins = dims.flatMap((dim, i) => (dim.isUnit ? [] : lead + i));
    const staysBetweenPins = (from: number, to: number): boolean =>
      pins.every((pin) => Math.sign(from - pin) === Math.sign(to - pin));
    return permutation.every(staysBetweenPins) ? source : 'it moves a dim of the source, or another past one';
  },
  rewrite: (source, rw, op) => broadcast(rw, source, op.result.type),
});

/** transpose (from_elements a, b, c, d)  =>  from_elements a, c, b, d */
canonical('transpose-of-elements', Transpose, {
  match: (op) => op.vector.producer(FromElements) ?? 'the operand is not made from elements',
  rewrite({ elements: given }, rw, { vector, result, permutation }) {
    const [inverse, shape] = [invertPermutation(permutation), vector.type.shapeAt(1)];
    const elements = [...allIndices(result.type.shapeAt(1))].map(
      (lane) => given[linearize(applyPermutation(lane, inverse), shape)],
    );
    return rw.create(FromElements, { elements, dest: result.type });
  },
});

/** A splat stays one when its elements are joined into wider ones. This goes by bits, which keeps those of a NaN. */
function foldWidenedSplat({ source, result: { type } }: BitCastOp): Folded {
  const { constant } = source;
  const isAlike = [IntegerType, FloatType].some(
    (kind) => source.type.element instanceof kind && type.element instanceof kind,
  );
  const [from, to] = [elementBits(source.type), elementBits(type)];
  if (!(constant instanceof DenseAttr && constant.isSplat && isAlike && to % from === 0)) return undefined;
  const part = BigInt.asUintN(from, constant.bitsAt(0));
  return DenseAttr.fromBits(type, [range(to / from).reduce((bits) => (bits << BigInt(from)) | part, 0n)]);
}

BitCast.extend({
  fold(op) {
    if (op.source.type === op.result.type) return op.source;
    const source = op.source.producer(BitCast)?.source;
    if (!source) return foldWidenedSplat(op);
    return source.type === op.result.type ? source : update(op, { source });
  },
});

/** A constant cannot be poison in part, so those lanes take the first element at hand. */
function foldConstantShuffle({ v1, v2, mask, vector }: ShuffleOp): Folded {
  const [a, b] = [v1, v2].map(({ constant }) => (constant instanceof DenseAttr ? constant : undefined));
  const filler = a ?? b;
  if (!filler || v1.type.rank !== 1 || !(a || isPoison(v1)) || !(b || isPoison(v2))) return undefined;
  const count = rowCount(v1.type);
  const bitsOf = (lane: number): bigint | undefined => (lane < count ? a?.bitsAt(lane) : b?.bitsAt(lane - count));
  return DenseAttr.fromBits(
    vector.type,
    mask.map((lane) => (lane === POISON_INDEX ? undefined : bitsOf(lane)) ?? filler.bitsAt(0)),
  );
}

Shuffle.extend({
  fold(op) {
    const { v1, v2, mask, vector } = op;
    if (v1.type === vector.type && mask.every((row, i) => row === i)) return v1;
    if (v2.type === vector.type && mask.every((row, i) => row === rowCount(v1.type) + i)) return v2;
    return isPoison(v1) && isPoison(v2) ? PoisonAttr.instance : foldConstantShuffle(op);
  },
});

/** shuffle (broadcast s), (broadcast s)  =>  broadcast s */
canonical('shuffle-of-splats', Shuffle, {
  match: (op) => commonSplat(op.v1, op.v2),
  rewrite: (scalar, rw, op) => broadcast(rw, scalar, op.vector.type),
});

/** shuffle x, y [0, 2, 1, 3]  =>  interleave x, y */
canonical('shuffle-to-interleave', Shuffle, {
  match({ v1, v2, mask }) {
    const count = rowCount(v1.type);
    if (v1.type !== v2.type || v1.type.rank > 1 || mask.length !== 2 * count)
      return 'it does not merge two flat vectors of one type';
    return mask.every((lane, i) => lane === (i >> 1) + (i % 2) * count) || 'it does not take from them in turn';
  },
  rewrite: (_, rw, op) => rw.create(Interleave, { lhs: op.v1, rhs: op.v2 }),
});

/** shuffle x, y [1] : vector<f32>, vector<f32>  =>  broadcast y */
canonical('shuffle-of-rank-zero', Shuffle, {
  match: ({ v1, v2, mask }) =>
    v1.type.rank === 0 && mask.length === 1 ? (mask[0] === 0 ? v1 : v2) : 'it does not pick one vector of rank 0',
  rewrite: (source, rw, op) => broadcast(rw, source, op.vector.type),
});
