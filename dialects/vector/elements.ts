/** The ops that take elements and rows out of a vector, or put them in. */
import {
  anyType,
  anyVector,
  CachedChecks,
  counted,
  defineOp,
  elementOf,
  fault,
  Grid,
  like,
  linearize,
  type Mixed,
  mixed,
  type OpOf,
  POISON,
  Pure,
  product,
  type RuntimeValue,
  type Type,
  VectorType,
  variadic,
} from '../../ir/index.ts';
import { checkElements, checkType, dimsOf, fixedVector, runtimeShape, vectorOrScalar } from './types.ts';

/** In a position or a shuffle's mask: no element, which gives poison. */
export const POISON_INDEX = -1;

function checkPosition(position: readonly Mixed[], type: VectorType): string | undefined {
  if (position.length > type.rank) return `has ${counted(position.length, 'index', 'indices')} for ${type}`;
  const dim = position.findIndex((at, i) => typeof at === 'number' && (at < POISON_INDEX || at >= type.dims[i].min));
  return dim < 0 ? undefined : `has the index ${position[dim]}, which is outside dim ${dim} of ${type}`;
}

/** The type of what lies at a position of this length. */
export function typeAt(type: VectorType, depth: number): Type {
  return vectorOrScalar(type.dims.slice(depth), type.element);
}

/** The elements that a position stands for, as a range of `data`; undefined if it is outside the vector. */
function spanAt({ shape }: Grid, position: readonly number[]): [start: number, end: number] | undefined {
  if (position.some((at, dim) => at < 0 || at >= shape[dim])) return undefined;
  const count = product(shape.slice(position.length));
  const start = linearize(position, shape.slice(0, position.length)) * count;
  return [start, start + count];
}

export const Extract = defineOp('vector.extract', {
  summary: 'The element or the smaller vector at a position; poison if that is out of bounds.',
  operands: { source: anyVector, position: mixed('static_position') },
  results: { result: anyType },
  traits: Pure,
  format: '$source `` $position attr-dict `:` type($result) `from` type($source)',
  defaultResults: (op) => [typeAt(op.source.type, op.position.length)],
  verify({ source: { type }, position, result }) {
    const expected = typeAt(type, position.length);
    // A scalar and a vector of one element may stand for each other.
    const single = [type.element, VectorType.get([1], type.element)];
    const isSwap = single.includes(expected) && single.includes(result.type);
    return checkPosition(position, type) ?? (isSwap ? undefined : checkType('a result', result.type, expected));
  },
  evaluate({ source, position }, { result: { type } }, machine) {
    const span = spanAt(source, position);
    if (!(type instanceof VectorType)) return span ? source.data[span[0]] : POISON;
    const shape = runtimeShape(type, machine);
    return span ? new Grid(shape, source.data.slice(...span)) : Grid.filled(shape, POISON);
  },
});
export type ExtractOp = OpOf<typeof Extract>;

export const Insert = defineOp('vector.insert', {
  summary: 'A vector with another element or smaller vector at a position; poison if that is out of bounds.',
  operands: { valueToStore: anyType, dest: anyVector, position: mixed('static_position') },
  results: { result: like('dest') },
  traits: Pure,
  format: '$valueToStore `,` $dest $position attr-dict `:` type($valueToStore) `into` type($dest)',
  verify({ valueToStore, dest, position }) {
    const expected = typeAt(dest.type, position.length);
    const fits = valueToStore.is(VectorType) === expected instanceof VectorType;
    const hasRank = fits && dimsOf(valueToStore.type).length === dimsOf(expected).length;
    return (
      checkPosition(position, dest.type) ??
      checkElements(valueToStore, dest) ??
      (hasRank ? undefined : checkType('a value', valueToStore.type, expected))
    );
  },
  evaluate({ valueToStore, dest, position }) {
    const span = spanAt(dest, position);
    if (!span) return Grid.filled(dest.shape, POISON);
    const part: readonly RuntimeValue[] = valueToStore instanceof Grid ? valueToStore.data : [valueToStore];
    if (part.length !== span[1] - span[0]) fault(`${part.length} elements cannot replace ${span[1] - span[0]}`);
    return new Grid(dest.shape, dest.data.slice(0, span[0]).concat(part, dest.data.slice(span[1])));
  },
});
export type InsertOp = OpOf<typeof Insert>;

/** More results than any real vector has: a type such as `vector<4000000000xf32>` must not exhaust memory. */
const MOST_ELEMENTS = 1 << 20;

export const ToElements = defineOp('vector.to_elements', {
  summary: 'Each element of a vector, in row-major order.',
  operands: { source: anyVector },
  results: { elements: variadic(anyType) },
  traits: Pure | CachedChecks,
  format: '$source attr-dict `:` type($source)',
  infer({ source: { type } }) {
    const count = product(type.shapeAt(1));
    return count > MOST_ELEMENTS ? `can give at most ${MOST_ELEMENTS} results` : new Array(count).fill(type.element);
  },
  evaluate: ({ source }, op) =>
    source.data.length === op.elements.length ? source.data : fault('the vector has more elements than results'),
});
export type ToElementsOp = OpOf<typeof ToElements>;

export const FromElements = defineOp('vector.from_elements', {
  summary: 'A vector of the given elements, in row-major order.',
  operands: { elements: variadic(elementOf('dest')) },
  results: { dest: fixedVector },
  traits: Pure,
  format: '$elements attr-dict `:` type($dest)',
  verify: ({ elements, dest: { type } }) =>
    elements.length === type.fixedCount
      ? undefined
      : `needs ${type.fixedCount} elements for ${type}, not ${elements.length}`,
  evaluate: ({ elements }, op, machine) => new Grid(runtimeShape(op.dest.type, machine), elements),
});
export type FromElementsOp = OpOf<typeof FromElements>;
