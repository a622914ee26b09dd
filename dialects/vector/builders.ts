/** Short ways to build the common ops. Those that would change nothing give their operand back. */
import {
  type Builder,
  type Dim,
  elementTypeOf,
  i1,
  index,
  isIdentityPermutation,
  type Mixed,
  type Value,
  VectorType,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import { Extract, Insert } from './elements.ts';
import { CreateMask, VectorScale } from './masks.ts';
import type { ScatteredOp } from './memory.ts';
import { Broadcast, ShapeCast, Transpose } from './shapes.ts';
import { ExtractStridedSlice, InsertStridedSlice } from './slices.ts';
import type { VectorValue } from './types.ts';

/** A vector type, or dims around the element type of the operand. */
export type Shape = VectorType | readonly (Dim | number)[];

const typeOf = (shape: Shape, operand: Value): VectorType =>
  shape instanceof VectorType ? shape : VectorType.get(shape, elementTypeOf(operand.type));

/** The element or the row at a position. */
export function extract(builder: Builder, source: Value, position: readonly Mixed[]): Value {
  return builder.emit(Extract, { source, position });
}

/** `dest` with another element or row at a position. */
export function insert(builder: Builder, valueToStore: Value, dest: Value, position: readonly Mixed[]): VectorValue {
  return builder.emit(Insert, { valueToStore, dest, position });
}

/** `source` repeated to fill the shape; itself if it has that shape. */
export function broadcast(builder: Builder, source: Value, shape: Shape): VectorValue {
  const vector = typeOf(shape, source);
  return source.type === vector ? source.as(VectorType) : builder.emit(Broadcast, { source, vector });
}

/** The same lanes in another shape; `source` itself if it has that shape. */
export function shapeCast(builder: Builder, source: Value, shape: Shape): VectorValue {
  const result = typeOf(shape, source);
  return source.type === result ? source.as(VectorType) : builder.emit(ShapeCast, { source, result });
}

/** The vector with its dimensions permuted; itself for the identity. */
export function transpose(builder: Builder, vector: Value, permutation: readonly number[]): VectorValue {
  return isIdentityPermutation(permutation) ? vector.as(VectorType) : builder.emit(Transpose, { vector, permutation });
}

export function extractSlice(
  builder: Builder,
  source: Value,
  offsets: readonly number[],
  sizes: readonly number[],
): VectorValue {
  return builder.emit(ExtractStridedSlice, { source, offsets, sizes, strides: offsets.map(() => 1) });
}

export function insertSlice(
  builder: Builder,
  valueToStore: Value,
  dest: Value,
  offsets: readonly number[],
): VectorValue {
  const strides = valueToStore.as(VectorType).type.dims.map(() => 1);
  return builder.emit(InsertStridedSlice, { valueToStore, dest, offsets, strides });
}

/** A mask whose lanes are on below each bound. */
export function createMask(builder: Builder, bounds: readonly Mixed[], dims: readonly (Dim | number)[]): VectorValue {
  const operands = bounds.map((bound) => builder.index(bound));
  return builder.emit(CreateMask, { operands, result: VectorType.get(dims, i1) });
}

/** The number of lanes in a dim: a constant, times vscale if the dim is scalable. */
export function sizeOfDim(builder: Builder, { min, scalable }: Dim): Value {
  const size = builder.index(min);
  return scalable ? builder.emit(arith.MulI, { lhs: builder.emit(VectorScale, {}), rhs: size }) : size;
}

/** How far each lane of a gather or a scatter lies from its start, as indices. */
export function distancesOf(builder: Builder, { indices }: ScatteredOp): Value {
  const out = indices.type.withElement(index);
  return indices.type === out ? indices : builder.emit(arith.IndexCast, { in: indices, out });
}
