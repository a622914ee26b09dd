/** Plans an elementwise op whose output has very short rows, as a shuffle of channels does: too short to be the lanes. */
import * as memref from '../../../dialects/memref/index.ts';
import { MemRefType } from '../../../ir/index.ts';
import type { Nest } from '../nest.ts';

const MOST_ROWS = 8;

/** The lanes go along the output's last dim but one. A tile has a vector for each place in the last, and interleaves them. */
export interface Interleaving {
  readonly vectorLoop: number;
  readonly rowLoop: number;
  readonly rows: number;
}

export function asInterleaving(nest: Nest): Interleaving | string {
  const { isAllParallel, inits, initUses, initMaps } = nest.view;
  const [vectorLoop, rowLoop] = initMaps[0].asDims()?.slice(-2) ?? [];
  if (!isAllParallel || inits.length > 1 || rowLoop === undefined || nest.view.reads(initUses[0]))
    return 'the op does not just overwrite one buffer of rows';
  const [rows, { type }] = [nest.extents[rowLoop], inits[0].as(MemRefType)];
  if (!(rows >= 2 && rows <= MOST_ROWS) || rows !== type.shape.at(-1) || !memref.areTrailingDimsContiguous(type, 2))
    return `the output's rows are not adjacent, or not of 2 to ${MOST_ROWS} elements`;
  const strides = (loop: number): boolean => nest.inputsRead.some((input) => nest.strideOf(input, loop) === 'other');
  return strides(rowLoop) && !strides(vectorLoop)
    ? { vectorLoop, rowLoop, rows }
    : 'no input is contiguous across the rows';
}

/** The iterations that fill no vector run one by one, so shorter vectors may do better. */
export function lanesToInterleave(extent: number, most: number): number {
  const cost = (lanes: number): number => 2 * Math.floor(extent / lanes) + (extent % lanes);
  return most > 2 && cost(most / 2) < cost(most) ? lanesToInterleave(extent, most / 2) : most;
}
