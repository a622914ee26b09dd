import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  type Builder,
  dimExpr,
  type Mixed,
  type Operation,
  Rewriter,
  symbolExpr,
  UnitAttr,
  type Value,
} from '../../ir/index.ts';
import { COARSE_ATTR } from '../lowering/threads.ts';
import { constantGlobalBehind } from './constants.ts';
import { rewriteKernels, stagesOf } from './kernel.ts';
import { blockSize } from './loops.ts';
import type { Nest } from './nest.ts';

/** Waking a thread takes about as long as this many scalar operations do in vector code. */
const LEAST_WORK_FOR_THREADS = 2 ** 20;
/** Shares of a long loop are multiples of this, so that they are whole vectors and share no cache line. */
const SHARE_UNIT = 16;
/** Packing an element takes this many times as long as reading it in place. */
const PACKING_COST = 4;

/**
 * What each thread reads in full if `loop` is shared, in elements. An input that runs along the output's rows is packed as
 * well as read. A constant is packed beforehand, but only if it is not cut.
 */
function costOfSharing(nest: Nest, loop: number): number {
  const { inputUses, initUses, maps, parallelLoops } = nest.view;
  if (nest.accumulated.length === 0) return 0;
  const columnLoop = parallelLoops.find((other) => nest.strideOf(initUses[0].index, other) === 'unit');
  const costs = inputUses.map(({ index, value }) => {
    const map = maps[index];
    const size = nest.volume(nest.loops.filter((other) => map.usesDim(other)));
    const isPacked = columnLoop !== undefined && map.usesDim(columnLoop);
    if (constantGlobalBehind(value)) return map.usesDim(loop) && isPacked ? PACKING_COST * size : 0;
    return map.usesDim(loop) ? 0 : (isPacked ? PACKING_COST : 1) * size;
  });
  return costs.reduce((a, b) => a + b, 0);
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

/** The iterations of `loop` for each thread. If the sizes turn out small at run time, one thread takes them all. */
function shareOf(builder: Builder, nest: Nest, extents: readonly Mixed[], loop: number, threads: number): Mixed {
  const unit = nest.extents[loop] >= 8 * SHARE_UNIT * threads ? SHARE_UNIT : 1;
  const share = affine.applyFolded(
    builder,
    dimExpr(0)
      .ceilDiv(threads * unit)
      .mul(unit),
    [extents[loop]],
  );
  if (nest.view.isStatic) return share;
  const product = extents.map((_, i) => symbolExpr(i)).reduce((a, b) => a.mul(b));
  const work = builder.index(affine.applyFolded(builder, product.mul(nest.weight), extents));
  const condition = builder.emit(arith.CmpI, {
    predicate: 'sge',
    lhs: work,
    rhs: builder.index(LEAST_WORK_FOR_THREADS),
  });
  const all: Value = builder.index(affine.applyFolded(builder, dimExpr(0).add(1), [extents[loop]]));
  return builder.emit(arith.Select, { condition, trueValue: builder.index(share), falseValue: all });
}

/** Puts each large kernel into an `scf.parallel` with one iteration for each thread. */
export function distributeKernels(root: Operation, threads: number): void {
  const rewriter = new Rewriter();
  rewriteKernels(root, rewriter, (kernel) => {
    const { nest } = kernel.main;
    const loop = loopToShare(nest, threads);
    const isInParallelLoop = nest.view.op.enclosing(scf.Parallel) ?? nest.view.op.enclosing(scf.Forall);
    // A lone loop of unknown length may be of any length, so it is judged at run time.
    const mayBeLong = nest.extents.length === 1 && !nest.view.isStatic;
    const isSmall = !mayBeLong && nest.volume() * nest.weight < LEAST_WORK_FOR_THREADS;
    if (threads < 2 || loop === undefined || isInParallelLoop || isSmall) return false;
    const extents = nest.buildExtents(rewriter);
    const step = shareOf(rewriter, nest, extents, loop, threads);
    const shares = scf.parallelLoop(rewriter, [{ lower: 0, upper: extents[loop], step }], ([start]) => {
      const tile = {
        offsets: extents.map((_, i) => (i === loop ? start : 0)),
        sizes: extents.with(loop, blockSize(rewriter, start, step, extents[loop])),
      };
      for (const stage of stagesOf(kernel)) stage.tile(rewriter, tile);
    });
    shares.setAttr(COARSE_ATTR, UnitAttr.instance);
    return true;
  });
}
