/** One vector iteration, as a plan lays it out. */
import * as scf from '../../dialects/scf/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import { type Builder, i1, isSpeculatable, range, similarOp, type Value } from '../../ir/index.ts';
import { isCheck } from '../lowering/verification/checks.ts';
import type { LoopAnalysis } from './analysis.ts';
import type { LoopReduction } from './cycles.ts';
import { emitConsecutive, emitGathered, emitInterleaved, indicesAt } from './emit-accesses.ts';
import { Lanes, type Position } from './lanes.ts';
import type { Form, Plan } from './plan.ts';
import type { Step } from './steps.ts';

/** What goes from one vector iteration to the next, in the order of the analysis. */
export interface State {
  /** A vector of parts, or the scalar of an ordered reduction. */
  readonly parts: readonly Value[];
  /** The last vector of each recurrence. */
  readonly earlier: readonly Value[];
}

/** A copy of the op for one lane, which runs only if that lane of `mask` is set. */
function emitScalar(lanes: Lanes, { op }: Step, lane: number, mask?: Value): readonly Value[] {
  const { builder } = lanes;
  const access = lanes.analysis.accesses.get(op);
  const leading = access ? op.operands.slice(0, access.isStore ? 2 : 1) : op.operands;
  const operands = [
    ...leading.map((operand) => lanes.scalar(operand, lane)),
    ...(access ? indicesAt(lanes, access, lane) : []),
  ];
  const run = (): readonly Value[] => builder.insert(similarOp(op, operands)).results;
  if (!mask) return run();
  const zeros = (): Value[] => op.results.map(({ type }) => builder.constant(0, type));
  return scf.ifThenElse(builder, vector.extract(builder, mask, [lane]), run, op.results.length > 0 ? zeros : undefined)
    .results;
}

function emitWidened(lanes: Lanes, { op, guard }: Step): void {
  if (!op.is(scf.If)) {
    lanes.widen(op, () => lanes.mask(guard));
    return;
  }
  for (const result of op.results) {
    const [ifTrue, ifFalse] = op.regions.map((region) => lanes.get(scf.yieldedBy(region)[result.index]));
    lanes.set(result, lanes.where(lanes.get(op.condition), ifTrue, ifFalse));
  }
}

/** A check must pass in all lanes that run. */
function emitCheck(lanes: Lanes, { op, guard }: Step): void {
  const { builder } = lanes;
  const [passes, mask] = [lanes.get(op.operands[0]), lanes.mask(guard)];
  const counted = mask ? lanes.where(mask, passes, builder.constant(1, passes.type)) : passes;
  builder.insert(similarOp(op, [builder.emit(vector.Reduction, { kind: 'and', vector: counted, dest: i1 })]));
}

function emitStep(lanes: Lanes, plain: Step, form: Form): void {
  const { op } = plain;
  const access = lanes.analysis.accesses.get(op);
  const step = access ?? plain;
  if (form === 'uniform' || form === 'scalarized') {
    const mask = form === 'scalarized' && !isSpeculatable(op) ? lanes.mask(step.guard) : undefined;
    // Of the stores to one place, the last counts.
    const wanted = form === 'scalarized' ? range(lanes.dim.min) : [access?.isStore ? lanes.dim.min - 1 : 0];
    const copies = wanted.map((lane) => emitScalar(lanes, step, lane, mask));
    for (const result of op.results)
      lanes.scalars.set(
        result,
        copies.map((copy) => copy[result.index]),
      );
  } else if (isCheck(op)) emitCheck(lanes, step);
  else if (!access) emitWidened(lanes, step);
  else if (form === 'interleaved') emitInterleaved(lanes, access);
  else if (form === 'gathered') emitGathered(lanes, access);
  else emitConsecutive(lanes, access, form === 'reversed');
}

function advance(lanes: Lanes, { next, orderedTerm }: LoopReduction, part: Value): Value {
  const { builder } = lanes;
  const mask = lanes.mask(undefined);
  if (!orderedTerm) return lanes.where(mask, lanes.get(next), part);
  const terms = lanes.get(orderedTerm);
  const kept = mask ? lanes.where(mask, terms, builder.constant(-0, terms.type)) : terms;
  return builder.emit(vector.Reduction, { kind: 'add', vector: kept, acc: part, dest: part.type });
}

export function emitIteration(
  builder: Builder,
  analysis: LoopAnalysis,
  plan: Plan,
  position: Position,
  state: State,
): State {
  const { reductions, recurrences, steps, loop } = analysis;
  const earlier = new Map(recurrences.map((cycle, i) => [cycle, state.earlier[i]]));
  const lanes = new Lanes(builder, analysis, plan, position, earlier);
  for (const [i, { arg }] of reductions.entries()) lanes.set(arg, state.parts[i]);
  for (const step of steps) {
    const form = plan.forms.get(step.op);
    builder.loc = step.op.loc;
    if (form) emitStep(lanes, step, form);
  }
  builder.loc = loop.loc;
  return {
    parts: reductions.map((reduction, i) => advance(lanes, reduction, state.parts[i])),
    earlier: recurrences.map(({ next }) => lanes.get(next)),
  };
}
