/** Plans the cache blocks of a contraction or convolution, and what is packed, from its indexing maps alone. */
import { isDynamic, strideInBytes } from '../../../ir/index.ts';
import type { Target } from '../../target/target.ts';
import { constantBehind } from '../constants.ts';
import type { Nest } from '../nest.ts';
import { expectedLanes } from './lanes.ts';
import type { Choice, Schedule } from './schedule.ts';

/**
 * The output is contiguous along the columns. The input that the columns move through is the `panels` input: a block
 * of it is packed into panels one register tile wide, and stays in the second-level cache while all rows go by. The
 * rows of the other input stay in the first-level cache while all panels go by.
 */
export interface OuterProduct {
  readonly columnLoop: number;
  readonly rowLoop: number;
  readonly panelsInput: number;
  readonly rowsInput: number;
}

/** A register tile, in elements. */
export interface TileSize {
  readonly rows: number;
  readonly width: number;
}

export type PanelPlan = OuterProduct & TileSize;

/** With fewer register tiles of rows than this, a packed panel is not used often enough to pay for itself. */
const FEWEST_TILES_TO_PACK = 2;
const FEWEST_PANELS_IN_BLOCK = 4;
/** A block of one panel may be this many times the usual size. */
const MOST_IN_LONE_PANEL = 1.25;
const FEWEST_PANELS_TO_COPY_ROWS = 6;
/** The panels are packed anew for each block of copied rows, so that block is several second-level caches large. */
const L2S_OF_COPIED_ROWS = 4;
/** A shallower tile is over too soon to hide the requests. */
const LEAST_DEPTH_TO_PREFETCH = 128;

/** The nest as an outer product, along the loops that are given or else the longest that fit. */
export function asOuterProduct(nest: Nest, given: Partial<Schedule>): OuterProduct | string {
  const buffers = nest.inputsRead.filter((input) => nest.view.maps[input].numResults > 0);
  const [output] = nest.accumulated;
  if (output === undefined || nest.view.inits.length !== 1 || buffers.length !== 2)
    return 'it does not reduce two inputs into one output';
  const pick = (wanted: Schedule['rowLoop'] | undefined, fits: (loop: number) => boolean): number | undefined =>
    wanted === undefined
      ? nest.longestLoop(fits)
      : nest.view.parallelLoops.find((loop) => loop === wanted && fits(loop));
  const columnLoop = pick(
    given.vectorLoop,
    (loop) => nest.strideOf(output, loop) === 'unit' && nest.moves(buffers[0], loop) !== nest.moves(buffers[1], loop),
  );
  if (columnLoop === undefined) return 'the output is not contiguous along a loop of just one input';
  const [panelsInput, rowsInput] = nest.moves(buffers[0], columnLoop) ? buffers : buffers.toReversed();
  const rowLoop = pick(given.rowLoop, (loop) => !nest.moves(panelsInput, loop));
  return rowLoop === undefined ? 'no rows share an input' : { columnLoop, rowLoop, panelsInput, rowsInput };
}

/** The roles and sizes in a schedule that packs. Panels have a fixed width, and a scalable tile adapts to it. */
export function panelPlanOf(nest: Nest, schedule: Schedule, target: Target): PanelPlan | undefined {
  const product = asOuterProduct(nest, schedule);
  if (schedule.pack.length === 0 || typeof product === 'string') return undefined;
  return { ...product, rows: schedule.rows, width: schedule.vectors * expectedLanes(schedule, target) };
}

function bytesOfElement({ view }: Nest, input: number): number {
  return strideInBytes(view.body.args[input].type);
}

/** The panels are made when the program is compiled. */
function isPackedAhead({ view }: Nest, input: number): boolean {
  return constantBehind(view.op.operands[input]) !== undefined;
}

/** Why packing would cost more than it gains. */
export function whyNotPack(nest: Nest, target: Target, product: OuterProduct, rows: number): string | undefined {
  const { columnLoop, panelsInput } = product;
  const isContiguous = nest.strideOf(panelsInput, columnLoop) === 'unit';
  const panelsBytes = nest.volume([columnLoop, ...nest.reductions]) * bytesOfElement(nest, panelsInput);
  if (isContiguous && panelsBytes <= 1.5 * target.l1Bytes)
    return 'the shared input stays in the first-level cache as it is';
  if (isPackedAhead(nest, panelsInput)) return undefined;
  const sharing = nest.volume(nest.view.parallelLoops.filter((loop) => !nest.moves(panelsInput, loop)));
  return sharing < (isContiguous ? FEWEST_TILES_TO_PACK : 1) * rows ? 'too few rows share each panel' : undefined;
}

/** The rows are read in place, unless they are transposed, so that each element would take a cache line, and meet many panels. */
export function choosePacked(
  nest: Nest,
  target: Target,
  { columnLoop, rowLoop, panelsInput, rowsInput }: OuterProduct,
  { width }: TileSize,
): Pick<Choice<'packing'>, 'pack' | 'why'> {
  const copiesRows =
    nest.strideOf(rowsInput, rowLoop) === 'unit' &&
    nest.expected(columnLoop) > FEWEST_PANELS_TO_COPY_ROWS * width &&
    nest.bytesFor([rowLoop, ...nest.reductions]) > target.l2Bytes / 4;
  const why = `all rows read each panel of input ${panelsInput}`;
  return copiesRows
    ? { pack: [panelsInput, rowsInput], why: `${why}, and input ${rowsInput} is transposed` }
    : { pack: [panelsInput], why };
}

/** The size of as few equal blocks as `most` allows, as a multiple of `unit`; 0 if one block holds all. */
function evenBlock(extent: number, most: number, unit = 1): number {
  const limit = Math.max(unit, Math.floor(most / unit) * unit);
  if (isDynamic(extent)) return limit;
  return extent <= limit ? 0 : Math.ceil(extent / Math.ceil(extent / limit) / unit) * unit;
}

export function choosePackedBlocks(
  nest: Nest,
  target: Target,
  { columnLoop, rowLoop, panelsInput }: OuterProduct,
  { rows, width }: TileSize,
  copiesRows: boolean,
): Choice<'blocks'> {
  const { extents, reductions } = nest;
  const bytes = bytesOfElement(nest, panelsInput);
  const packedElements = target.l2Bytes / 2 / bytes;
  const blocks = nest.loops.map((loop): number =>
    loop === rowLoop || !(copiesRows || nest.moves(panelsInput, loop)) ? 0 : 1,
  );
  // A sum that is not cut stays in registers up to its epilogue, which is worth more than rows in the first-level cache.
  const isUncut =
    isPackedAhead(nest, panelsInput) && nest.volume(reductions) * width <= MOST_IN_LONE_PANEL * packedElements;
  const deepest = Math.min((0.75 * target.l1Bytes) / (rows * bytes), packedElements / (FEWEST_PANELS_IN_BLOCK * width));
  let room = isUncut ? nest.volume(reductions) : Math.floor(deepest);
  let depth = 1;
  for (const loop of reductions.toReversed()) {
    blocks[loop] = evenBlock(extents[loop], room);
    const size = Math.max(1, nest.expectedIn(loop, blocks[loop]));
    depth *= size;
    // Once a loop is cut, those outside it must go one iteration at a time, or the order of the sum would change.
    room = blocks[loop] === 0 ? Math.floor(room / size) : 1;
  }
  blocks[columnLoop] = evenBlock(extents[columnLoop], packedElements / depth, width);
  if (copiesRows)
    blocks[rowLoop] = evenBlock(extents[rowLoop], (L2S_OF_COPIED_ROWS * target.l2Bytes) / (depth * bytes), rows);
  const outer = nest.view.parallelLoops.filter((loop) => loop !== columnLoop);
  // Copied rows serve all the columns in turn.
  const order = copiesRows ? [...outer, ...reductions, columnLoop] : [...outer, columnLoop, ...reductions];
  const why = isUncut
    ? 'a block of whole panels fits about half of the second-level cache'
    : "a tile's rows fit the first-level cache, and a block of panels half of the second";
  return { order, blocks, why };
}

/** The hardware does as well for rows that stay in cache, or that are read once from end to end. */
export function isWorthPrefetching(
  nest: Nest,
  target: Target,
  { columnLoop, rowLoop, rowsInput }: OuterProduct,
  { width }: TileSize,
  { blocks, pack }: Pick<Schedule, 'blocks' | 'pack'>,
): boolean {
  const [reduction, ...more] = nest.reductions;
  return (
    more.length === 0 &&
    (pack.includes(rowsInput) || nest.strideOf(rowsInput, reduction) === 'unit') &&
    nest.expectedIn(reduction, blocks[reduction]) >= LEAST_DEPTH_TO_PREFETCH &&
    nest.expectedIn(columnLoop, blocks[columnLoop]) >= 2 * width &&
    nest.bytesFor([rowLoop, reduction]) > 2 * target.l2Bytes
  );
}
