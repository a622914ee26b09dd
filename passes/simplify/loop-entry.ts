/** Does a loop run at least once? Only then may an op that can fault move out of it. */
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { type Builder, before, Loop, type Operation, type Rewriter, type Value } from '../../ir/index.ts';
import { provably } from '../analysis/value-bounds/index.ts';

const entryPredicate = (loop: scf.ForOp): 'ult' | 'slt' => (loop.unsignedCmp ? 'ult' : 'slt');

export function buildEntryTest(builder: Builder, loop: scf.ForOp, [lhs, rhs] = loop.operands): Value {
  return builder.emit(arith.CmpI, { predicate: entryPredicate(loop), lhs, rhs });
}

/** `inner` runs only if the bounds of `loop` are in order: it stands in a loop with those bounds, or under their test. */
function standsUnderEntryTest(inner: Operation, loop: scf.ForOp): boolean {
  const outer = inner.parentOp;
  if (!outer) return false;
  const isEntryTest = (predicate: string, [lhs, rhs]: readonly Value[]): boolean =>
    predicate === entryPredicate(loop) && lhs === loop.lowerBound && rhs === loop.upperBound;
  if (outer.is(scf.For) && isEntryTest(entryPredicate(outer), outer.operands)) return true;
  const test =
    outer.is(scf.If) && inner.parentRegion === outer.thenRegion ? outer.condition.producer(arith.CmpI) : undefined;
  return (test !== undefined && isEntryTest(test.predicate, test.operands)) || standsUnderEntryTest(outer, loop);
}

export function isEntered(loop: Operation): boolean {
  const count = Loop.of(loop)?.tripCount;
  if (count !== undefined || !loop.is(scf.For)) return (count ?? 0n) > 0n;
  return standsUnderEntryTest(loop, loop) || (!loop.unsignedCmp && provably(loop.lowerBound, '<', loop.upperBound));
}

/** for i = a to b  =>  if a < b { for i = a to b }, unless the loop is known to run */
export function guardEntry(rewriter: Rewriter, loop: scf.ForOp): void {
  if (isEntered(loop)) return;
  const guard = rewriter.at(before(loop), () =>
    scf.ifThenElse(
      rewriter,
      buildEntryTest(rewriter, loop),
      () => loop.initArgs,
      loop.results.length > 0 ? () => loop.initArgs : undefined,
    ),
  );
  for (const [i, result] of loop.results.entries()) rewriter.replaceUses(result, guard.results[i]);
  const exit = guard.thenRegion.entry.terminator;
  rewriter.move(loop, before(exit));
  rewriter.modify(exit, () => exit.setOperands(loop.results));
}
