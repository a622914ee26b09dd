/** For one factor: the cheapest form of each op, and what an iteration then costs. */
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { type Dim, isSpeculatable, type Operation, type Value } from '../../ir/index.ts';
import { isCheck } from '../lowering/verification/checks.ts';
import type { Costs } from '../target/costs.ts';
import type { Target } from '../target/target.ts';
import { type Access, type Group, hasDenseRows } from './accesses.ts';
import type { LoopAnalysis } from './analysis.ts';
import { constantStride } from './sequences.ts';
import { conditionsOf, type Guard, inputsOf, type Step } from './steps.ts';
import { costOfWork, IntDivision, widestBits } from './work.ts';

/** `uniform` is one scalar op for all lanes, and `scalarized` one for each. A scatter counts as `gathered`. */
export type Form = 'uniform' | 'widened' | 'reversed' | 'interleaved' | 'gathered' | 'scalarized';

export interface Plan {
  readonly lanes: Dim;
  /** A masked store is so slow that it pays to look first whether all lanes, or none, are set. */
  readonly avoidsMaskedStores: boolean;
  /** An op with no entry is not emitted. */
  readonly forms: ReadonlyMap<Operation, Form>;
  /** Of one iteration. Infinite if some op has no form. */
  readonly cost: number;
  /** The vector registers that hold invariants, and the most that other values take at once. */
  readonly registers: { readonly fixed: number; readonly live: number };
}

interface Option {
  readonly form: Form;
  /** Without the cost of getting its inputs. */
  readonly cost: number;
  readonly inputs: readonly Value[];
}

const IMPOSSIBLE = Number.POSITIVE_INFINITY;
/** Each branch is taken to run half of the time. */
const probabilityOf = (guard: Guard | undefined): number => 0.5 ** conditionsOf(guard).length;
const sum = (costs: readonly number[]): number => costs.reduce((total, cost) => total + cost, 0);
/** A store has reached the cache after about this many vector iterations. */
const STORE_WINDOW = 8;

function scalarCostOf({ accesses }: LoopAnalysis, op: Operation, costs: Costs): number {
  const access = accesses.get(op);
  if (access) return access.isStore ? costs.store : costs.load;
  return op.def === scf.If || isCheck(op) ? costs.branch : costOfWork(op, costs).scalar;
}

/** No iteration is quicker than the sum that it adds to the last one's. */
function leastCost({ reductions }: LoopAnalysis, costs: Costs): number {
  return reductions.some(({ orderedTerm }) => orderedTerm) ? costs.sumLatency : 0;
}

/** One iteration of the loop as it is. Arithmetic on the counter is taken to vanish into addresses. */
export function scalarCost(analysis: LoopAnalysis, { costs }: Target): number {
  const isFree = ({ op }: Step): boolean => op.results.length === 1 && !!analysis.sequences.of(op.results[0]);
  const steps = analysis.steps.filter((step) => !isFree(step));
  const work = sum(steps.map(({ op, guard }) => scalarCostOf(analysis, op, costs) * probabilityOf(guard)));
  return Math.max(costs.iteration + work, leastCost(analysis, costs));
}

/** Goes through the body backwards, so that it knows of each value whether a vector or scalars are wanted. */
class Planner {
  private readonly costs: Costs;
  /** The number of lanes to tune for. */
  private readonly count: number;
  private readonly forms = new Map<Operation, Form>();
  private readonly wantedAsVector = new Set<Value>();
  private readonly wantedAsScalars = new Set<Value>();
  private readonly masks = new Set<Guard>();

  constructor(
    private readonly analysis: LoopAnalysis,
    private readonly target: Target,
    private readonly lanes: Dim,
    private readonly isTail: boolean,
  ) {
    this.costs = target.costs;
    this.count = lanes.sizeAt(target.expectedVscale);
  }

  private registersFor(bits: number): number {
    return Math.ceil((this.lanes.min * bits) / this.target.vectorBits);
  }

  private registersOf({ type }: Value): number {
    return this.registersFor(arith.widthOf(type));
  }

  /** Ops on single lanes cannot be written out for a scalable vector. */
  private perLane(cost: number): number {
    return this.lanes.scalable ? IMPOSSIBLE : this.count * cost;
  }

  private isMasked({ guard }: Step): boolean {
    return this.isTail || guard !== undefined;
  }

  /** What it would add to have each lane of an input as a scalar. */
  private costOfExtracting(value: Value): number {
    const { analysis, costs } = this;
    if (analysis.isUniform(value) || analysis.sequences.of(value) || this.wantedAsScalars.has(value)) return 0;
    const { op } = value;
    const load = op && analysis.accesses.get(op);
    const isScalar = load
      ? load.stride === undefined
      : op && op.def !== scf.If && !costOfWork(op, costs, analysis.inlineMath).vector;
    // A load that nothing else needs can be done lane by lane instead.
    const once = load && !this.isMasked(load) && value.hasOneUse ? Math.min(costs.load, costs.extract) : costs.extract;
    return isScalar ? 0 : this.count * once;
  }

  private scalarized(step: Step, inputs: readonly Value[], isPredicated: boolean): Option {
    const { costs } = this;
    const once = scalarCostOf(this.analysis, step.op, costs);
    const cost = isPredicated ? costs.extract + costs.branch + once * probabilityOf(step.guard) : once;
    return { form: 'scalarized', cost: this.perLane(cost), inputs };
  }

  private optionsForOp(step: Step): Option[] {
    const { op } = step;
    const inputs = inputsOf(op);
    if (op.def === scf.If)
      return [{ form: 'widened', cost: sum(op.results.map((own) => this.registersOf(own))), inputs }];
    if (isCheck(op))
      return [
        {
          form: !step.guard && this.analysis.isUniform(inputs[0]) ? 'uniform' : 'widened',
          cost: this.costs.branch,
          inputs,
        },
      ];
    const { scalar, vector = IMPOSSIBLE } = costOfWork(op, this.costs, this.analysis.inlineMath);
    if (this.analysis.isUniform(op.results[0])) return [{ form: 'uniform', cost: scalar, inputs }];
    const mayFault = this.isMasked(step) && !isSpeculatable(op);
    // A division is made safe by a select of its divisor.
    const safety = mayFault ? (op.is(IntDivision) ? 1 : IMPOSSIBLE) : 0;
    const cost = (vector + safety) * this.registersFor(widestBits(op));
    return [{ form: 'widened', cost, inputs }, this.scalarized(step, inputs, mayFault)];
  }

  /** One member's share. Each register of each member takes about a shuffle for each register that it draws on. */
  private costInGroup({ members, stride, leader }: Group): number {
    const { costs } = this;
    const moves = (stride * (leader.isStore ? costs.store : costs.load)) / members.size;
    return this.registersOf(leader.value) * (moves + Math.min(stride - 1, this.count) * costs.shuffle);
  }

  private optionsForAccess(access: Access): Option[] {
    const { costs, lanes, analysis } = this;
    const { isStore, stride, value, buffer, subscripts } = access;
    const isMasked = this.isMasked(access);
    const computed = access.indices.filter((_, dim) => !subscripts[dim]);
    const inputs = isStore ? [value, ...computed] : computed;
    if (!isStore && analysis.isUniform(value)) return [{ form: 'uniform', cost: costs.load, inputs }];
    const options: Option[] = [];
    const plain = isStore ? costs.store : costs.load;
    const canMask = arith.widthOf(value.type) >= costs.leastMaskedBits;
    const masked = (canMask ? (isStore ? costs.maskedStore : costs.maskedLoad) : undefined) ?? IMPOSSIBLE;
    const registers = this.registersOf(value);
    const whole = registers * (isMasked ? masked : plain);
    if (stride === 1 && hasDenseRows(buffer)) options.push({ form: 'widened', cost: whole, inputs });
    if (stride === -1 && hasDenseRows(buffer) && !lanes.scalable)
      options.push({ form: 'reversed', cost: whole + registers * costs.shuffle * (isMasked ? 2 : 1), inputs });
    if (stride === 0 && isStore && !isMasked && !lanes.scalable)
      options.push({ form: 'uniform', cost: plain + costs.extract, inputs });
    const group = isMasked || lanes.scalable ? undefined : analysis.groups.get(access);
    // The members of a group share one form, which the last of them picks.
    const picked = group && [...group.members.keys()].map(({ op }) => this.forms.get(op)).find(Boolean);
    if (group && (!picked || picked === 'interleaved'))
      options.push({ form: 'interleaved', cost: this.costInGroup(group), inputs });
    if (picked === 'interleaved') return options;
    const movesInRow = subscripts.slice(0, -1).every((subscript) => subscript && constantStride(subscript) === 0n);
    const perLane = arith.widthOf(value.type) >= 32 ? (isStore ? costs.scatter : costs.gather) : undefined;
    if (perLane && subscripts.length > 0 && (movesInRow || hasDenseRows(buffer)))
      options.push({ form: 'gathered', cost: this.count * perLane, inputs });
    return [...options, this.scalarized(access, inputs, isMasked)];
  }

  /** What it costs to give the users of a value the form that they want. */
  private costOfHandingOver(value: Value, form: Form): number {
    const wantsVector = this.wantedAsVector.has(value);
    if (form === 'uniform') return wantsVector ? this.costs.broadcast : 0;
    if (form === 'scalarized') return wantsVector ? this.perLane(this.costs.insert) : 0;
    return this.wantedAsScalars.has(value) ? this.perLane(this.costs.extract) : 0;
  }

  /** Gives the cost. */
  private planStep(plain: Step): number {
    const { op } = plain;
    const access = this.analysis.accesses.get(op);
    const step = access ?? plain;
    const isWanted = (value: Value): boolean =>
      !this.analysis.sequences.of(value) && (this.wantedAsVector.has(value) || this.wantedAsScalars.has(value));
    if (!access && !isCheck(op) && !op.results.some(isWanted)) return 0;
    const own = ({ form, cost }: Option): number =>
      cost + sum(op.results.map((value) => this.costOfHandingOver(value, form)));
    // Extracts weigh on the choice here, and go into the total where their value is made.
    const weighed = (option: Option): number =>
      own(option) +
      (option.form === 'scalarized' ? sum(option.inputs.map((input) => this.costOfExtracting(input))) : 0);
    const options = access ? this.optionsForAccess(access) : this.optionsForOp(step);
    const best = options.reduce((least, option) => (weighed(option) < weighed(least) ? option : least));
    this.forms.set(op, best.form);
    const takesScalars = best.form === 'scalarized' || (best.form === 'uniform' && !access?.isStore);
    for (const input of best.inputs) (takesScalars ? this.wantedAsScalars : this.wantedAsVector).add(input);
    if (access || (op.def !== scf.If && !isSpeculatable(op))) {
      for (let { guard } = step; guard; guard = guard.outer) {
        this.masks.add(guard);
        this.wantedAsVector.add(guard.condition);
      }
    }
    return own(best);
  }

  private countRegisters(): Plan['registers'] {
    const { loop, steps, reductions, recurrences } = this.analysis;
    const live = new Set([...reductions, ...recurrences].map(({ next }) => next));
    let most = 0;
    for (const { op, guard } of steps.toReversed()) {
      if (!this.forms.has(op)) continue;
      for (const result of op.results) live.delete(result);
      for (const input of [...inputsOf(op), ...conditionsOf(guard)])
        if (this.wantedAsVector.has(input) && loop.encloses(input)) live.add(input);
      most = Math.max(most, sum([...live].map((value) => this.registersOf(value))));
    }
    return { fixed: [...this.wantedAsVector].filter((value) => !loop.encloses(value)).length, live: Math.max(most, 1) };
  }

  /** The cost of all that is no step: sequences, masks, and what goes from one iteration to the next. */
  private costOfOverheads(): number {
    const { analysis, costs, count } = this;
    const isSequence = (value: Value): boolean => analysis.loop.encloses(value) && !!analysis.sequences.of(value);
    const stalls = analysis.reloadDistances.some(
      (distance) => distance % count !== 0 && distance < STORE_WINDOW * count,
    );
    return sum([
      costs.iteration,
      ...[...this.wantedAsVector].filter(isSequence).map((value) => costs.broadcast + this.registersOf(value)),
      [...this.wantedAsScalars].filter(isSequence).length * count,
      [...this.masks].filter(({ isElse, outer }) => isElse || outer || this.isTail).length,
      this.isTail ? costs.broadcast + costs.branch + this.registersFor(32) * (1 + analysis.reductions.length) : 0,
      ...analysis.recurrences.map(
        ({ arg }) => this.registersOf(arg) * costs.shuffle + this.costOfHandingOver(arg, 'widened'),
      ),
      ...analysis.reductions.map(({ orderedTerm }) =>
        orderedTerm ? count * (costs.extract + costs.work.simple.scalar) : 0,
      ),
      stalls ? costs.forwardingStall : 0,
    ]);
  }

  plan(): Plan {
    const { analysis, lanes, isTail, forms, costs } = this;
    for (const { next, orderedTerm } of analysis.reductions) this.wantedAsVector.add(orderedTerm ?? next);
    for (const { next } of analysis.recurrences) this.wantedAsVector.add(next);
    const work = sum(analysis.steps.toReversed().map((step) => this.planStep(step))) + this.costOfOverheads();
    const registers = this.countRegisters();
    const spills = Math.max(0, registers.live - this.target.vectorRegisters) * (costs.load + costs.store);
    // A recurrence needs a shuffle, and its last lane.
    const isPossible = analysis.recurrences.length === 0 || !(lanes.scalable || isTail);
    const cost = isPossible ? Math.max(work + spills, this.count * leastCost(analysis, costs)) : IMPOSSIBLE;
    return {
      lanes,
      forms,
      registers,
      cost,
      avoidsMaskedStores: !isTail && (costs.maskedStore ?? 0) > 2 * (costs.branch + costs.store),
    };
  }
}

/** In a tail, every op runs under a mask of the iterations that are left. */
export function planFor(analysis: LoopAnalysis, target: Target, lanes: Dim, isTail = false): Plan {
  return new Planner(analysis, target, lanes, isTail).plan();
}
