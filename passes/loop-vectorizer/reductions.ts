/** Carried values of which each lane can keep a part, to be combined after the loop. */
import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import { anyOp, FloatType, type Operation, type Value } from '../../ir/index.ts';
import { describeOp, inputsOf, type Step } from './steps.ts';

/** How a value gets from one iteration to the next: as an argument of the body, or through one element of a buffer. */
export interface Cycle {
  readonly arg: Value;
  readonly next: Value;
  /** The yield or the store that takes `next`. */
  readonly exit: Operation;
}

export interface Reduction extends Cycle {
  readonly kind: vector.CombiningKind;
  /** The ops from `arg` to `next`. */
  readonly chain: ReadonlySet<Operation>;
  /** Set if the order must be kept: each iteration then adds the lanes of this value to a scalar, one by one. */
  readonly orderedTerm?: Value;
}

/** The condition and the two options of a value that a select or an `scf.if` picks. */
function choiceOf({ op, index }: Value): readonly Value[] | undefined {
  if (op?.is(scf.If)) return [op.condition, ...op.regions.map((region) => scf.yieldedBy(region)[index])];
  return op?.def === arith.Select ? op.operands : undefined;
}

/** `x > acc ? x : acc` and its kin. */
function extremeKind({ arg, next }: Cycle): vector.CombiningKind | undefined {
  const [condition, ...options] = choiceOf(next) ?? [];
  const compare = condition?.producer(anyOp(arith.CmpI, arith.CmpF));
  if (!compare || !condition.hasOneUse || arg.uses.length !== 2 || !options.includes(arg)) return undefined;
  if (!compare.operands.every((operand) => options.includes(operand)) || compare.lhs === compare.rhs) return undefined;
  const [, family, direction] = /^([osu])([gl])[te]$/.exec(compare.predicate) ?? [];
  if (!family) return undefined;
  const extreme = (direction === 'g') === (options[0] === compare.lhs) ? 'max' : 'min';
  if (compare.def === arith.CmpI) return family === 's' ? `${extreme}si` : `${extreme}ui`;
  // A NaN that could take the accumulator's place would hide all that came before it.
  const skipsNaN = options[family === 'u' ? 0 : 1] === arg || arith.fastMathOf(compare).includes('nnan');
  return skipsNaN ? `${extreme}numf` : undefined;
}

/** How an op combines the part so far, which `isPart` tells, with something else. */
function combiningKind(op: Operation, isPart: (value: Value) => boolean): vector.CombiningKind | undefined {
  const parts = op.operands.filter(isPart);
  if (parts.length !== 1) return undefined;
  if (op.def === arith.SubI || op.def === arith.SubF) return isPart(op.operands[0]) ? 'add' : undefined;
  if (op.def === math.Fma) return isPart(op.operands[2]) ? 'add' : undefined;
  return vector.kindOfOp(op);
}

/** The one kind by which the chain combines, if it does nothing else but choose between parts. */
function kindOfChain(parts: ReadonlySet<Value>): vector.CombiningKind | undefined {
  const kinds = new Set<vector.CombiningKind | undefined>();
  for (const part of [...parts].slice(1)) {
    const choice = choiceOf(part);
    if (!choice) kinds.add(part.op && combiningKind(part.op, (value) => parts.has(value)));
    else if (parts.has(choice[0]) || !parts.has(choice[1]) || !parts.has(choice[2])) return undefined;
  }
  return kinds.size === 1 ? [...kinds][0] : undefined;
}

/** The values that depend on `arg`, starting with itself. */
export function dependentsOf(arg: Value, steps: readonly Step[]): Set<Value> {
  const parts = new Set([arg]);
  for (const { op } of steps) {
    for (const result of op.results)
      if ((choiceOf(result) ?? inputsOf(op)).some((input) => parts.has(input))) parts.add(result);
  }
  return parts;
}

/** Undefined if the cycle is no reduction; a string if it is one that may not be vectorized. */
export function asReduction(cycle: Cycle, steps: readonly Step[], mayReorder: boolean): Reduction | string | undefined {
  const { arg, next, exit } = cycle;
  const parts = dependentsOf(arg, steps);
  if (!parts.has(next)) return undefined;
  const chain = new Set([...parts].slice(1).flatMap((part) => part.op ?? []));
  const escapes = [...parts]
    .flatMap((part) => part.uses)
    .filter(({ op }) => {
      const user = op === exit || op.def !== scf.Yield ? op : op.parentOp;
      return !user || !chain.has(user);
    });
  // A part that decides a branch would decide for the other ops in it too.
  const steersOthers = steps.some(({ guard }) => guard && parts.has(guard.condition));
  if (escapes.length !== 1 || escapes[0].op !== exit || steersOthers) return undefined;
  const byChoice = parts.size === 3 ? extremeKind(cycle) : undefined;
  const kind = byChoice ?? kindOfChain(parts);
  if (!kind) return undefined;
  const isExact = !(arg.type instanceof FloatType) || !(byChoice || kind === 'add' || kind === 'mul');
  const flag = byChoice ? 'nsz' : 'reassoc';
  const strict = [...chain].find((op) => !op.is(anyOp(arith.Select, scf.If)) && !arith.fastMathOf(op).includes(flag));
  if (isExact || mayReorder || !strict) return { ...cycle, kind, chain };
  const isPlainSum = parts.size === 2 && strict.def === arith.AddF;
  if (isPlainSum) return { ...cycle, kind, chain, orderedTerm: strict.operands.find((operand) => operand !== arg) };
  return `${describeOp(strict)} reduces floats, and lacks the fast-math flag '${flag}' that would let their order change`;
}
