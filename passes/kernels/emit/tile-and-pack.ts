/** Cuts kernels into the blocks of their schedules. The op of each block keeps the part that is about registers. */
import { type Builder, type Operation, Rewriter } from '../../../ir/index.ts';
import type { Target } from '../../target/target.ts';
import { type Kernel, kernelsIn, replaceKernel } from '../kernel.ts';
import { setSchedule } from '../schedule/attribute.ts';
import { chooseSchedule } from '../schedule/choose.ts';
import { panelPlanOf } from '../schedule/packing.ts';
import { type Schedule, withinBlock } from '../schedule/schedule.ts';
import { Blocks } from './blocks.ts';
import { PanelEmitter } from './panels.ts';

function emitBlocks(builder: Builder, kernel: Kernel, schedule: Schedule, target: Target): void {
  const plan = panelPlanOf(kernel.main.nest, schedule, target);
  if (plan) new PanelEmitter(builder, kernel, schedule, plan, target).emit();
  else {
    const blocks = new Blocks(builder, kernel, schedule);
    blocks.forEachBlock((block) => blocks.emitKernel(block, () => kernel.main.tile(builder, block)));
  }
}

export function tileAndPackKernels(root: Operation, target: Target): void {
  const rw = new Rewriter();
  for (const kernel of kernelsIn(root)) {
    // Blocks keep the order of each reduction, so whether lanes may change it is for the vectorizer to check.
    const { schedule } = chooseSchedule(kernel, { target, fastMath: true }, { threadLoop: 'none' });
    if (schedule.pack.length === 0 && schedule.blocks.every((size) => size === 0)) continue;
    const { op, numLoops } = kernel.main.nest.view;
    setSchedule(op, { ...schedule, ...withinBlock(numLoops) });
    replaceKernel(rw, kernel, () => emitBlocks(rw, kernel, schedule, target));
  }
}
