/** Gives each kernel as few and as long loops as its buffers allow, so that short rows still fill whole vectors. */
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import { after, definePatternPass, isEffectFree, type Operation, pattern, Rewriter } from '../../ir/index.ts';
import { collapseLoops, planCollapse } from '../linalg/fusion/collapsing.ts';
import { unitLoopPattern } from '../linalg/unit-dims/loops.ts';
import { type Kernel, kernelsIn, type Stage, stagesOf } from './kernel.ts';
import { inheritSchedule, keepingSchedule } from './schedule/attribute.ts';

/** matmul ins(a) outs(c); dealloc a; relu outs(c)  =>  matmul; relu; dealloc a, so that the two can be one kernel */
const freeAfterEpilogue = pattern('free-after-epilogue', memref.Dealloc, {
  match(op) {
    let next = op.next;
    while (next && (next.is(memref.Dealloc) || isEffectFree(next))) next = next.next;
    const view = linalg.Structured.of(next);
    const worksInPlace = view?.isAllParallel && view.initUses.some((use) => view.reads(use));
    return worksInPlace ? view.op : 'no elementwise op in place comes next';
  },
  rewrite: (epilogue, rw, op) => rw.move(op, after(epilogue)),
});

export const squeezeKernels = definePatternPass('squeeze-kernels', {
  summary: 'Removes the loops that run once from structured ops on buffers, with views of lower rank.',
  creates: ['linalg', 'memref', 'arith'],
  patterns: () => [
    keepingSchedule(unitLoopPattern({ how: 'reshapes', throughLayouts: true }, (view) => view.onBuffers)),
    freeAfterEpilogue,
  ],
});

/** A fill and an epilogue have none of the main op's reductions. */
const ownLoops = (stage: Stage, loops: readonly number[]): number[] =>
  loops.map((loop) => stage.ownLoop(loop)).filter((loop) => loop >= 0);

/** The longest runs of loops that every op of the kernel can merge. A run may be one loop. */
function contiguousRuns(kernel: Kernel): number[][] {
  const { view, reductions } = kernel.main.nest;
  const merges = (run: readonly number[]): boolean =>
    stagesOf(kernel).every((stage) => {
      const own = ownLoops(stage, run);
      return own.length === 0 || typeof planCollapse(stage.nest.view, [own]) !== 'string';
    });
  const alongOutput = view.initMaps[0].asDims() ?? [];
  const runs: number[][] = [];
  for (const loop of [...alongOutput.filter((each) => !reductions.includes(each)), ...reductions]) {
    const last = runs.at(-1);
    if (last && merges([...last, loop])) last.push(loop);
    else runs.push([loop]);
  }
  return runs;
}

/** add(a, b : memref<4096x3xf32>)  =>  add(collapse a, collapse b : memref<12288xf32>) */
export function flattenKernels(root: Operation): void {
  const rw = new Rewriter();
  for (const kernel of kernelsIn(root)) {
    // Taking a merged index apart again would cost a division in each lane.
    if (kernel.main.nest.view.usesIndex) continue;
    const runs = contiguousRuns(kernel);
    for (const stage of stagesOf(kernel)) {
      const { view } = stage.nest;
      const plan = planCollapse(
        view,
        runs.map((run) => ownLoops(stage, run)),
      );
      if (typeof plan !== 'string') inheritSchedule(collapseLoops(rw, plan), view.op);
    }
  }
}
