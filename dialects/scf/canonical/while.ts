import {
  applyPermutation,
  canonical,
  endOf,
  IntegerAttr,
  i1,
  isIdentityPermutation,
  isPermutation,
  NONE,
  sameElements,
  startOf,
  typesOf,
  type Value,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { If } from '../if.ts';
import { conditionOf, While, type WhileOp } from '../while.ts';
import { yieldedBy } from '../yield.ts';

/** The arguments of the second region that receive `value` from the first. */
function receiversOf(loop: WhileOp, value: Value): Value[] {
  const { args } = conditionOf(loop);
  return loop.after.args.filter((_, i) => args[i] === value);
}

/** condition(c) c;  do { ^bb(a): use(a) }  =>  use(true) */
canonical('know-condition-in-body', While, {
  match(op) {
    const known = receiversOf(op, conditionOf(op).condition).filter((arg) => !arg.isUnused);
    return known.length > 0 ? known : 'the body does not use the condition';
  },
  rewrite(args, rw) {
    const truth = rw.constant(-1n, i1);
    for (const arg of args) rw.replaceUses(arg, truth);
  },
});

/** condition(x < n) x;  do { ^bb(a): use(a < n) }  =>  use(true) */
canonical('know-comparison-in-body', While, {
  match(op) {
    const test = conditionOf(op).condition.producer(arith.CmpI);
    if (!test) return 'the condition is no comparison';
    const repeats = test.operands.flatMap((compared, side) =>
      receiversOf(op, compared).flatMap((arg) =>
        arg.users
          .filter((user) => user.is(arith.CmpI))
          .filter((user) => sameElements(user.operands, test.operands.with(side, arg))),
      ),
    );
    const decided = repeats.filter(
      ({ predicate }) => predicate === test.predicate || predicate === arith.NEGATED_PREDICATE[test.predicate],
    );
    return decided.length > 0 ? { test, decided } : 'the body does not repeat the comparison';
  },
  rewrite({ test, decided }, rw) {
    for (const repeat of decided)
      rw.replace(repeat, rw.constant(IntegerAttr.bool(repeat.predicate === test.predicate), i1));
  },
});

/** while (a, b) { condition(c) b, a }  =>  while (a, b) { condition(c) a, b }, with the body and the results reordered */
canonical('align-passed-arguments', While, {
  match(op) {
    const order = conditionOf(op).args.map((value) => (value.argumentOf === op.before.entry ? value.index : -1));
    const isShuffled = order.length === op.inits.length && isPermutation(order) && !isIdentityPermutation(order);
    return isShuffled ? order : 'it does not pass on its arguments in another order';
  },
  rewrite(order, rw, op) {
    rw.update(conditionOf(op), { args: op.before.args });
    const results = typesOf(op.inits);
    const body = rw.region(results);
    rw.inlineBlock(op.after.entry, endOf(body.entry), applyPermutation(body.args, order));
    return applyPermutation(rw.recreate(op, { results, after: body }).results, order);
  },
});

/** while { r = if c { a; yield x } else { yield y };  condition(c) r } do { b }  =>  while { condition(c) y } do { a; b } */
canonical('move-guarded-ops-into-body', While, {
  match(op) {
    const { previous: guard, condition } = conditionOf(op);
    if (!guard?.is(If) || guard.condition !== condition)
      return `no 'scf.if' on the same condition ends the first region`;
    const otherwise = guard.elseRegion.first;
    return otherwise?.first === otherwise?.last ? guard : `the 'else' does something`;
  },
  rewrite(guard, rw, op) {
    const test = conditionOf(op);
    const body = op.after.entry;
    const needed = guard.thenRegion.captures.filter((value) => value.block === op.before.entry);
    for (const value of needed) {
      const arg = body.addArgument(value.type, value.loc);
      rw.replaceUses(value, arg, (use) => guard.thenRegion.contains(use.op.parentRegion));
    }
    const computed = rw.inlineBody(guard.thenRegion.entry, startOf(body));
    for (const [i, value] of test.args.entries())
      if (value.op === guard) rw.replaceUses(body.args[i], computed[value.index]);
    rw.replace(guard, guard.results.length > 0 ? yieldedBy(guard.elseRegion) : NONE);
    rw.update(test, { args: [...test.args, ...needed] });
    return rw.recreate(op, { results: typesOf(test.args) }).results.slice(0, op.results.length);
  },
});
