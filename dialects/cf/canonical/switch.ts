import { canonical, constantInt, type Rewriter } from '../../../ir/index.ts';
import { forwardedPast, jumpTo, sameDestination } from '../forwarding.ts';
import { casesOf, defaultOf, destinationFor, Switch, type SwitchCase, type SwitchOp, switchArgs } from '../switch.ts';

function keepCases(cases: readonly SwitchCase[], rw: Rewriter, op: SwitchOp): void {
  rw.update(op, switchArgs(op.flag, defaultOf(op), cases));
}

/** The cases of `op` with none of these values, if that drops any. */
function casesWithout(op: SwitchOp, dropped: readonly SwitchCase[]): SwitchCase[] | undefined {
  const values = new Set(dropped.map(({ value }) => value));
  const kept = casesOf(op).filter(({ value }) => !values.has(value));
  return kept.length < op.caseDestinations.length ? kept : undefined;
}

/** The switch on the same flag that is the only way to `op`. */
function earlierSwitch(op: SwitchOp): SwitchOp | undefined {
  const earlier = op.block?.onlyBranch;
  return earlier !== op && earlier?.is(Switch) && earlier.flag === op.flag ? earlier : undefined;
}

/** switch x [default: ^a]  =>  br ^a */
canonical('take-only-default', Switch, {
  match: (op) => (op.caseValues ? 'it has cases' : defaultOf(op)),
  rewrite: jumpTo,
});

/** switch x [default: ^a, 1: ^a, 2: ^b]  =>  switch x [default: ^a, 2: ^b] */
canonical('drop-cases-like-default', Switch, {
  match(op) {
    // Of two cases with one value, the first counts.
    const effective = new Map(
      casesOf(op)
        .reverse()
        .map((item) => [item.value, item]),
    );
    return (
      casesWithout(
        op,
        [...effective.values()].filter((item) => sameDestination(item, defaultOf(op))),
      ) ?? 'no case does as the default does'
    );
  },
  rewrite: keepCases,
});

/** switch 2 [default: ^a, 2: ^b]  =>  br ^b */
canonical('take-constant-case', Switch, {
  match(op) {
    const flag = constantInt(op.flag);
    return flag === undefined ? 'the flag is not constant' : destinationFor(op, flag);
  },
  rewrite: jumpTo,
});

/** switch x [1: ^a];  ^a: br ^b  =>  switch x [1: ^b] */
canonical('skip-bare-case-jumps', Switch, {
  match(op) {
    const skips = [defaultOf(op), ...casesOf(op)].map(forwardedPast);
    return skips.some((skip) => skip) ? skips : 'every successor does more than jump on';
  },
  rewrite([fallback, ...skips], rw, op) {
    const cases = casesOf(op).map((item, i) => ({ ...item, ...skips[i] }));
    rw.update(op, switchArgs(op.flag, fallback ?? defaultOf(op), cases));
  },
});

/** switch x [1: ^a];  ^a: switch x [1: ^b]  =>  ^a: br ^b */
canonical('repeat-earlier-case', Switch, {
  match(op) {
    const earlier = earlierSwitch(op);
    const taken = earlier && casesOf(earlier).find(({ block }) => block === op.block);
    return taken ? destinationFor(op, taken.value) : 'the way here is no case of the same flag';
  },
  rewrite: jumpTo,
});

/** switch x [default: ^a, 1: ^b];  ^a: switch x [1: ^c, 2: ^d]  =>  ^a: switch x [2: ^d] */
canonical('drop-excluded-cases', Switch, {
  match(op) {
    const earlier = earlierSwitch(op);
    if (!earlier || earlier.defaultDestination !== op.block) return 'the way here is not the default of the same flag';
    return casesWithout(op, casesOf(earlier)) ?? 'no case was ruled out';
  },
  rewrite: keepCases,
});
