/** Taking vectors apart along their leading dims, and putting them together again. */
import * as ub from '../../../dialects/ub/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { allIndices, type Builder, type Dim, range, type Type, type Value, VectorType } from '../../../ir/index.ts';

export const poisonOf = (b: Builder, type: Type): Value => b.emit(ub.Poison, { result: type });
export const zerosOf = (b: Builder, type: Type): Value => b.constant(0, type);
export const leastSizes = (dims: readonly Dim[]): number[] => dims.map((dim) => dim.min);
export const areFixed = (dims: readonly Dim[]): boolean => dims.every((dim) => !dim.scalable);

/** What lies at a position. The empty position is the vector itself, or the scalar in one of rank 0. */
export function pieceAt(b: Builder, whole: Value, position: readonly number[]): Value {
  const isWhole = position.length === 0 && (!whole.is(VectorType) || whole.type.rank > 0);
  return isWhole ? whole : vector.extract(b, whole, position);
}

export function withPiece(b: Builder, whole: Value, position: readonly number[], piece: Value): Value {
  return piece.type === whole.type ? piece : vector.insert(b, piece, whole, position);
}

/** Overwrites `start` with a piece for each position in its first `depth` dims, which must be fixed. */
export function assemble(b: Builder, start: Value, depth: number, piece: (position: number[]) => Value): Value {
  let whole = start;
  for (const position of allIndices(leastSizes(vector.dimsOf(start.type).slice(0, depth)))) {
    whole = withPiece(b, whole, position, piece(position));
  }
  return whole;
}

/** How many leading dims can be unrolled while a vector is left. */
export function unrollableDepth({ dims }: VectorType): number {
  const scalable = dims.findIndex((dim) => dim.scalable);
  return scalable >= 0 ? scalable : Math.max(dims.length - 1, 0);
}

/** The vector without dim `dim`, at index `at` along it. */
export function sliceAlong(b: Builder, whole: Value, dim: number, at: number): Value {
  if (dim === 0) return vector.extract(b, whole, [at]);
  const { type } = whole.as(VectorType);
  if (!areFixed(type.dims.slice(0, dim))) {
    return vector.extract(b, vector.transpose(b, whole, [dim, ...range(type.rank).toSpliced(dim, 1)]), [at]);
  }
  const start = zerosOf(b, type.withDims(type.dims.toSpliced(dim, 1)));
  return assemble(b, start, 1, (row) => sliceAlong(b, vector.extract(b, whole, row), dim - 1, at));
}

/** The reverse of `sliceAlong`. */
export function withSliceAlong(b: Builder, whole: Value, dim: number, at: number, slice: Value): Value {
  if (dim === 0) return vector.insert(b, slice, whole, [at]);
  const { type } = whole.as(VectorType);
  if (!areFixed(type.dims.slice(0, dim))) {
    const widened = vector.shapeCast(
      b,
      slice,
      type.dims.map((size, i) => (i === dim ? 1 : size)),
    );
    return vector.insertSlice(
      b,
      widened,
      whole,
      type.dims.map((_, i) => (i === dim ? at : 0)),
    );
  }
  return assemble(b, whole, 1, (row) =>
    withSliceAlong(b, vector.extract(b, whole, row), dim - 1, at, vector.extract(b, slice, row)),
  );
}
