/** Moves data between the lanes of vectors, in the ways that processors are quick at. */
import * as vector from '../../../dialects/vector/index.ts';
import { type Builder, range, type Value, VectorType } from '../../../ir/index.ts';
import type { Reduction } from '../../analysis/reductions/index.ts';

/** Shuffles are cheapest within segments of this width, and a load can fill any one segment of a register. */
export const SEGMENT_BITS = 128;

const lanesOf = (value: Value): number => value.as(VectorType).type.dims[0].min;

export function pickLanes(builder: Builder, source: Value, mask: readonly number[]): Value {
  return builder.emit(vector.Shuffle, { v1: source, v2: source, mask });
}

/** Joins 2^k vectors of one length. */
function concatenate(builder: Builder, parts: readonly Value[]): Value {
  if (parts.length === 1) return parts[0];
  const half = parts.length / 2;
  const [v1, v2] = [parts.slice(0, half), parts.slice(half)].map((some) => concatenate(builder, some));
  return builder.emit(vector.Shuffle, { v1, v2, mask: range(2 * lanesOf(v1)) });
}

/** Transposes each segment of as many vectors as a segment has lanes, by rounds of interleaving. */
function transposeSegments(builder: Builder, vectors: readonly Value[]): readonly Value[] {
  const [size, lanes] = [vectors.length, lanesOf(vectors[0])];
  let rows = vectors;
  for (let round = 1; round < size; round *= 2) {
    const earlier = rows;
    rows = range(size).map((row) => {
      const source = (lane: number): number => lane - (lane % size) + ((row % 2) * size) / 2 + ((lane % size) >> 1);
      const mask = range(lanes).map((lane) => source(lane) + (lane % 2) * lanes);
      return builder.emit(vector.Shuffle, { v1: earlier[row >> 1], v2: earlier[(row >> 1) + size / 2], mask });
    });
  }
  return rows;
}

/** The columns of a square of `size` rows. `load` gives `segment` elements of a row, from a column on. */
export function loadTransposed(
  builder: Builder,
  size: number,
  segment: number,
  load: (row: number, column: number) => Value,
): Value[] {
  const starts = range(size / segment).map((i) => i * segment);
  const gather = (row: number, column: number): Value =>
    concatenate(
      builder,
      starts.map((first) => load(first + row, column)),
    );
  return starts.flatMap((column) =>
    transposeSegments(
      builder,
      range(segment).map((row) => gather(row, column)),
    ),
  );
}

/** a0 a1, b0 b1, c0 c1  =>  a0 b0 c0 a1 b1 c1 */
export function interleave(builder: Builder, rows: readonly Value[]): Value {
  const [count, lanes] = [rows.length, lanesOf(rows[0])];
  const padded = range(2 ** Math.ceil(Math.log2(count))).map((row) => rows[row % count]);
  const mask = range(count * lanes).map((lane) => (lane % count) * lanes + Math.floor(lane / count));
  return pickLanes(builder, concatenate(builder, padded), mask);
}

/** Merges the halves of a vector until one lane is left. */
export function foldLanes(builder: Builder, reduction: Reduction, source: Value): Value {
  const lanes = lanesOf(source);
  if (lanes === 1) return vector.extract(builder, source, [0]);
  const [low, high] = [range(lanes / 2), range(lanes / 2, lanes)].map((mask) => pickLanes(builder, source, mask));
  return foldLanes(builder, reduction, reduction.merge(builder, low, high));
}
