import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import { matcher, type Operation, type Value } from '../../../ir/index.ts';
import { describeDependence, firstDependence } from './dependences.ts';

/** A carried value that each iteration does nothing with but combine it with a `term`. */
export interface Reduction {
  readonly kind: arith.AtomicKind;
  readonly combiner: Operation;
  readonly term: Value;
}

/** One for each carried value; undefined unless all are reductions. */
export function reductionsOf(loop: affine.ForOp): Reduction[] | undefined {
  const body = affine.bodyOf(loop);
  const reductions = affine.carriedArgsOf(loop).map((arg, i) => {
    const next = body.terminator.operands[i];
    const combiner = next.op;
    const kind = combiner?.block === body && arg.hasOneUse && next.hasOneUse ? arith.kindOfOp(combiner) : undefined;
    const term = combiner?.operands.includes(arg) ? combiner.operands.find((operand) => operand !== arg) : undefined;
    return combiner && kind && term ? { kind, combiner, term } : undefined;
  });
  return reductions.every((reduction) => reduction !== undefined) ? reductions : undefined;
}

/** Why the iterations cannot run in any order, if they cannot. */
export function whySequential(loop: affine.ForOp, allowsReductions = false): string | undefined {
  if (loop.inits.length > 0 && !allowsReductions) return 'the loop carries values';
  if (!reductionsOf(loop)) return 'the loop carries a value that is no reduction';
  const [unknown] = loop.findAll(matcher((def) => !def.isRegistered));
  if (unknown) return `nothing is known of '${unknown.name}'`;
  const dependence = firstDependence([loop]);
  return dependence && describeDependence(dependence);
}
