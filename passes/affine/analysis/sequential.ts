import * as affine from '../../../dialects/affine/index.ts';
import { matcher } from '../../../ir/index.ts';
import type { Callers } from '../../analysis/memory/index.ts';
import { loopReductions } from '../../analysis/reductions/index.ts';
import { describeDependence, firstDependence } from './dependences.ts';

/** Each value that the loop carries is combined with one term by one op of its body. */
export function onlyReduces(loop: affine.ForOp): boolean {
  return loopReductions(affine.bodyOf(loop))?.every(({ step }) => step !== undefined) ?? false;
}

/** Why the iterations cannot run in any order, if they cannot. */
export function whySequential(loop: affine.ForOp, callers: Callers, allowsReductions = false): string | undefined {
  if (loop.inits.length > 0 && !allowsReductions) return 'the loop carries values';
  if (!onlyReduces(loop)) return 'the loop carries a value that is no reduction';
  const [unknown] = loop.findAll(matcher((def) => !def.isRegistered));
  if (unknown) return `nothing is known of '${unknown.name}'`;
  const dependence = firstDependence([loop], callers);
  return dependence && describeDependence(dependence);
}
