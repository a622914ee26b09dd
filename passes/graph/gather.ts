/** A kernel is found on buffers as ops that follow each other, so its ops are brought together while they are still values. */
import * as linalg from '../../dialects/linalg/index.ts';
import { before, eraseDeadOps, isEffectFree, type Operation, Rewriter, range } from '../../ir/index.ts';
import { isQuietBetween } from './quiet.ts';
import { buildDestination, hasFreeLayout } from './relayout.ts';

/**
 * z = fill; a = conv outs(z); b = conv outs(z); add ins(b) outs(a)  =>  fill; b = conv; fill; a = conv; add ins(b) outs(a)
 * Each op also gets a destination of its own, since a shared one would have to be copied.
 */
export function gatherKernels(root: Operation): void {
  const rw = new Rewriter();
  for (const op of root.findAll(linalg.Structured)) {
    const view = linalg.structured(op);
    if (view.isAllParallel || !hasFreeLayout(view)) continue;
    const [use, ...others] = op.results[0].uses;
    const finisher = others.length === 0 ? linalg.Structured.of(use?.op) : undefined;
    if (finisher?.isAllParallel && finisher.isInit(use) && isEffectFree(op) && isQuietBetween(op, finisher.op))
      rw.move(op, before(finisher.op));
    const [init] = view.initUses;
    rw.setOperand(init, buildDestination(rw.focus(op), view, range(view.initMaps[0].numResults)));
  }
  for (const region of root.regions) eraseDeadOps(region, rw);
}
