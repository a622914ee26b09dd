import {
  before,
  canonical,
  constantInt,
  IntegerAttr,
  i1,
  NONE,
  typesOf,
  update,
  type Value,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { If, type IfOp } from '../if.ts';
import { yieldedBy } from '../yield.ts';
import { negatedBy } from './if-merging.ts';

/** if (not c) { a } else { b }  =>  if c { b } else { a } */
If.extend({
  fold(op) {
    const condition = negatedBy(op.condition);
    if (!condition || op.elseRegion.isEmpty) return undefined;
    const [first, second] = [op.thenRegion.entry, op.elseRegion.entry];
    op.thenRegion.insert(second);
    op.elseRegion.insert(first);
    return update(op, { condition });
  },
});

/** if c { use(c) } else { use(c) }  =>  if c { use(true) } else { use(false) } */
canonical('know-condition-in-branches', If, {
  match(op) {
    if (op.condition.hasOneUse || op.condition.constant) return 'there is nothing to learn about the condition';
    const inner = op.condition.uses.filter((use) => use.op !== op && op.contains(use.op));
    return inner.length > 0 ? inner : 'the branches do not use the condition';
  },
  rewrite(uses, rw, op) {
    for (const use of uses)
      rw.setOperand(use, rw.constant(IntegerAttr.bool(op.thenRegion.contains(use.op.parentRegion)), i1));
  },
});

/** For each result, what the two branches give for it. */
function choicesOf(op: IfOp): { result: Value; trueValue: Value; falseValue: Value }[] {
  return op.results.map((result, i) => ({
    result,
    trueValue: yieldedBy(op.thenRegion)[i],
    falseValue: yieldedBy(op.elseRegion)[i],
  }));
}

/** r = if c { yield x } else { yield y }  =>  r = select c, x, y, where x and y come from outside */
canonical('select-outer-values', If, {
  match(op) {
    const outer = choicesOf(op).filter(
      ({ trueValue, falseValue }) => !op.encloses(trueValue) && !op.encloses(falseValue),
    );
    return outer.length > 0 ? outer : 'every result is computed in a branch';
  },
  rewrite(outer, rw, op) {
    const { condition } = op;
    const results = [...op.results];
    for (const { result, trueValue, falseValue } of outer)
      results[result.index] =
        trueValue === falseValue ? trueValue : rw.emit(arith.Select, { condition, trueValue, falseValue });
    const kept = op.results.filter((result, i) => results[i] === result);
    for (const { terminator } of op.regions.map((region) => region.entry))
      rw.modify(terminator, () => terminator.setOperands(kept.map((result) => terminator.operands[result.index])));
    const slimmer = rw.recreate(op, { results: typesOf(kept) });
    for (const [i, result] of kept.entries()) results[result.index] = slimmer.results[i];
    return results;
  },
});

/** if c { a } else { }  =>  if c { a } */
canonical('drop-empty-else', If, {
  match({ results, elseRegion: { first: block } }) {
    return results.length === 0 && block && block.first === block.last ? block : `there is no 'else' that does nothing`;
  },
  rewrite: (block, rw, op) => rw.modify(op, () => rw.eraseBlock(block)),
});

/** if true { a } else { b }  =>  a */
canonical('take-constant-if', If, {
  match(op) {
    const condition = constantInt(op.condition);
    return condition === undefined ? 'the condition is not constant' : condition ? op.thenRegion : op.elseRegion;
  },
  rewrite: (region, rw, op) => (region.isEmpty ? NONE : rw.inlineBody(region.entry, before(op))),
});

/** r = if c { yield true } else { yield false }  =>  r = c */
canonical('yield-the-condition', If, {
  match(op) {
    const tests = choicesOf(op).filter(({ result, trueValue, falseValue }) => {
      const [first, second] = [constantInt(trueValue), constantInt(falseValue)];
      return result.type === i1 && !result.isUnused && first !== undefined && second !== undefined && first !== second;
    });
    return tests.length > 0 ? tests : 'no result merely tells which branch ran';
  },
  rewrite(tests, rw, { condition }) {
    for (const { result, trueValue } of tests)
      rw.replaceUses(
        result,
        constantInt(trueValue) ? condition : rw.emit(arith.XOrI, { lhs: condition, rhs: rw.constant(-1n, i1) }),
      );
  },
});
