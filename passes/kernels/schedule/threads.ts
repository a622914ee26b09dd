/** Chooses the loop that threads share. */
import * as scf from '../../../dialects/scf/index.ts';
import { constantBehind } from '../constants.ts';
import type { Nest } from '../nest.ts';
import type { Choice } from './schedule.ts';

/** Waking a thread takes about as long as this many scalar operations do in vector code. */
export const LEAST_WORK_FOR_THREADS = 2 ** 20;
/** Shares of a long loop are multiples of this, so that they are whole vectors and share no cache line. */
const SHARE_UNIT = 16;
/** Packing an element takes this many times as long as reading it in place. */
const PACKING_COST = 4;
/** And so does fetching it from the cache of another core. */
const MOVING_COST = 4;

/**
 * What each thread reads in full if `loop` is shared, in elements. An input that runs along the output's rows is packed as
 * well as read, unless it is a constant.
 */
function costOfSharing(nest: Nest, loop: number): number {
  const { inputUses, initUses, maps, parallelLoops } = nest.view;
  if (nest.accumulated.length === 0) return 0;
  const columnLoop = parallelLoops.find((other) => nest.strideOf(initUses[0].index, other) === 'unit');
  const costs = inputUses.map(({ index, value }) => {
    const map = maps[index];
    const size = nest.volume(nest.loops.filter((other) => map.usesDim(other)));
    const isPacked = columnLoop !== undefined && map.usesDim(columnLoop);
    return map.usesDim(loop) ? 0 : (isPacked && !constantBehind(value) ? PACKING_COST : 1) * size;
  });
  // Kernels that all share their outermost loop find their data in the cache of the core that made it.
  const outermost = nest.view.initMaps[0].asDims()?.find((other) => nest.expected(other) > 1);
  const moved = loop === outermost ? 0 : MOVING_COST * nest.volume(parallelLoops);
  return costs.reduce((a, b) => a + b, moved);
}

/** The cheapest parallel loop that divides well, and the outermost of equals; or else the longest. */
function loopToShare(nest: Nest, threads: number): number | undefined {
  const candidates = nest.view.parallelLoops.filter((loop) => nest.expected(loop) > 1);
  const isAlongRows = (loop: number): boolean => nest.strideOf(nest.view.initUses[0].index, loop) === 'unit';
  const dividesWell = (loop: number): boolean =>
    isAlongRows(loop)
      ? nest.expected(loop) >= 8 * SHARE_UNIT * threads
      : nest.expected(loop) % threads === 0 || nest.expected(loop) >= 8 * threads;
  const [cheapest] = candidates.filter(dividesWell).sort((a, b) => costOfSharing(nest, a) - costOfSharing(nest, b));
  return cheapest ?? candidates.sort((a, b) => nest.expected(b) - nest.expected(a))[0];
}

/** What each share of `loop` is a multiple of. */
export function shareUnit(nest: Nest, loop: number, threads: number): number {
  return nest.extents[loop] >= 8 * SHARE_UNIT * threads ? SHARE_UNIT : 1;
}

/** The nest as one thread sees it. */
export function shareOf(nest: Nest, loop: number, threads: number): Nest {
  const unit = shareUnit(nest, loop, threads);
  return nest.cut(loop, Math.ceil(nest.extents[loop] / (threads * unit)) * unit);
}

export function chooseThreads(nest: Nest, threads: number): Choice<'threads'> {
  const alone = (why: string): Choice<'threads'> => ({ threadLoop: 'none', why });
  const { op, isStatic } = nest.view;
  if (threads < 2) return alone('there is one thread');
  if (op.enclosing(scf.Parallel) ?? op.enclosing(scf.Forall)) return alone('it is in a parallel loop already');
  // A lone loop of unknown length may be of any length, so it is judged at run time.
  const mayBeLong = nest.extents.length === 1 && !isStatic;
  if (!mayBeLong && nest.volume() * nest.weight < LEAST_WORK_FOR_THREADS)
    return alone('waking a thread would take longer than the work');
  const threadLoop = loopToShare(nest, threads);
  if (threadLoop === undefined) return alone('no parallel loop has two iterations');
  return { threadLoop, why: 'along this loop the threads repeat least reading and packing' };
}
