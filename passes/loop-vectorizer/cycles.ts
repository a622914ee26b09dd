/** The values that go from one iteration to the next, and how the reductions among them become vectors. */
import * as arith from '../../dialects/arith/index.ts';
import type { Operation, Value } from '../../ir/index.ts';
import { type Cycle, type Reduction, reductionOf } from '../analysis/reductions/index.ts';
import { describeOp } from './steps.ts';

/** A cycle through an argument of the body, or through one element of a buffer. */
export interface LoopCycle extends Cycle {
  /** The yield or the store that takes `next`. */
  readonly exit: Operation;
}

export interface LoopReduction extends LoopCycle, Pick<Reduction, 'kind' | 'chain'> {
  /** Set if the order must be kept: each iteration then adds the lanes of this value to a scalar, one by one. */
  readonly orderedTerm?: Value;
}

/** Undefined if the cycle is no reduction; a string if it is one that may not be vectorized. */
export function asReduction(cycle: LoopCycle, mayReorder: boolean): LoopReduction | string | undefined {
  const reduction = reductionOf(cycle);
  if (!reduction) return undefined;
  const { kind, chain, keepsOrder, step } = reduction;
  if (mayReorder || !keepsOrder) return { ...cycle, kind, chain };
  if (step?.combine.is(arith.AddF)) return { ...cycle, kind, chain, orderedTerm: step.term };
  return `${describeOp(keepsOrder.op)} reduces floats, and lacks the fast-math flag '${keepsOrder.lacks}' that would let their order change`;
}
