/** Canonical forms that follow from how values flow through an op's regions, whichever op it is. */
import {
  anyOp,
  canonical,
  memo,
  NONE,
  type Operation,
  RegionFlow,
  type Rewriter,
  similarOp,
  takeRegion,
  typesOf,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { ExecuteRegion } from '../execute-region.ts';
import { For } from '../for.ts';
import { If, IndexSwitch } from '../if.ts';
import { While } from '../while.ts';

const PASSES_VALUES = anyOp(ExecuteRegion, For, If, IndexSwitch, While);

/** After an op's own forms, which can do more with the same values. */
const benefit = 0;

/** For each result and region argument, the operands that may become it, in the order of the edges. */
type Flow = ReadonlyMap<Value, readonly Use[]>;

function flowOf(op: Operation): Flow | string {
  // Only a while loop can carry values that are none of its results.
  if (op.results.length === 0 && !op.is(While)) return 'it passes no values';
  const found = new Map<Value, Use[]>();
  for (const { sources, targets } of RegionFlow.of(op)?.edges() ?? NONE)
    for (const [i, target] of targets.entries()) memo(found, target, (): Use[] => []).push(sources[i]);
  return found;
}

/** The one value from outside the flow that can reach `target`, if there is only one. */
function soleOrigin(target: Value, flow: Flow): Value | undefined {
  const reached = new Set([target]);
  let origin: Value | undefined;
  for (const value of reached) {
    const sources = flow.get(value);
    if (!sources && origin) return undefined;
    if (sources) for (const source of sources) reached.add(source.value);
    else origin = value;
  }
  return origin;
}

function forward(pairs: readonly (readonly [from: Value, to: Value])[], rw: Rewriter): void {
  for (const [from, to] of pairs) rw.replaceUses(from, to);
}

/** r = for iter_args(a = x) { use(a); yield a };  use(r)  =>  use(x) in both places */
canonical('forward-invariant-values', PASSES_VALUES, {
  benefit,
  match(op) {
    const flow = flowOf(op);
    if (typeof flow === 'string') return flow;
    const pairs = [...flow.keys()].flatMap((target): [Value, Value][] => {
      const origin = target.isUnused ? undefined : soleOrigin(target, flow);
      return origin && !op.encloses(origin) ? [[target, origin]] : [];
    });
    return pairs.length > 0 ? pairs : 'no value that is used always comes from one place outside';
  },
  rewrite: forward,
});

/** r, s = if c { yield x, x } else { yield y, y };  use(s)  =>  use(r) */
canonical('share-duplicate-values', PASSES_VALUES, {
  benefit,
  match(op) {
    const flow = flowOf(op);
    if (typeof flow === 'string') return flow;
    const ids = new Map<object | undefined, number>();
    const idOf = (item: object | undefined): number => memo(ids, item, () => ids.size);
    const firsts = new Map<string, Value>();
    const pairs: [Value, Value][] = [];
    for (const [target, sources] of flow) {
      const key = [target.argumentOf, ...sources.map((use) => use.value)].map(idOf).join();
      const first = memo(firsts, key, () => target);
      if (first !== target && !target.isUnused) pairs.push([target, first]);
    }
    return pairs.length > 0 ? pairs : 'no value that is used repeats another';
  },
  rewrite: forward,
});

/** r, s = if c { yield x, y } else { yield z, w };  use(s)  =>  s = if c { yield y } else { yield w } */
canonical('drop-unused-values', PASSES_VALUES, {
  benefit,
  match(op) {
    const flow = flowOf(op);
    if (typeof flow === 'string') return flow;
    // One operand can become both an argument and a result, and then neither can go alone.
    const needed = new Set(
      [...flow].flatMap(([target, sources]): readonly Use[] => (target.isUnused ? NONE : sources)),
    );
    const dead = [...flow].filter(([, sources]) => !sources.some((use) => needed.has(use)));
    return dead.length > 0 ? new Map(dead) : 'every value is needed';
  },
  rewrite(dead, rw, op) {
    const deadUses = new Set([...dead.values()].flat());
    const liveOperands = (user: Operation): Value[] =>
      user.uses.filter((use) => !deadUses.has(use)).map((use) => use.value);
    for (const user of new Set([...deadUses].map((use) => use.op)))
      rw.modify(user, () => user.setOperands(liveOperands(user)));
    for (const region of op.regions) region.first?.eraseArguments((arg) => dead.has(arg));
    const kept = op.results.filter((result) => !dead.has(result));
    const slimmer = rw.insert(similarOp(op, op.operands, typesOf(kept), op.regions.map(takeRegion)));
    for (const [i, result] of kept.entries()) rw.replaceUses(result, slimmer.results[i]);
    rw.erase(op);
  },
});
