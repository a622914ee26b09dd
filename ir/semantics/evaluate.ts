/** Calls an op's meaning on run-time values. The interpreter and the constant folder both come through here. */
import { whyNoElements } from '../attributes/dense.ts';
import type { Evaluated } from '../define/op-def.ts';
import { HandlesPoison, MovesBits, NoEffects } from '../define/traits.ts';
import type { Operation } from '../graph/operation.ts';
import { NaNBits } from '../numbers/floats.ts';
import { sameElements } from '../support/permutations.ts';
import { elementTypeOf, isMemRefType, isShapedType } from '../types/shaped.ts';
import { DYNAMIC } from '../types/sizes.ts';
import { FloatType, type Type } from '../types/type.ts';
import { Jump, type Machine } from './machine.ts';
import {
  asInt,
  fault,
  fitToType,
  Grid,
  giveUp,
  Poison,
  type RuntimeValue,
  runtimeValueOf,
  splatOfType,
} from './values.ts';

export function hasMeaning(op: Operation): boolean {
  const { scalar, evaluate, constant } = op.def.spec;
  return (scalar ?? evaluate ?? constant) !== undefined;
}

/** The op's results, given the values of its operands. */
export function evaluateOp(
  op: Operation,
  operands: readonly RuntimeValue[],
  machine: Machine,
): readonly RuntimeValue[] | Jump {
  const { scalar, evaluate, constant } = op.def.spec;
  if (evaluate) {
    const inputs = nameInputs(op, operands);
    if (!(inputs instanceof Poison)) return toList(evaluate(inputs, op, machine));
    if (!op.has(NoEffects) || op.results.length === 0) fault(`the outcome depends on ${inputs.description}`);
    return op.results.map((result) => splatOfType(result.type, inputs, machine.vscale));
  }
  if (scalar) return evaluateElementwise(op, operands);
  const value = constant && runtimeValueOf(constant(op), op.results[0].type, machine.vscale);
  return value === undefined
    ? giveUp(whyNoElements(constant?.(op)) ?? 'there is no rule for running this op')
    : [value];
}

export type Evaluator = (operands: readonly RuntimeValue[], machine: Machine) => readonly RuntimeValue[] | Jump;

/** `evaluateOp` for an op that runs many times on one machine: what does not depend on the operands is done once. */
export function evaluatorOf(op: Operation): Evaluator {
  const { scalar, evaluate, constant } = op.def.spec;
  if (scalar && !evaluate) {
    const rule = scalarRuleOf(op);
    const isShaped = op.operands.some(({ type }) => isShapedType(type));
    return isShaped ? (operands) => evaluateElementwise(op, operands, rule) : rule;
  }
  if (!constant) return (operands, machine) => evaluateOp(op, operands, machine);
  let known: readonly RuntimeValue[] | Jump | undefined;
  return (operands, machine) => {
    known ??= evaluateOp(op, operands, machine);
    return known;
  };
}

function toList(evaluated: Evaluated): readonly RuntimeValue[] | Jump {
  if (evaluated === undefined) return [];
  return evaluated instanceof Jump || isList(evaluated) ? evaluated : [evaluated];
}

const isList = (value: RuntimeValue | readonly RuntimeValue[]): value is readonly RuntimeValue[] =>
  Array.isArray(value);

/** The operands by name; or poison, if one that must be a number or a buffer is poison. */
function nameInputs(op: Operation, operands: readonly RuntimeValue[]): Record<string, unknown> | Poison {
  const inputs: Record<string, unknown> = {};
  const side = op.def.layout.operands;
  let start = 0;
  for (const slot of side.slots) {
    const end = start + side.sizeOf(op, slot.position);
    const takesNumbers = slot.constraint.isNumber || (slot.source?.constraint.isNumber && 'like' in slot.constraint);
    for (let i = start; i < end; i++) {
      const operand = operands[i];
      if (!(operand instanceof Poison)) continue;
      if (takesNumbers || (isMemRefType(op.operands[i].type) && slot.arity === 'one')) return operand;
    }
    if (slot.arity === 'mixed') {
      let next = start;
      inputs[slot.key] = slot
        .numbers(op)
        .map((number) => (number === DYNAMIC ? Number(asInt(operands[next++])) : number));
    } else if (slot.arity === 'variadic') {
      const group = operands.slice(start, end);
      inputs[slot.key] = takesNumbers ? group.map(withoutBits) : group;
    } else if (end === start) inputs[slot.key] = undefined;
    else inputs[slot.key] = takesNumbers ? withoutBits(operands[start]) : operands[start];
    start = end;
  }
  return inputs;
}

/** Literals for the usual names, since a store under a computed key costs more than most ops' arithmetic. */
export function inputNamer(keys: readonly string[]): (elements: readonly RuntimeValue[]) => Record<string, unknown> {
  if (keys.length === 2 && keys[0] === 'lhs' && keys[1] === 'rhs')
    return (elements) => ({ lhs: elements[0], rhs: elements[1] });
  if (keys.length === 1 && keys[0] === 'in') return (elements) => ({ in: elements[0] });
  return (elements) => {
    const inputs: Record<string, unknown> = {};
    for (let i = 0; i < elements.length; i++) inputs[keys[i]] = elements[i];
    return inputs;
  };
}

/** The value, with a plain NaN in the place of `NaNBits`. */
export const withoutBits = (value: RuntimeValue): RuntimeValue => (value instanceof NaNBits ? Number.NaN : value);

/** As on processors, a NaN that comes out of arithmetic has the sign and payload of one that went in. */
export function withNaNOf(operands: readonly RuntimeValue[], result: RuntimeValue, type: Type): RuntimeValue {
  if (!Number.isNaN(result) || !(type instanceof FloatType)) return result;
  return operands.find((operand) => operand instanceof NaNBits)?.quieted(type.format) ?? result;
}

/** An elementwise op's `scalar` rule as a function from one element of each operand to one of each result. */
export function scalarRuleOf(op: Operation): (elements: readonly RuntimeValue[]) => RuntimeValue[] {
  const { scalar } = op.def.spec;
  const { slots } = op.def.layout.operands;
  const types = op.results.map((result) => elementTypeOf(result.type));
  const spreadsPoison = !op.has(HandlesPoison);
  const name = inputNamer(slots.map(({ key }) => key));
  const movesBits = op.has(MovesBits);
  const apply = (elements: readonly RuntimeValue[]): RuntimeValue[] => {
    const outcome = scalar?.(name(elements), types[0], op) ?? giveUp('there is no rule for running this op');
    return isList(outcome) ? outcome.map((value, i) => fitToType(value, types[i])) : [fitToType(outcome, types[0])];
  };
  return (elements) => {
    let hasNaNBits = false;
    for (let i = 0; i < elements.length; i++) {
      if (typeof elements[i] !== 'object') continue;
      if (spreadsPoison && elements[i] instanceof Poison) return types.map(() => elements[i]);
      hasNaNBits ||= elements[i] instanceof NaNBits;
    }
    if (!hasNaNBits || movesBits) return apply(elements);
    return apply(elements.map(withoutBits)).map((result, i) => withNaNOf(elements, result, types[i]));
  };
}

/** Applies the `scalar` rule to each element. */
export function evaluateElementwise(
  op: Operation,
  operands: readonly RuntimeValue[],
  rule = scalarRuleOf(op),
): readonly RuntimeValue[] {
  const model = operands.find((operand) => operand instanceof Grid);
  if (!model) return rule(operands);
  for (const operand of operands) {
    if (operand instanceof Grid && !sameElements(operand.shape, model.shape)) {
      fault(`the operands have the shapes [${model.shape.join(', ')}] and [${operand.shape.join(', ')}]`);
    }
  }
  const elements = [...operands];
  const columns = operands.map((operand) => (operand instanceof Grid ? operand.data : undefined));
  const results = op.results.map((): RuntimeValue[] => []);
  for (let lane = 0, count = model.data.length; lane < count; lane++) {
    for (let i = 0; i < columns.length; i++) elements[i] = columns[i]?.[lane] ?? operands[i];
    const outcome = rule(elements);
    for (let i = 0; i < results.length; i++) results[i].push(outcome[i]);
  }
  return results.map((data) => new Grid(model.shape, data));
}
