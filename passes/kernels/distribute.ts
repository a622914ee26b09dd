import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { type Builder, dimExpr, type Mixed, type Operation, Rewriter, symbolExpr, type Value } from '../../ir/index.ts';
import { rewriteKernels, stagesOf } from './kernel.ts';
import { blockSize } from './loops.ts';
import type { Nest } from './nest.ts';

/** Waking a thread takes about as long as this many scalar operations do in vector code. */
const LEAST_WORK_FOR_THREADS = 2 ** 20;
/** Shares of a long loop are multiples of this, so that they are whole vectors and share no cache line. */
const SHARE_UNIT = 16;

/** The outermost parallel loop that divides well, or else the longest. */
function loopToShare(nest: Nest, threads: number): number | undefined {
  const candidates = nest.view.parallelLoops.filter((loop) => nest.expected(loop) > 1);
  const dividesWell = (loop: number): boolean =>
    nest.expected(loop) % threads === 0 || nest.expected(loop) >= 8 * threads;
  return candidates.find(dividesWell) ?? candidates.sort((a, b) => nest.expected(b) - nest.expected(a))[0];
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
    scf.parallelLoop(rewriter, [{ lower: 0, upper: extents[loop], step }], ([start]) => {
      const tile = {
        offsets: extents.map((_, i) => (i === loop ? start : 0)),
        sizes: extents.with(loop, blockSize(rewriter, start, step, extents[loop])),
      };
      for (const stage of stagesOf(kernel)) stage.tile(rewriter, tile);
    });
    return true;
  });
}
