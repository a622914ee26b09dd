/** What unrolling is told, and the walk over the tiles of a vector that all of its patterns share. */
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  applyPermutation,
  type Builder,
  elementTypeOf,
  invertPermutation,
  type Operation,
  PipelineError,
  range,
  sameElements,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { zerosOf } from '../lowering/pieces.ts';

export interface UnrollPolicy {
  /** The native shape for an op whose loops have these sizes; undefined leaves the op alone. */
  tileOf(op: Operation, shape: readonly number[]): readonly number[] | undefined;
  /** The loops, outermost first. By default they go in order. */
  orderOf?(op: Operation, rank: number): readonly number[] | undefined;
}

export interface Tiling {
  /** A size for each loop. */
  readonly sizes: readonly number[];
  /** The native shape, which may lack leading dims of size 1. */
  readonly native: readonly number[];
  /** Where each tile starts. */
  readonly starts: readonly (readonly number[])[];
}

export function tilingOf(policy: UnrollPolicy, op: Operation, type: VectorType, mayLackDims = false): Tiling | string {
  const shape = type.fixedShape;
  if (!shape) return 'it is scalable';
  const native = policy.tileOf(op, shape);
  if (!native) return 'it has no native shape';
  const lead = shape.length - native.length;
  if (lead < 0 || (lead > 0 && !mayLackDims)) return 'its native shape has another rank';
  const sizes = [...range(lead).map(() => 1), ...native];
  if (shape.some((size, dim) => size % sizes[dim] !== 0)) return 'its native shape does not divide it';
  if (sameElements(shape, sizes)) return 'it is one tile';
  const order = policy.orderOf?.(op, shape.length) ?? range(shape.length);
  const counts = order.map((dim) => shape[dim] / sizes[dim]);
  const starts = [...allIndices(counts)].map((tile) =>
    applyPermutation(tile, invertPermutation(order)).map((at, dim) => at * sizes[dim]),
  );
  return { sizes, native, starts };
}

export function tileAt(b: Builder, whole: Value, start: readonly number[], sizes: readonly number[]): Value {
  return start.length === 0
    ? whole
    : b.fold(vector.ExtractStridedSlice, { source: whole, offsets: start, sizes, strides: start.map(() => 1) });
}

export function fromTiles(
  b: Builder,
  type: Type,
  { starts }: Pick<Tiling, 'starts'>,
  tile: (start: readonly number[], i: number) => Value,
): Value {
  return starts.reduce(
    (whole: Value, start, i) => vector.insertSlice(b, tile(start, i), whole, start),
    zerosOf(b, type),
  );
}

/** The shape of the slices that all users take from a read, or that a written vector was put together from. */
function shapeOfNeighbours(op: Operation): readonly number[] | undefined {
  const transfer = vector.transferOf(op);
  if (!transfer) return undefined;
  if (!transfer.isRead) return transfer.vector.producer(vector.InsertStridedSlice)?.valueToStore.type.fixedShape;
  const types = transfer.vector.users.map((user) =>
    user.is(vector.ExtractStridedSlice) ? user.result.type : undefined,
  );
  return types.every((type) => type === types[0]) ? types[0]?.fixedShape : undefined;
}

const RULE = /^([\w.]+|\*)(?:@(\w+))?:(?:(auto)|(\.\.\.)?([1-9]\d*(?:x[1-9]\d*)*))$/;

/**
 * Reads rules such as `arith.addf:2x4`, of which the first that names an op counts. `*` names every op.
 * `OP@f16` and `OP@1x32` ask for an element type or a shape, `...4x2` repeats its first size for all leading dims,
 * and `auto` gives a transfer the shape of the slices next to it.
 */
export function nativeShapes(texts: readonly string[]): UnrollPolicy['tileOf'] {
  const rules = texts.map((text) => {
    const [, name, only, isAuto, repeats, sizes = ''] = RULE.exec(text) ?? [];
    if (!name) throw new PipelineError(`'${text}' is no native shape: write one like 'arith.addf:2x4'`);
    return { name, only, isAuto, repeats, sizes: sizes.split('x').map(Number) };
  });
  return (op, shape) => {
    const { type } = [...op.operands, ...op.results].find((value) => value.is(VectorType)) ?? {};
    const traits = [undefined, shape.join('x'), type && `${elementTypeOf(type)}`];
    const rule = rules.find(({ name, only }) => (name === op.name || name === '*') && traits.includes(only));
    if (rule?.isAuto) return shapeOfNeighbours(op);
    if (!rule?.repeats) return rule?.sizes;
    return shape.map((_, dim) => rule.sizes[Math.max(dim + rule.sizes.length - shape.length, 0)]);
  };
}
