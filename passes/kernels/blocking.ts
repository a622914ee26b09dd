/** Plans the cache blocks of a contraction or convolution, from its indexing maps alone. */
import { isDynamic, isNumberType } from '../../ir/index.ts';
import type { Target } from '../target/target.ts';
import type { Cuts } from './blocks.ts';
import type { Nest } from './nest.ts';
import { chooseRegisterTile, lanesFor, longestLoop, outerProductShape } from './register-tile.ts';

/**
 * The output is contiguous along the columns. The input that the columns move through is the `panels` input: a block
 * of it is packed into panels one register tile wide, and stays in the second-level cache while all rows go by. The
 * rows of the other input are read in place, and stay in the first-level cache while all panels go by.
 */
export interface Blocking {
  readonly columnLoop: number;
  readonly rowLoop: number;
  readonly panelsInput: number;
  readonly rowsInput: number;
  /** The register tile. */
  readonly rows: number;
  readonly width: number;
  /** For each loop, how many iterations make a block; Infinity for all. */
  readonly blockSizes: readonly number[];
  /** The rows input is transposed, so each of its elements would take a cache line: a block of it is copied into rows. */
  readonly copiesRows: boolean;
}

/** With fewer register tiles of rows than this, a packed panel is not used often enough to pay for itself. */
const FEWEST_TILES_TO_PACK = 2;
const FEWEST_PANELS_IN_BLOCK = 4;
const FEWEST_PANELS_TO_COPY_ROWS = 6;
/** The panels are packed anew for each block of copied rows, so that block is several second-level caches large. */
const L2S_OF_COPIED_ROWS = 4;

/** The size of as few equal blocks as `most` allows, as a multiple of `unit`. */
function evenBlock(extent: number, most: number, unit = 1): number {
  const limit = Math.max(unit, Math.floor(most / unit) * unit);
  if (isDynamic(extent)) return limit;
  return extent <= limit ? Infinity : Math.ceil(extent / Math.ceil(extent / limit) / unit) * unit;
}

export function planBlocking(nest: Nest, target: Target): Blocking | string {
  const { view } = nest;
  const buffers = view.inputUses
    .filter((use) => view.reads(use) && view.mapOf(use).numResults > 0)
    .map(({ index }) => index);
  const [output] = nest.accumulated;
  if (output === undefined || view.inits.length !== 1 || buffers.length !== 2)
    return 'it does not reduce two inputs into one output';
  const moves = (input: number, loop: number): boolean => nest.strideOf(input, loop) !== 'none';
  const columnLoop = longestLoop(
    nest,
    (loop) => nest.strideOf(output, loop) === 'unit' && moves(buffers[0], loop) !== moves(buffers[1], loop),
  );
  if (columnLoop === undefined) return 'the output is not contiguous along a loop of just one input';
  const [panelsInput, rowsInput] = moves(buffers[0], columnLoop) ? buffers : buffers.toReversed();
  const sharesPanel = (loop: number): boolean => !moves(panelsInput, loop);
  const rowLoop = longestLoop(nest, sharesPanel);
  if (rowLoop === undefined) return 'no loop reuses an input';

  const lanes = lanesFor(nest, target);
  const { rows, vectors } = outerProductShape(target, Math.ceil(nest.expected(columnLoop) / lanes));
  const width = vectors * lanes;
  const element = view.body.args[panelsInput].type;
  const bytes = isNumberType(element) ? element.width / 8 : 8;
  const isContiguous = nest.strideOf(panelsInput, columnLoop) === 'unit';
  const panelsBytes = nest.volume([columnLoop, ...view.reductionLoops]) * bytes;
  if (isContiguous && panelsBytes <= 1.5 * target.l1Bytes)
    return 'the shared input stays in the first-level cache as it is';
  if (nest.volume(view.parallelLoops.filter(sharesPanel)) < (isContiguous ? FEWEST_TILES_TO_PACK : 1) * rows)
    return 'too few rows share each panel';

  // The rows of a register tile take most of the first-level cache, and the packed block half of the second.
  const packedElements = target.l2Bytes / 2 / bytes;
  let room = Math.floor(
    Math.min((0.75 * target.l1Bytes) / (rows * bytes), packedElements / (FEWEST_PANELS_IN_BLOCK * width)),
  );
  let depth = 1;
  const copiesRows =
    nest.strideOf(rowsInput, rowLoop) === 'unit' &&
    nest.expected(columnLoop) > FEWEST_PANELS_TO_COPY_ROWS * width &&
    nest.bytesFor([rowLoop, ...view.reductionLoops]) > target.l2Bytes / 4;
  const blockSizes = nest.loops.map((loop): number =>
    loop === rowLoop || (sharesPanel(loop) && !nest.isReduction(loop) && !copiesRows) ? Infinity : 1,
  );
  for (const loop of view.reductionLoops.toReversed()) {
    blockSizes[loop] = evenBlock(nest.extents[loop], room);
    const size = Math.max(1, Math.min(blockSizes[loop], nest.expected(loop)));
    depth *= size;
    // Once a loop is cut, those outside it must go one iteration at a time, or the order of the sum would change.
    room = blockSizes[loop] === Infinity ? Math.floor(room / size) : 1;
  }
  blockSizes[columnLoop] = evenBlock(nest.extents[columnLoop], packedElements / depth, width);
  if (copiesRows)
    blockSizes[rowLoop] = evenBlock(
      nest.extents[rowLoop],
      (L2S_OF_COPIED_ROWS * target.l2Bytes) / (depth * bytes),
      rows,
    );
  return { columnLoop, rowLoop, panelsInput, rowsInput, rows, width, blockSizes, copiesRows };
}

/** How many rows of a buffer the hardware prefetcher follows at once. */
const STREAMS = 8;
/** Each row of a transposed output that is under way keeps a page in the TLB. */
const PAGES_UNDER_WAY = 512;
/** The same for the rows of an input, whose lines are fetched ahead as well. */
const INPUT_PAGES_UNDER_WAY = 256;

/**
 * Cuts for a nest that has nothing worth packing, but whose register tile would walk down the columns of a large input.
 * They make it walk along a few rows at a time.
 */
export function planStreaming(nest: Nest, target: Target): Cuts | string {
  const tile = chooseRegisterTile(nest, target, false);
  if (typeof tile === 'string') return tile;
  const { vectorLoop, rowLoop, lanes, vectors } = tile;
  const isLarge = (loops: readonly number[]): boolean => nest.bytesFor(loops) > 1.5 * target.l1Bytes;
  if (nest.expected(vectorLoop) <= lanes * vectors) return 'one register tile spans a whole row';
  if (tile.transposes && rowLoop !== undefined && nest.accumulated.length === 0 && isLarge([rowLoop, vectorLoop])) {
    const others = nest.loops
      .filter((loop) => loop !== rowLoop && loop !== vectorLoop)
      .map((loop) => [loop, 1] as const);
    // Lines that are loaded whole need not stay in cache, so the walk can follow the output instead.
    if (tile.loadsWholeLines) return new Map([...others, [vectorLoop, INPUT_PAGES_UNDER_WAY]]);
    return new Map([...others, [rowLoop, PAGES_UNDER_WAY], [vectorLoop, lanes * vectors]]);
  }
  const [reduction, ...more] = nest.view.reductionLoops;
  if (nest.accumulated.length === 0 || more.length > 0 || nest.isReduction(vectorLoop))
    return 'no single reduction runs across the lanes';
  const isWalkedDown = (input: number): boolean =>
    nest.strideOf(input, vectorLoop) === 'unit' && nest.strideOf(input, reduction) === 'other';
  if (!nest.operands.some(isWalkedDown) || !isLarge([vectorLoop, reduction]))
    return 'no large input is read across its rows';
  const batches = nest.view.parallelLoops.filter((loop) => loop !== vectorLoop && loop !== rowLoop);
  return new Map([...batches.map((loop) => [loop, 1] as const), [reduction, STREAMS]]);
}
