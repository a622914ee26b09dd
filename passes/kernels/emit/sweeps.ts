/** How the iterations of a kernel's vector loop and row loop fall into whole register tiles and what is left, as data. */
import { isDynamic, range } from '../../../ir/index.ts';
import type { Nest } from '../nest.ts';
import type { Schedule } from '../schedule/schedule.ts';

/** A full vector, one that the end of the loop may cut short, or a single iteration. */
export type ColumnKind = 'whole' | 'masked' | 'scalar';

/** A loop that goes on where the sweep before it stopped. */
export interface ColumnSweep {
  /** What each step computes, side by side. */
  readonly columns: readonly ColumnKind[];
  /** It stops at the last multiple of this many vectors, or at the end of the loop. */
  readonly until: number | 'end';
}

export interface RowSweep {
  /** The rows in each step. */
  readonly rows: number;
  readonly until: 'last tile' | 'end';
  /** Rows are neighbours; or as far apart as the sweep allows; or neighbours, with the last for those past the end. */
  readonly spacing: 'adjacent' | 'spread' | 'clamped';
}

const wholeVectors = (count: number): ColumnKind[] => range(count).map(() => 'whole');

/** Whole tiles; then the other whole vectors; then the tail. Where their number is known, the last two are one step. */
export function columnSweeps(nest: Nest, loop: number, { lanes, scalable, vectors, tail }: Schedule): ColumnSweep[] {
  const [extent, masks] = [nest.extents[loop], tail !== 'scalar'];
  const sweepOf = (count: number): ColumnSweep[] =>
    nest.limit(loop) < count * lanes ? [] : [{ columns: wholeVectors(count), until: count }];
  const scalars: ColumnSweep = { columns: ['scalar'], until: 'end' };
  if (isDynamic(extent) || scalable) {
    if (masks) return [...sweepOf(vectors), { columns: ['masked'], until: 'end' }];
    return [...sweepOf(vectors), ...(vectors > 1 ? sweepOf(1) : []), scalars];
  }
  const left = wholeVectors(Math.floor(extent / lanes) % vectors);
  if (masks && extent % lanes > 0) return [...sweepOf(vectors), { columns: [...left, 'masked'], until: 'end' }];
  return [...sweepOf(vectors), ...(left.length > 0 ? [{ columns: left, until: 1 }] : []), scalars];
}

/** Whole tiles, then the rows that are left: all at once where that is harmless, and else one by one. */
export function rowSweeps(nest: Nest, loop: number, { rows, spreadRows, transpose }: Schedule): RowSweep[] {
  const [extent, limit] = [nest.extents[loop], nest.limit(loop)];
  if (limit <= 0) return [];
  const tile: RowSweep = { rows, until: 'last tile', spacing: spreadRows ? 'spread' : 'adjacent' };
  const tiles = limit < rows ? [] : [tile];
  if (rows === 1) return tiles;
  if (transpose === 'none' && !isDynamic(extent))
    return extent % rows === 0 ? tiles : [...tiles, { rows: extent % rows, until: 'end', spacing: 'adjacent' }];
  // A row may be computed twice only if all rows are read before any is written, as accumulators are.
  if (transpose !== 'none' || nest.accumulated.length < nest.view.inits.length)
    return [...tiles, { rows: 1, until: 'end', spacing: 'adjacent' }];
  const clamped: RowSweep = { rows: limit <= rows ? limit : rows - 1, until: 'end', spacing: 'clamped' };
  return limit <= rows ? [clamped] : [tile, clamped];
}
