/** The ops that repeat, reorder or reinterpret the elements of vectors. */
import {
  anyType,
  anyVector,
  applyPermutation,
  CachedChecks,
  Dim,
  defineOp,
  derived,
  fault,
  Grid,
  intArrayProp,
  invertPermutation,
  isNumberType,
  isPermutation,
  like,
  type OpOf,
  POISON,
  Pure,
  product,
  reinterpret,
  sameElements,
  type Type,
  VectorType,
  where,
} from '../../ir/index.ts';
import { POISON_INDEX } from './elements.ts';
import {
  checkElements,
  checkSizes,
  dimsOf,
  elementBits,
  fixedVector,
  requireShape,
  runtimeShape,
  vectorWithDims,
} from './types.ts';

/** A broadcast adds leading dims and stretches those of size 1. `[1]` is not one of those. */
export function isBroadcastable(source: Type, result: VectorType): boolean {
  const dims = dimsOf(source);
  const lead = result.rank - dims.length;
  const element = source instanceof VectorType ? source.element : source;
  return element === result.element && lead >= 0 && dims.every((dim, i) => dim.isUnit || dim === result.dims[lead + i]);
}

export const Broadcast = defineOp('vector.broadcast', {
  summary: 'Repeats a scalar or a vector along new leading dimensions and along those of size 1.',
  operands: { source: anyType },
  results: { vector: anyVector },
  traits: Pure,
  format: '$source attr-dict `:` type($source) `to` type($vector)',
  verify: ({ source, vector }) =>
    isBroadcastable(source.type, vector.type)
      ? undefined
      : `cannot make ${vector.type} from ${source.type}: it can only add leading dims and stretch those of size 1`,
  evaluate({ source }, op, machine) {
    const shape = runtimeShape(op.vector.type, machine);
    if (!(source instanceof Grid)) return Grid.filled(shape, source);
    const lead = shape.length - source.shape.length;
    return Grid.generate(shape, (lane) => source.at(source.shape.map((size, i) => (size === 1 ? 0 : lane[lead + i]))));
  },
});
export type BroadcastOp = OpOf<typeof Broadcast>;

const scalableCount = (type: VectorType): number => type.dims.filter((dim) => dim.scalable).length;

/** The two hold equally many elements at every vscale. */
export function haveSameCount(a: VectorType, b: VectorType): boolean {
  return product(a.shapeAt(1)) === product(b.shapeAt(1)) && scalableCount(a) === scalableCount(b);
}

export const ShapeCast = defineOp('vector.shape_cast', {
  summary: 'The same elements in the same order, in another shape.',
  operands: { source: anyVector },
  results: { result: anyVector },
  traits: Pure,
  format: '$source attr-dict `:` type($source) `to` type($result)',
  verify: ({ source, result }) =>
    haveSameCount(source.type, result.type)
      ? checkElements(source, result)
      : `needs equally many elements, but has ${source.type} and ${result.type}`,
  evaluate: ({ source }, op, machine) => source.reshaped(runtimeShape(op.result.type, machine)),
});
export type ShapeCastOp = OpOf<typeof ShapeCast>;

export const Transpose = defineOp('vector.transpose', {
  summary: 'Reorders dimensions: dimension `i` of the result is dimension `permutation[i]` of the operand.',
  operands: { vector: anyVector },
  results: { result: anyVector },
  props: { permutation: intArrayProp() },
  traits: Pure,
  format: '$vector `,` $permutation attr-dict `:` type($vector) `to` type($result)',
  defaultResults: ({ vector: { type }, permutation }) => [type.withDims(applyPermutation(type.dims, permutation))],
  verify: ({ vector: { type }, permutation, result }) =>
    permutation.length === type.rank && isPermutation(permutation)
      ? checkSizes('a result', result.type, type.withDims(applyPermutation(type.dims, permutation)))
      : `needs a permutation of the dims of ${type}, not [${permutation.join(', ')}]`,
  evaluate({ vector }, { permutation, result }, machine) {
    const [inverse, shape] = [invertPermutation(permutation), runtimeShape(result.type, machine)];
    requireShape(applyPermutation(shape, inverse), vector);
    return Grid.generate(shape, (lane) => vector.at(applyPermutation(lane, inverse)));
  },
});
export type TransposeOp = OpOf<typeof Transpose>;

/** The bits in the last dim, at vscale 1. */
export const rowBits = (type: VectorType): number => (type.dims.at(-1)?.min ?? 1) * elementBits(type);

export const BitCast = defineOp('vector.bitcast', {
  summary: 'The bits of each row, read as elements of another type.',
  operands: { source: anyVector },
  results: { result: anyVector },
  traits: Pure,
  format: '$source attr-dict `:` type($source) `to` type($result)',
  verify({ source: { type: from }, result: { type: to } }) {
    if (from.rank !== to.rank || !sameElements(from.shapeAt(1).slice(0, -1), to.shapeAt(1).slice(0, -1))) {
      return `can only change the last dim, but has ${from} and ${to}`;
    }
    return rowBits(from) === rowBits(to)
      ? undefined
      : `cannot read rows of ${rowBits(from)} bits as rows of ${rowBits(to)}`;
  },
  evaluate({ source }, op, machine) {
    const [from, to] = [op.source.type.element, op.result.type.element];
    if (!isNumberType(from) || !isNumberType(to)) fault('only numbers have bits to read');
    const data = reinterpret(source.data, from, to);
    return new Grid([data.length], data).reshaped(runtimeShape(op.result.type, machine));
  },
});
export type BitCastOp = OpOf<typeof BitCast>;

/** The size of the first dim, which a shuffle picks from. A vector of rank 0 counts as one row. */
export const rowCount = (type: VectorType): number => type.dims[0]?.min ?? 1;

export const Shuffle = defineOp('vector.shuffle', {
  summary: 'Picks rows or elements from two vectors laid end to end; -1 picks poison.',
  operands: { v1: fixedVector, v2: fixedVector },
  results: { vector: vectorWithDims },
  props: { mask: intArrayProp() },
  traits: Pure | CachedChecks,
  format: 'operands $mask attr-dict `:` type(operands)',
  infer({ v1, v2, mask }) {
    const [a, b] = [v1.type, v2.type];
    if (a.rank !== b.rank || !sameElements(a.dims.slice(1), b.dims.slice(1))) {
      return `needs operands that differ only in their first dim, not ${a} and ${b}`;
    }
    if (mask.length === 0) return 'needs at least one index';
    const count = rowCount(a) + rowCount(b);
    const outside = mask.find((row) => row < POISON_INDEX || row >= count);
    if (outside !== undefined) return `has the index ${outside}, but only ${count} to pick from`;
    return checkElements(v1, v2) ?? [a.withDims([mask.length, ...a.dims.slice(1)])];
  },
  evaluate({ v1, v2 }, op, machine) {
    const rows = new Grid(
      [rowCount(op.v1.type) + rowCount(op.v2.type), ...v1.shape.slice(1)],
      [...v1.data, ...v2.data],
    );
    const { mask } = op;
    return Grid.generate(runtimeShape(op.vector.type, machine), ([row, ...rest]) =>
      mask[row] === POISON_INDEX ? POISON : rows.at([mask[row], ...rest]),
    );
  },
});
export type ShuffleOp = OpOf<typeof Shuffle>;

function withScaledRows(type: Type, factor: number): VectorType | undefined {
  if (!(type instanceof VectorType)) return undefined;
  const { min, scalable } = type.dims.at(-1) ?? Dim.unit;
  if (!Number.isInteger(min * factor)) return undefined;
  return type.withDims([...type.dims.slice(0, -1), Dim.get(min * factor, scalable)]);
}

export const Interleave = defineOp('vector.interleave', {
  summary: 'Takes elements from two vectors in turn, along the last dimension.',
  operands: { lhs: anyVector, rhs: like('lhs') },
  results: { result: derived('lhs', 'an operand with its last dim doubled', (type) => withScaledRows(type, 2)) },
  traits: Pure,
  format: '$lhs `,` $rhs attr-dict `:` type($lhs) `->` type($result)',
  evaluate: ({ lhs, rhs }, op, machine) =>
    new Grid(
      runtimeShape(op.result.type, machine),
      lhs.data.flatMap((element, i) => [element, rhs.data[i]]),
    ),
});
export type InterleaveOp = OpOf<typeof Interleave>;

const half = derived('source', 'the operand with its last dim halved', (type) => withScaledRows(type, 1 / 2));

export const Deinterleave = defineOp('vector.deinterleave', {
  summary: 'The even and the odd elements of a vector, along the last dimension.',
  operands: {
    source: where(vectorWithDims, 'a vector whose last dim is even', ({ dims, rank }) => dims[rank - 1].min % 2 === 0),
  },
  results: { res1: half, res2: half },
  traits: Pure,
  format: '$source attr-dict `:` type($source) `->` type($res1)',
  resultNames: () => ['res1', 'res2'],
  evaluate: ({ source }, op, machine) =>
    [0, 1].map(
      (parity) =>
        new Grid(
          runtimeShape(op.res1.type, machine),
          source.data.filter((_, i) => i % 2 === parity),
        ),
    ),
});
export type DeinterleaveOp = OpOf<typeof Deinterleave>;
