/** A loop's body as a straight list of ops, each with the condition under which it runs. */
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  anyOp,
  type Block,
  bf16,
  f16,
  f32,
  f64,
  i1,
  isEffectFree,
  isIntType,
  type Operation,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { isCheck } from '../lowering/verification/checks.ts';

export const MemoryOp = anyOp(memref.Load, memref.Store);

/** One branch of an `scf.if`, within the branch `outer`. */
export interface Guard {
  readonly condition: Value;
  readonly isElse: boolean;
  readonly outer: Guard | undefined;
}

/** An `scf.if` comes after the steps of its branches, and stands for the choice between their results. */
export interface Step {
  readonly op: Operation;
  readonly guard: Guard | undefined;
}

export const conditionsOf = (guard: Guard | undefined): Value[] =>
  guard ? [guard.condition, ...conditionsOf(guard.outer)] : [];

/** The values that an op's results are made from. */
export function inputsOf(op: Operation): readonly Value[] {
  return [...op.operands, ...op.regions.flatMap((region) => (region.isEmpty ? [] : scf.yieldedBy(region)))];
}

export function describeOp({ name, loc: { position } }: Operation): string {
  return `'${name}'${position ? ` on line ${position.line}` : ''}`;
}

export function isLaneType(type: Type): boolean {
  return isIntType(type) ? [1, 8, 16, 32, 64].includes(type.width) : [f16, bf16, f32, f64].some((own) => own === type);
}

function whyNoStep(op: Operation): string | undefined {
  if (op.is(MemoryOp)) {
    const { element, strided } = op.memref.type;
    if (!isLaneType(element) || element === i1) return `moves ${element}, of which no vectors are loaded or stored`;
    return strided && !strided.strides.includes(0) ? undefined : 'works on a buffer with an irregular layout';
  }
  if (isCheck(op)) return undefined;
  if (op.def !== scf.If && (op.regions.length > 0 || !isEffectFree(op))) return 'has no vector form';
  const odd = [...op.operands, ...op.results].find(({ type }) => !isLaneType(type));
  return odd && `works on ${odd.type}, which is no lane of a vector`;
}

export function stepsOf(block: Block, guard?: Guard): Step[] | string {
  const steps: Step[] = [];
  for (const op of block.bodyOps) {
    const problem = whyNoStep(op);
    if (problem) return `${describeOp(op)} ${problem}`;
    for (const [position, { first }] of op.regions.entries()) {
      const inner = first ? stepsOf(first, { condition: op.operands[0], isElse: position > 0, outer: guard }) : [];
      if (typeof inner === 'string') return inner;
      steps.push(...inner);
    }
    steps.push({ op, guard });
  }
  return steps;
}

const keepsOrder = ({ op }: Step): boolean => op.is(MemoryOp) || isCheck(op);

/**
 * Delays the users of a value from the last iteration until this iteration has made its own, since their lanes come
 * from both. `earlier` maps the one to the other. Accesses and their checks keep their order.
 */
export function orderAfterSources(steps: readonly Step[], earlier: ReadonlyMap<Value, Value>): Step[] | string {
  const missing = new Set([...earlier.keys(), ...steps.flatMap(({ op }) => op.results)]);
  const isReady = ({ op, guard }: Step): boolean =>
    ![...inputsOf(op), ...conditionsOf(guard)].some((value) => missing.has(value));
  const [ordered, waiting]: Step[][] = [[], [...steps]];
  while (waiting.length > 0 || missing.size > 0) {
    const shifted = [...earlier].find(([arg, source]) => missing.has(arg) && !missing.has(source));
    if (shifted) {
      missing.delete(shifted[0]);
      continue;
    }
    const nextAccess = waiting.find(keepsOrder);
    const position = waiting.findIndex((step) => (step === nextAccess || !keepsOrder(step)) && isReady(step));
    if (position < 0) return 'a carried value is no induction or reduction, and is needed to compute its successor';
    const [step] = waiting.splice(position, 1);
    ordered.push(step);
    for (const result of step.op.results) missing.delete(result);
  }
  return ordered;
}
