/** Whether the emitters can carry a schedule out, with the kernel's meaning kept. Speed is not its concern. */
import { counted, isPermutation, sameElements } from '../../../ir/index.ts';
import type { Kernel } from '../kernel.ts';
import type { Nest } from '../nest.ts';
import { asInterleaving } from './interleaving.ts';
import { checkVectorLoop, hasScalableElements, readsWholeVectors } from './lanes.ts';
import { asOuterProduct } from './packing.ts';
import type { Schedule, ScheduleOptions } from './schedule.ts';

/** Past these, LLVM takes minutes over code that cannot be fast. */
const MOST_LANES = 256;
const MOST_VECTORS_IN_TILE = 256;

/** What can be said of each field by itself. The planners count on it. */
export function checkFields(nest: Nest, given: Partial<Schedule>): string | undefined {
  const { numLoops, inputs } = nest.view;
  const { order, blocks, pack = [], lanes = 1 } = given;
  const loops = `the kernel has ${counted(numLoops, 'loop')} (${nest.sizesText})`;
  for (const field of ['threadLoop', 'vectorLoop', 'rowLoop'] as const) {
    const loop = given[field] ?? 'none';
    if (loop === 'none') continue;
    if (loop >= numLoops) return `${field} is ${loop}, but ${loops}`;
    if (field !== 'vectorLoop' && nest.isReduction(loop)) return `${field} is ${loop}, which is a reduction`;
  }
  if (order && (order.length !== numLoops || !isPermutation(order)))
    return `order must name each loop once, and ${loops}`;
  if (blocks && blocks.length !== numLoops) return `blocks has ${counted(blocks.length, 'size')}, but ${loops}`;
  if (pack.some((input) => input >= inputs.length)) return `pack names an input that the op does not have`;
  if (lanes > MOST_LANES || !Number.isInteger(Math.log2(lanes)))
    return `lanes must be a power of two up to ${MOST_LANES}`;
  return given.rows === 0 || given.vectors === 0 ? 'a register tile needs a row and a vector' : undefined;
}

function checkBlocks({ reductions, extents }: Nest, { order, blocks }: Schedule): string | undefined {
  const innermostCut = reductions.findLastIndex((loop) => blocks[loop] !== 0);
  const outside = reductions.slice(0, Math.max(0, innermostCut));
  if (outside.some((loop) => blocks[loop] !== 1 && extents[loop] !== 1))
    return `loop ${reductions[innermostCut]} is cut, so the reductions outside it need blocks of 1 to keep their order`;
  const inOrder = order.filter((loop) => reductions.includes(loop));
  return sameElements(inOrder, reductions) ? undefined : 'the reductions must keep their order';
}

function checkPacking(nest: Nest, schedule: Schedule): string | undefined {
  const { pack, blocks, order, prefetch, vectorLoop } = schedule;
  if (pack.length === 0) return prefetch ? 'only a kernel that packs can prefetch' : undefined;
  const product = asOuterProduct(nest, schedule);
  if (typeof product === 'string') return `nothing can be packed: ${product}`;
  const { columnLoop, rowLoop, panelsInput, rowsInput } = product;
  if (!pack.includes(panelsInput) || pack.some((input) => input !== panelsInput && input !== rowsInput))
    return `pack must name input ${panelsInput}, and may name input ${rowsInput} too`;
  const spanned = nest.view.parallelLoops
    .filter((loop) => loop !== columnLoop && loop !== rowLoop && nest.extents[loop] !== 1)
    .find((loop) => blocks[loop] !== 1 && pack.some((input) => nest.moves(input, loop)));
  if (spanned !== undefined) return `a packed input changes along loop ${spanned}, which so needs blocks of 1`;
  const inside = order.slice(order.indexOf(columnLoop) + 1);
  if (pack.includes(rowsInput) && blocks[columnLoop] !== 0 && inside.some((loop) => blocks[loop] !== 0))
    return `packed rows serve all the blocks of loop ${vectorLoop}, which so must come last in order`;
  return prefetch && nest.reductions.length > 1 ? 'only a kernel with one reduction can prefetch' : undefined;
}

function checkInterleaving(nest: Nest, schedule: Schedule): string | undefined {
  const plan = asInterleaving(nest);
  if (typeof plan === 'string') return `nothing can be interleaved: ${plan}`;
  const { vectorLoop, rowLoop, rows, vectors, scalable, tail, blocks } = schedule;
  const isAsPlanned = vectorLoop === plan.vectorLoop && rowLoop === plan.rowLoop && rows === plan.rows;
  return isAsPlanned && blocks[plan.rowLoop] === 0 && vectors === 1 && !scalable && tail === 'scalar'
    ? undefined
    : `interleaving needs one fixed vector along loop ${plan.vectorLoop} for each of the ${plan.rows} rows, and a scalar tail`;
}

function checkVectors(kernel: Kernel, nest: Nest, schedule: Schedule, options: ScheduleOptions): string | undefined {
  const { vectorLoop, lanes, scalable, vectors, rowLoop, rows, transpose, tail } = schedule;
  if (vectorLoop === 'none') return undefined;
  if (lanes === 1 && !scalable) return 'a vector needs two lanes; for scalar code, give vectorLoop = "none"';
  if (rowLoop === vectorLoop) return `loop ${rowLoop} cannot be both the rows and the lanes`;
  if (rowLoop === 'none' && rows > 1) return 'rows need a rowLoop';
  if (rows * vectors > MOST_VECTORS_IN_TILE) return `a register tile holds at most ${MOST_VECTORS_IN_TILE} vectors`;
  if (transpose === 'interleave') return checkInterleaving(nest, schedule);
  if (transpose !== 'none' && (rows % lanes !== 0 || schedule.spreadRows || nest.isReduction(vectorLoop)))
    return 'a transpose needs lanes along a parallel loop, and whole squares of adjacent rows';
  if (scalable && (tail === 'pieces' || transpose !== 'none')) return 'a scalable vector cannot be cut into pieces';
  if (scalable && !hasScalableElements(kernel)) return 'the kernel has numbers that no scalable vector holds';
  if ((scalable || tail !== 'scalar') && !readsWholeVectors(kernel, vectorLoop, schedule.pack))
    return `an operand is not contiguous along loop ${vectorLoop}, so the vectors must be fixed and the tail scalar`;
  if (scalable && !options.target.scalable) return 'the target has no scalable vectors';
  return checkVectorLoop(nest, vectorLoop, options.fastMath);
}

/** `nest` is the part of the kernel's main op that one thread has. */
export function checkSchedule(
  kernel: Kernel,
  nest: Nest,
  schedule: Schedule,
  options: ScheduleOptions,
): string | undefined {
  return checkBlocks(nest, schedule) ?? checkVectors(kernel, nest, schedule, options) ?? checkPacking(nest, schedule);
}
