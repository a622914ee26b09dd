/** Lets a loop reach the rows of a vector. Machines cannot index registers, so the vector goes through the stack. */
import * as affine from '../../../dialects/affine/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AllocationScope,
  anyOp,
  type Builder,
  type Dim,
  IsolatedFromAbove,
  MemRefType,
  type Operation,
  type Region,
  range,
  startOf,
  type Value,
  type VectorType,
} from '../../../ir/index.ts';

export const sequentialLoop = anyOp(scf.For, affine.For);

/** Outside sequential loops, so that the stack does not grow with each iteration, but within parallel ones. */
function stackRegionOf(op: Operation): Region | undefined {
  const parent = op.parentOp;
  const isScope = parent?.is(parallelLoop) || (parent?.has(AllocationScope) && !parent.is(sequentialLoop));
  return (parent && !isScope && !parent.has(IsolatedFromAbove) && stackRegionOf(parent)) || op.parentRegion;
}

const parallelLoop = anyOp(scf.Parallel, scf.Forall, affine.Parallel);

export function allocateOnStack(
  builder: Builder,
  user: Operation,
  type: MemRefType,
  alignment?: number,
): Value<MemRefType> {
  const region = stackRegionOf(user);
  const allocate = (): Value<MemRefType> => builder.emit(memref.Alloca, { memref: type, alignment });
  return region ? builder.at(startOf(region.entry), allocate) : allocate();
}

export interface RowBuffer {
  /** Holds the vector as its only element. */
  readonly whole: Value;
  /** The same memory, with the leading dims of the vector as its own. */
  readonly rows: Value;
}

/** Stack memory for `user`. The `depth` leading dims must be fixed. */
export function allocateRows(builder: Builder, user: Operation, type: VectorType, depth: number): RowBuffer {
  const whole = allocateOnStack(builder, user, MemRefType.get([], type));
  const shape = type.dims.slice(0, depth).map(({ min }) => min);
  const result = MemRefType.get(shape, type.withDims(type.dims.slice(depth)));
  return { whole, rows: builder.emit(vector.TypeCast, { memref: whole, result }) };
}

/** Gives a function that builds the row of `value` at some loop counters. */
export function rowReader(
  builder: Builder,
  user: Operation,
  value: vector.VectorValue,
  depth: number,
): (position: readonly Value[]) => Value {
  if (depth === 0) return () => value;
  if (value.type.dims.slice(0, depth).some(({ scalable }) => scalable))
    return (position) => pickScalableRow(builder, value, position);
  const { whole, rows } = allocateRows(builder, user, value.type, depth);
  builder.create(memref.Store, { value, memref: whole });
  return (indices) => builder.emit(memref.Load, { memref: rows, indices });
}

/** No machine has a type with a scalable number of rows, so a row of a transpose is picked from the original. */
function pickScalableRow(builder: Builder, value: vector.VectorValue, position: readonly Value[]): Value {
  const source = value.producer(vector.Transpose);
  const width = value.type.dims[1]?.fixed;
  if (value.type.rank !== 2 || source?.permutation[0] !== 1 || width === undefined)
    return vector.extract(builder, value, position);
  const elements = range(width).map((row) => vector.extract(builder, source.vector, [row, ...position]));
  return builder.emit(vector.FromElements, { elements, dest: value.type.withDims([width]) });
}

export function boundsOver(builder: Builder, dims: readonly Dim[]): scf.LoopBounds[] {
  return dims.map((dim) => ({ lower: 0, upper: vector.sizeOfDim(builder, dim), step: 1 }));
}
