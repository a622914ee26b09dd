/** All that is known about a loop before a factor is chosen, or why it must stay scalar. */
import * as scf from '../../dialects/scf/index.ts';
import { isSpeculatable, type Operation, type Value } from '../../ir/index.ts';
import { type Access, accessesOf, type Group, groupsOf, offsetBetween } from './accesses.ts';
import { asReduction, type LoopCycle, type LoopReduction } from './cycles.ts';
import { type Dependences, dependencesOf } from './dependences.ts';
import { Sequences } from './sequences.ts';
import { inputsOf, isLaneType, orderAfterSources, type Step, stepsOf } from './steps.ts';

export interface FloatRules {
  /** Sums and products may be reordered whatever their flags say. */
  readonly fastMath?: boolean;
  /** On vectors, `exp` and its kin will become inline code. */
  readonly inlineMath?: boolean;
}

export interface LoopAnalysis extends Dependences, FloatRules {
  readonly loop: scf.ForOp;
  readonly tripCount: number | undefined;
  /** In the order in which to emit them, without the load and the store of a reduction in memory. */
  readonly steps: readonly Step[];
  readonly sequences: Sequences;
  readonly accesses: ReadonlyMap<Operation, Access>;
  readonly groups: ReadonlyMap<Access, Group>;
  readonly reductions: readonly LoopReduction[];
  /** The carried values that do not depend on themselves: a lane gets the `next` of the lane before it. */
  readonly recurrences: readonly LoopCycle[];
  /** The value is the same in all iterations that run at once. */
  isUniform(value: Value): boolean;
}

/** The analyses take time in the square of this. */
const MOST_STEPS = 600;

/** `x = a[j]; ...; a[j] = y`, where `j` is invariant. */
function cyclesThroughMemory(accesses: readonly Access[]): LoopCycle[] {
  const fixed = accesses.filter(({ stride, op, guard }) => stride === 0 && !guard && op.parentOp?.def === scf.For);
  return fixed.flatMap((load, position) => {
    const store = fixed.slice(position + 1).find((other) => other.isStore && offsetBetween(load, other) === 0);
    return !load.isStore && store ? [{ arg: load.value, next: store.value, exit: store.op }] : [];
  });
}

function uniformity(
  loop: scf.ForOp,
  steps: readonly Step[],
  accesses: ReadonlyMap<Operation, Access>,
): (value: Value) => boolean {
  const found = new Set<Value>();
  const isUniform = (value: Value): boolean => found.has(value) || !loop.encloses(value);
  for (const { op, guard } of steps) {
    const alwaysRuns = !(accesses.get(op) ?? { guard }).guard || isSpeculatable(op);
    if (op.def !== scf.If && alwaysRuns && inputsOf(op).every(isUniform))
      for (const result of op.results) found.add(result);
  }
  return isUniform;
}

export function analyzeLoop(loop: scf.ForOp, { fastMath = false, inlineMath }: FloatRules): LoopAnalysis | string {
  if (loop.unsignedCmp) return 'its bounds are unsigned';
  const body = loop.body.entry;
  const odd = body.args.find(({ type }) => !isLaneType(type));
  if (odd) return `it carries ${odd.type}, which is no lane of a vector`;
  const allSteps = stepsOf(body);
  if (typeof allSteps === 'string') return allSteps;
  if (allSteps.length > MOST_STEPS) return `its body has more than ${MOST_STEPS} ops`;
  const sequences = new Sequences(loop);
  const accesses = accessesOf(allSteps, sequences);
  const inOrder = [...accesses.values()];

  const carried = scf.carriedBy(loop).filter(({ arg }) => !sequences.of(arg));
  const cycles = carried.map(({ arg, yielded }) => ({ arg, next: yielded.value, exit: body.terminator }));
  const reductions: LoopReduction[] = [];
  const recurrences: LoopCycle[] = [];
  for (const cycle of [...cycles, ...cyclesThroughMemory(inOrder)]) {
    const reduction = asReduction(cycle, fastMath);
    if (typeof reduction === 'string') return reduction;
    if (reduction) reductions.push(reduction);
    else if (cycle.exit === body.terminator) recurrences.push(cycle);
  }

  const dependences = dependencesOf(inOrder, ([load, store]) =>
    reductions.some(({ arg, exit }) => arg.op === load.op && exit === store.op),
  );
  if (typeof dependences === 'string') return dependences;
  const steps = orderAfterSources(
    allSteps.filter(({ op }) => !reductions.some(({ arg, exit }) => op === arg.op || op === exit)),
    new Map(recurrences.map(({ arg, next }) => [arg, next])),
  );
  if (typeof steps === 'string') return steps;
  const count = scf.tripCountOf(loop);
  return {
    ...dependences,
    inlineMath,
    loop,
    tripCount: count === undefined ? undefined : Number(count),
    steps,
    sequences,
    accesses,
    groups: groupsOf(inOrder),
    reductions,
    recurrences,
    isUniform: uniformity(loop, steps, accesses),
  };
}
