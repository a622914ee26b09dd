/** Folds and canonical forms of loops and conditions. */
import { before, canonical, type Folded, update } from '../../../ir/index.ts';
import { type AppliedMap, canonicalizeMap, sameApplied } from '../applied-map.ts';
import { Apply } from '../apply.ts';
import { composeMap } from '../compose.ts';
import {
  bodyOf,
  For,
  type ForOp,
  lowerBoundFields,
  lowerBoundOf,
  plainTripCount,
  upperBoundFields,
  upperBoundOf,
  variableOf,
} from '../for.ts';
import { conditionOf, If } from '../if.ts';
import { joinedBoundsOf, Parallel } from '../parallel.ts';
import { dropDominated } from '../tighten.ts';

export function simplifyBound(bound: AppliedMap, wanted: 'min' | 'max'): AppliedMap {
  const isNumber = bound.operands.length === 0 && bound.map.asSingleConstant() !== undefined;
  return isNumber ? bound : canonicalizeMap(dropDominated(composeMap(bound), wanted));
}

/** Simplifies the bounds in place, and gives the loop if they changed. */
export function foldBounds(loop: ForOp): ForOp | undefined {
  const [lower, upper] = [simplifyBound(lowerBoundOf(loop), 'max'), simplifyBound(upperBoundOf(loop), 'min')];
  if (sameApplied(lower, lowerBoundOf(loop)) && sameApplied(upper, upperBoundOf(loop))) return undefined;
  return update(loop, { ...lowerBoundFields(lower), ...upperBoundFields(upper) });
}

/** The results of a loop that never runs, or that does nothing but yield. */
function foldIdleLoop(loop: ForOp): Folded {
  if (loop.results.length === 0) return undefined;
  const trips = plainTripCount(loop);
  if (trips === 0n) return loop.inits;
  const { first, terminator, args } = bodyOf(loop);
  const yielded = terminator.operands;
  if (first !== terminator || yielded.includes(variableOf(loop))) return undefined;
  const isSettled = yielded.every(
    (value, i) => value === args[i + 1] || (trips !== undefined && (trips === 1n || !args.includes(value))),
  );
  return isSettled ? yielded.map((value) => (args.includes(value) ? loop.inits[value.index - 1] : value)) : undefined;
}

For.extend({ fold: (op) => foldBounds(op) ?? foldIdleLoop(op) });

Parallel.extend({
  fold(op) {
    const bounds = joinedBoundsOf(op);
    const [lower, upper] = bounds.map(composeMap);
    if (sameApplied(lower, bounds[0]) && sameApplied(upper, bounds[1])) return undefined;
    const mapOperands = [...lower.operands, ...upper.operands];
    return update(op, { lowerBoundsMap: lower.map, upperBoundsMap: upper.map, mapOperands });
  },
});

If.extend({
  fold(op) {
    const original = conditionOf(op);
    const canCompose = op.operands.some((operand) => operand.producer(Apply));
    const simple = canCompose ? composeMap(original) : canonicalizeMap(original);
    if (sameApplied(simple, original)) return undefined;
    return update(op, { condition: op.condition.withMap(simple.map), operands: simple.operands });
  },
});

/** if c { a } else { }  =>  if c { a } */
canonical('drop-empty-affine-else', If, {
  match: ({ elseRegion: { first }, results }) =>
    (first && first.first === first.last && results.length === 0) || 'there is no else region that does nothing',
  rewrite: (_, rw, op) => rw.eraseBlock(op.elseRegion.entry),
});

/** if (0 == 0) { a } else { b }  =>  a */
canonical('decided-affine-if', If, {
  match(op) {
    const holds = op.condition.toMap().isConstant() ? op.condition.contains([]) : undefined;
    if (holds === undefined) return 'the condition depends on its operands';
    return holds ? op.thenRegion : op.elseRegion;
  },
  rewrite: (taken, rw, op) => (taken.isEmpty ? [] : rw.inlineBody(taken.entry, before(op))),
});
