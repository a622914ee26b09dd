/** Canonical forms that make one `scf.if` of two. */
import {
  before,
  canonical,
  constantInt,
  NONE,
  type Region,
  type Rewriter,
  takeRegion,
  typesOf,
  type Value,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { If } from '../if.ts';
import { Yield, yieldedBy } from '../yield.ts';

/** The `c` of `xori c, true`. */
export function negatedBy(condition: Value): Value | undefined {
  const xor = condition.producer(arith.XOrI);
  return xor && constantInt(xor.rhs) ? xor.lhs : undefined;
}

/** Moves the ops of `second` to the end of `first`, which then yields for both. */
function appendBranch(rw: Rewriter, first: Region, second: Region): void {
  if (second.isEmpty) return;
  if (first.isEmpty) return void first.insert(second.entry);
  const { terminator } = first.entry;
  const yielded = rw.inlineBody(second.entry, before(terminator));
  rw.modify(terminator, () => terminator.setOperands([...terminator.operands, ...yielded]));
}

/** if c { a } else { b };  if c { d } else { e }  =>  if c { a; d } else { b; e } */
canonical('merge-adjacent-ifs', If, {
  match(op) {
    const { previous } = op;
    if (!previous?.is(If)) return `no 'scf.if' comes right before it`;
    if (previous.condition === op.condition) return { previous, branches: op.regions };
    const isOpposite = negatedBy(op.condition) === previous.condition || negatedBy(previous.condition) === op.condition;
    return isOpposite ? { previous, branches: op.regions.toReversed() } : 'the conditions differ';
  },
  rewrite({ previous, branches }, rw, op) {
    for (const [side, branch] of branches.entries()) {
      for (const result of previous.results)
        rw.replaceUses(result, yieldedBy(previous.regions[side])[result.index], (use) =>
          branch.contains(use.op.parentRegion),
        );
    }
    const merged = rw.recreate(previous, { results: typesOf([...previous.results, ...op.results]) });
    for (const [side, branch] of branches.entries()) appendBranch(rw, merged.regions[side], branch);
    rw.replace(previous, merged.results.slice(0, previous.results.length));
    return merged.results.slice(previous.results.length);
  },
});

const doesNothing = ({ first: block }: Region): boolean => block?.first === block?.last;

/** if c { if d { a } }  =>  if (c and d) { a } */
canonical('merge-nested-ifs', If, {
  match(op) {
    const { first: inner, last } = op.thenRegion.entry;
    if (!inner?.is(If) || inner.next !== last) return `it holds more than another 'scf.if'`;
    if (!doesNothing(op.elseRegion) || !doesNothing(inner.elseRegion)) return `an 'else' does something`;
    const agree = (value: Value, i: number): boolean =>
      value.op !== inner || yieldedBy(inner.elseRegion)[value.index] === yieldedBy(op.elseRegion)[i];
    return yieldedBy(op.thenRegion).every(agree) ? inner : `the two 'else' branches give different values`;
  },
  rewrite(inner, rw, op) {
    const outerYield = yieldedBy(op.thenRegion);
    const fallback = op.results.length > 0 ? yieldedBy(op.elseRegion) : NONE;
    const condition = rw.emit(arith.AndI, { lhs: op.condition, rhs: inner.condition });
    // A value that does not come from the inner op depends on the outer condition alone.
    const selects = outerYield.map((trueValue, i) =>
      trueValue.op === inner
        ? undefined
        : rw.emit(arith.Select, { condition: op.condition, trueValue, falseValue: fallback[i] }),
    );
    const { terminator } = inner.thenRegion.entry;
    const yielded = outerYield.map((value) => (value.op === inner ? terminator.operands[value.index] : value));
    rw.modify(terminator, () => terminator.setOperands(yielded));
    const elseRegion =
      fallback.length > 0 ? rw.region(NONE, () => rw.create(Yield, { operands: fallback })) : undefined;
    const merged = rw.create(If, {
      condition,
      results: typesOf(op.results),
      thenRegion: takeRegion(inner.thenRegion),
      elseRegion,
    });
    return merged.results.map((result, i) => selects[i] ?? result);
  },
});
