/** Picks the factor, the interleave count and the kind of tail. */
import * as arith from '../../dialects/arith/index.ts';
import { Dim } from '../../ir/index.ts';
import type { Target } from '../target/target.ts';
import type { FloatRules, LoopAnalysis } from './analysis.ts';
import { type Plan, planFor, scalarCost } from './plan.ts';

export interface VectorizeOptions extends FloatRules {
  readonly target: Target;
  /** These three overrule the cost model, but never a dependence. */
  readonly factor?: Dim;
  readonly interleave?: number;
  readonly tail?: 'auto' | 'masked' | 'scalar';
}

export interface Choice {
  readonly plan: Plan;
  readonly interleave: number;
  /** Undefined if the scalar loop does what is left. */
  readonly tail: Plan | undefined;
  /** One sentence on what was chosen, with the costs. */
  readonly summary: string;
}

interface Candidate extends Omit<Choice, 'interleave' | 'summary'> {
  readonly costPerLane: number;
}

/** Copies of a body that costs more than this save nothing on the loop's own overhead. */
const SMALL_BODY = 24;
const COST_OF_CHECK = 3;
/** The tables are too coarse to tell costs apart that are closer than this. It is a tie, which scalar code wins. */
const TIE = 0.85;

const powerOfTwoBelow = (limit: number): number => 2 ** Math.floor(Math.log2(Math.max(1, limit)));

/** Each power of two up to what fills a register with the widest type that is loaded, stored or carried. */
function factorsFor({ accesses, reductions, recurrences }: LoopAnalysis, target: Target): Dim[] {
  const values = [
    ...[...accesses.values()].map(({ value }) => value),
    ...[...reductions, ...recurrences].map(({ arg }) => arg),
  ];
  const widest = Math.max(8, ...values.map(({ type }) => arith.widthOf(type)));
  const sizes = [2, 4, 8, 16, 32, 64].filter((size) => size * widest <= target.vectorBits);
  return (target.scalable ? [false, true] : [false]).flatMap((scalable) =>
    sizes.map((size) => Dim.get(size, scalable)),
  );
}

function evaluate(analysis: LoopAnalysis, options: VectorizeOptions, lanes: Dim, scalar: number): Candidate {
  const { target, tail: wanted = 'auto' } = options;
  const { tripCount, reductions, checks } = analysis;
  const count = lanes.sizeAt(target.expectedVscale);
  const plan = planFor(analysis, target, lanes);
  const left = tripCount === undefined ? (count - 1) / 2 : tripCount % count;
  const hasTail = left > 0 || lanes.scalable;
  const masked = hasTail && wanted !== 'scalar' ? planFor(analysis, target, lanes, true) : undefined;
  const tail =
    masked && masked.cost < (wanted === 'masked' ? Number.POSITIVE_INFINITY : left * scalar) ? masked : undefined;
  if (!tripCount || !Number.isFinite(plan.cost)) return { plan, tail, costPerLane: plan.cost / count };
  const once = checks.length * COST_OF_CHECK + reductions.length * Math.log2(count) * (target.costs.shuffle + 1);
  const total = once + Math.floor(tripCount / count) * plan.cost + (tail?.cost ?? left * scalar);
  return { plan, tail, costPerLane: total / tripCount };
}

/** As many copies as the registers hold: to hide the latency of a reduction, or the overhead of a small loop. */
function interleaveFor({ reductions, tripCount, maxLanes }: LoopAnalysis, plan: Plan, target: Target): number {
  const { fixed, live } = plan.registers;
  const hidesLatency = reductions.some(({ orderedTerm }) => !orderedTerm);
  const iterations =
    Math.min(tripCount ?? Number.POSITIVE_INFINITY, maxLanes) / plan.lanes.sizeAt(target.expectedVscale);
  return powerOfTwoBelow(
    Math.min(
      target.costs.maxInterleave,
      (target.vectorRegisters - fixed) / live,
      iterations / 2,
      (SMALL_BODY * (hidesLatency ? 4 : 1)) / plan.cost,
    ),
  );
}

const spellCost = (cost: number): string => (Number.isFinite(cost) ? cost.toFixed(2) : 'impossible');

export function choose(analysis: LoopAnalysis, options: VectorizeOptions): Choice | string {
  const { target, factor } = options;
  const { maxLanes, checks } = analysis;
  // No bound on vscale is known.
  const isSafe = (lanes: Dim): boolean => (lanes.fixed ?? Number.POSITIVE_INFINITY) <= maxLanes;
  if (factor && !isSafe(factor)) return `a dependence allows no more than ${maxLanes} lanes`;
  const scalar = scalarCost(analysis, target);
  const factors = factor ? [factor] : factorsFor(analysis, target).filter(isSafe);
  const candidates = factors.map((lanes) => evaluate(analysis, options, lanes, scalar));
  const rows = candidates.map(({ plan, costPerLane }) => `${plan.lanes}: ${spellCost(costPerLane)}`);
  const table = `cost per lane by factor: ${[`1: ${spellCost(scalar)}`, ...rows].join(', ')}`;
  // Of two factors at one cost, the later and wider one takes fewer instructions.
  const [best] = candidates
    .filter(({ costPerLane }) => costPerLane < (factor ? Number.POSITIVE_INFINITY : TIE * scalar))
    .reverse()
    .sort((a, b) => a.costPerLane - b.costPerLane);
  if (!best) return `${factor ? 'an op has no form at that factor' : 'no factor is clearly cheaper'}; ${table}`;
  const { plan, tail } = best;
  const interleave = options.interleave || interleaveFor(analysis, plan, target);
  const accessForms = [...analysis.accesses.keys()].flatMap((op) => plan.forms.get(op) ?? []);
  const summary = [
    `factor ${plan.lanes}, interleave ${interleave}, ${tail ? 'masked' : 'scalar'} tail`,
    ...(accessForms.length > 0 ? [`accesses: ${accessForms.join(', ')}`] : []),
    ...(checks.length > 0 ? [`overlap checks: ${checks.length}`] : []),
    table,
  ].join('; ');
  return { plan, tail, interleave, summary };
}
