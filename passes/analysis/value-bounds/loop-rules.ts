/** The rules of the scf and affine dialects. */

import * as affine from '../../../dialects/affine/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  type AffineExpr,
  anyOp,
  constantExpr,
  Loop,
  type Mixed,
  type Operation,
  type Value,
} from '../../../ir/index.ts';
import { boundBranches, boundCarried, boundCounter, boundExtreme } from './common-rules.ts';
import { defineBounds, type Facts, type Quantity, sizeAlong } from './interface.ts';

function carriedRule(op: Operation, quantity: Quantity, facts: Facts): Quantity | undefined {
  const loop = Loop.of(op);
  return loop && boundCarried(quantity, loop, facts);
}

defineBounds(scf.For, {
  integer(op, value, facts) {
    if (value !== scf.inductionVar(op)) return carriedRule(op, value, facts);
    const [lower, upper] = [facts.of(op.lowerBound), facts.of(op.upperBound)];
    const isSigned = !op.unsignedCmp || facts.proves(upper, '>=', 0);
    return isSigned ? boundCounter(value, lower, upper, facts.of(op.step), facts) : undefined;
  },
  size: carriedRule,
});

defineBounds(anyOp(scf.Forall, scf.Parallel), {
  integer(op, value, facts) {
    if (value.op) return;
    const [lower, upper, step] = [op.lowerBound, op.upperBound, op.step].map((items) => facts.of(items[value.index]));
    boundCounter(value, lower, upper, step, facts);
  },
  size: (op, { value, dim }) =>
    op.is(scf.Forall) && !value.op ? sizeAlong(op.outputs[value.index - op.step.length], dim) : undefined,
});

defineBounds(anyOp(scf.If, scf.IndexSwitch, scf.ExecuteRegion, affine.If), {
  integer: boundBranches,
  size: boundBranches,
});

function resultsOf({ map, operands }: affine.AppliedMap, facts: Facts): AffineExpr[] {
  return map.results.map((result) => facts.of({ map: map.withResults([result]), operands }));
}

defineBounds(affine.Apply, { integer: (op) => op });

defineBounds(anyOp(affine.Min, affine.Max), {
  integer: (op, result, facts) =>
    boundExtreme(result, resultsOf(op, facts), op.def === affine.Min ? 'min' : 'max', facts),
});

function boundAffineCounter(counter: Value, { lower, upper, step }: affine.Range, facts: Facts): undefined {
  const starts = resultsOf(lower, facts);
  // With several lower bounds, it is not known from which the steps are counted.
  const stride = constantExpr(starts.length === 1 ? step : 1);
  for (const start of starts)
    for (const end of resultsOf(upper, facts)) boundCounter(counter, start, end, stride, facts);
}

defineBounds(affine.For, {
  integer(op, value, facts) {
    if (value !== affine.variableOf(op)) return carriedRule(op, value, facts);
    return boundAffineCounter(
      value,
      { lower: affine.lowerBoundOf(op), upper: affine.upperBoundOf(op), step: op.step },
      facts,
    );
  },
  size: carriedRule,
});

defineBounds(affine.Parallel, {
  integer: (op, value, facts) =>
    value.op ? undefined : boundAffineCounter(value, affine.rangesOf(op)[value.index], facts),
});

const productOf = (sizes: readonly Mixed[], facts: Facts): AffineExpr =>
  sizes.reduce<AffineExpr>((total, size) => total.mul(facts.of(size)), constantExpr(1));

/** The last `count` sizes of a basis, whose outermost size may be left out. */
const innerSizes = (basis: readonly Mixed[], count: number): readonly Mixed[] => basis.slice(basis.length - count);

defineBounds(affine.DelinearizeIndex, {
  integer({ linearIndex, basis, results }, result, facts) {
    const inner = results.length - 1 - result.index;
    const linear = facts.of(linearIndex);
    const stride = productOf(innerSizes(basis, inner), facts);
    if (result.index > 0) return linear.mod(productOf(innerSizes(basis, inner + 1), facts)).floorDiv(stride);
    if (basis.length === results.length) facts.promise(result, '<', basis[0]);
    return linear.floorDiv(stride);
  },
});

defineBounds(affine.LinearizeIndex, {
  integer({ multiIndex, basis, disjoint }, result, facts) {
    const terms = multiIndex
      .toReversed()
      .map((item, inner) => facts.of(item).mul(productOf(innerSizes(basis, inner), facts)));
    if (disjoint && basis.length === multiIndex.length) facts.promise(result, '<', productOf(basis, facts));
    return terms.reduce((sum, term) => sum.add(term), constantExpr(0));
  },
});
