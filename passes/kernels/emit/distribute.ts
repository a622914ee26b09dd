import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  type Builder,
  dimExpr,
  type Mixed,
  type Operation,
  Rewriter,
  symbolExpr,
  UnitAttr,
  type Value,
} from '../../../ir/index.ts';
import { COARSE_ATTR } from '../../lowering/threads.ts';
import { type Kernel, kernelsIn, replaceKernel, stagesOf } from '../kernel.ts';
import { blockSize } from '../loops.ts';
import type { Nest } from '../nest.ts';
import { hasSchedule, scheduleOf, setSchedule } from '../schedule/attribute.ts';
import { givenSchedule } from '../schedule/choose.ts';
import { chooseThreads, LEAST_WORK_FOR_THREADS, shareUnit } from '../schedule/threads.ts';

/** The iterations of `loop` in a register tile of a kernel that packs, so that no share starts within a panel. */
function wholeTiles({ view }: Nest, loop: number): number | undefined {
  const { pack, vectorLoop, lanes = 1, vectors = 1, scalable, rowLoop, rows } = scheduleOf(view.op);
  if (!pack?.length) return undefined;
  return loop === vectorLoop && !scalable ? lanes * vectors : loop === rowLoop ? rows : undefined;
}

/** The iterations of `loop` for each thread. If the sizes turn out small at run time, one thread takes them all. */
function buildShare(builder: Builder, nest: Nest, extents: readonly Mixed[], loop: number, threads: number): Mixed {
  const unit = wholeTiles(nest, loop) ?? shareUnit(nest, loop, threads);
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

function emitShares(builder: Builder, kernel: Kernel, loop: number, threads: number): void {
  const { nest } = kernel.main;
  const extents = nest.buildExtents(builder);
  const step = buildShare(builder, nest, extents, loop, threads);
  if (hasSchedule(nest.view.op)) setSchedule(nest.view.op, { threadLoop: 'none' });
  const shares = scf.parallelLoop(builder, [{ lower: 0, upper: extents[loop], step }], ([start]) => {
    const tile = {
      offsets: extents.map((_, i) => (i === loop ? start : 0)),
      sizes: extents.with(loop, blockSize(builder, start, step, extents[loop])),
    };
    for (const stage of stagesOf(kernel)) stage.tile(builder, tile);
  });
  shares.setAttr(COARSE_ATTR, UnitAttr.instance);
}

/** Puts each kernel that has a loop to share into an `scf.parallel` with one iteration for each thread. */
export function distributeKernels(root: Operation, threads: number): void {
  const rw = new Rewriter();
  for (const kernel of kernelsIn(root)) {
    const { threadLoop = chooseThreads(kernel.main.nest, threads).threadLoop } = givenSchedule(kernel);
    if (threadLoop !== 'none') replaceKernel(rw, kernel, () => emitShares(rw, kernel, threadLoop, threads));
  }
}
