import * as affine from '../../dialects/affine/index.ts';
import { anyOp, definePass, option, Rewriter, startOf, type Value } from '../../ir/index.ts';
import { rangeOf } from './analysis/point.ts';
import { tripCountMap } from './analysis/trip-count.ts';
import { promoteIfOneIteration, setRange } from './nests.ts';

const isNormal = ({ lower, step }: affine.Range): boolean => step === 1 && lower.map.asSingleConstant() === 0;

function normalRange(range: affine.Range): affine.Range | undefined {
  const upper = tripCountMap(range);
  return upper && { lower: affine.constantMap(0), upper, step: 1 };
}

/** Gives the users of a counter that now counts from 0 by 1 the value that it had in `range`. */
function restoreCounter(rewriter: Rewriter, counter: Value, { lower, step }: affine.Range): void {
  const inputs = new affine.MapInputs();
  const [start] = inputs.add(lower);
  const restored = affine.emitApply(
    rewriter,
    affine.canonicalizeMap(inputs.apply([start.add(inputs.dim(counter).mul(step))])),
  );
  rewriter.replaceUses(counter, restored, (use) => use.op !== restored.op);
}

/** Makes a loop count from 0 by 1. */
export function normalizeLoop(rewriter: Rewriter, loop: affine.ForOp): affine.ForOp | string {
  const range = rangeOf(loop);
  if (isNormal(range)) return loop;
  const normal = normalRange(range);
  if (!normal) return 'the loop has several lower bounds';
  setRange(rewriter, loop, normal);
  rewriter.focus(loop).at(startOf(affine.bodyOf(loop)), () => restoreCounter(rewriter, affine.variableOf(loop), range));
  return loop;
}

export function normalizeParallel(rewriter: Rewriter, loop: affine.ParallelOp): affine.ParallelOp | string {
  const ranges = affine.rangesOf(loop);
  if (ranges.every(isNormal)) return loop;
  if (ranges.some(({ step }) => step <= 0)) return 'a step is not positive';
  const normal = ranges.map(normalRange);
  if (!normal.every((range) => range !== undefined)) return 'a variable has several lower bounds';
  rewriter.update(loop, affine.rangeFields(normal));
  rewriter.focus(loop).at(startOf(loop.region.entry), () => {
    for (const [i, range] of ranges.entries()) restoreCounter(rewriter, loop.region.args[i], range);
  });
  return loop;
}

export const normalize = definePass('affine-loop-normalize', {
  summary: 'Makes affine loops count from 0 by 1.',
  options: { promoteSingleIter: option.boolean('Replaces a loop that runs once with its body.') },
  run(root, { promoteSingleIter }) {
    const rewriter = new Rewriter();
    for (const loop of root.findAll(anyOp(affine.For, affine.Parallel))) {
      if (loop.is(affine.Parallel)) normalizeParallel(rewriter, loop);
      else if (!promoteSingleIter || !promoteIfOneIteration(rewriter, loop)) normalizeLoop(rewriter, loop);
    }
  },
});
