import { Attribute } from '../attributes/attribute.ts';
import { PoisonAttr } from '../attributes/builtin.ts';
import { DenseAttr, isLargeConstant, literalCount } from '../attributes/dense.ts';
import { DialectType } from '../define/parametric.ts';
import { Commutative, FoldsConstants, ReturnLike } from '../define/traits.ts';
import { Operation } from '../graph/operation.ts';
import { Value } from '../graph/value.ts';
import { type Evaluator, evaluateOp, evaluatorOf, scalarRuleOf } from '../semantics/evaluate.ts';
import { Jump, type Machine } from '../semantics/machine.ts';
import {
  constantOf,
  fault,
  isScalar,
  POISON,
  type RuntimeValue,
  runtimeValueOf,
  scalarIn,
  UndefinedBehavior,
} from '../semantics/values.ts';
import { memo } from '../support/interned.ts';
import { elementTypeOf, isShapedType, TensorType } from '../types/shaped.ts';
import { FloatType, type Type } from '../types/type.ts';
import { VectorType } from '../types/vector.ts';

/** Constants with more elements than this are folded only as splats. */
export const MOST_FOLDED_ELEMENTS = 1 << 20;

/** What each result simplifies to; or that the op was simplified in place; or nothing. Creates no ops. */
export function foldOp(op: Operation): readonly (Value | Attribute)[] | 'in place' | undefined {
  const { folds, spec } = op.def;
  if (spec.constant) return undefined;
  for (let i = 0; i < folds.length; i++) {
    const folded = folds[i](op);
    if (!folded) continue;
    if (folded instanceof Operation) return 'in place';
    const results = folded instanceof Value || folded instanceof Attribute ? [folded] : folded;
    if (!includesOwnResult(results, op)) return results;
  }
  const operands = op.has(FoldsConstants) ? constantOperandsOf(op) : undefined;
  const constants = operands && evaluateOnConstants(op, operands);
  if (constants) return constants;
  return op.has(Commutative) && moveConstantRight(op) ? 'in place' : undefined;
}

/** In unreachable code an op can be its own operand. */
function includesOwnResult(folded: readonly (Value | Attribute)[], op: Operation): boolean {
  for (let i = 0; i < folded.length; i++) {
    const item = folded[i];
    if (item instanceof Value && item.op === op) return true;
  }
  return false;
}

function constantOperandsOf({ operands }: Operation): Attribute[] | undefined {
  for (let i = 0; i < operands.length; i++) if (!operands[i].op?.def.spec.constant) return undefined;
  return operands.map((operand) => operand.constant).filter((constant) => constant !== undefined);
}

function moveConstantRight(op: Operation): boolean {
  const lhs = op.operands[0];
  const rhs = op.operands[1];
  if (op.operands.length !== 2 || !lhs.constant || rhs.constant) return false;
  op.uses[0].set(rhs);
  op.uses[1].set(lhs);
  return true;
}

const giveUp = (): never => fault('not known before the program runs');
/** Knows nothing: whatever an op asks of it is a fault. */
export const foldingMachine: Machine = {
  get vscale() {
    return giveUp();
  },
  valueOf: giveUp,
  run: giveUp,
  call: giveUp,
  allocate: giveUp,
  free: giveUp,
  allocationAt: giveUp,
  global: giveUp,
  setGlobal: giveUp,
  write: giveUp,
};

/** The op's results if its operands were these constants. An op that would fault, or make poison, is left as it is. */
export function evaluateOnConstants(op: Operation, operands: readonly Attribute[]): Attribute[] | undefined {
  if (op.operands.some(isBeyondDouble) || op.results.some(isBeyondDouble)) return undefined;
  try {
    const constants = (op.def.spec.scalar && evaluateSplats(op, operands)) ?? evaluateInFull(op, operands);
    const makesPoison = constants?.includes(PoisonAttr.instance) && !operands.includes(PoisonAttr.instance);
    if (makesPoison || !constants?.every((constant) => constant !== undefined)) return undefined;
    return op.def.spec.mayFold?.(op, operands, constants) === false ? undefined : constants;
  } catch (error) {
    if (error instanceof UndefinedBehavior) return undefined;
    throw error;
  }
}

/** Run-time floats are doubles, which would round these. */
function isBeyondDouble({ type }: Value): boolean {
  const element = elementTypeOf(type);
  return element instanceof FloatType && element.width > 64;
}

function evaluateSplats(op: Operation, operands: readonly Attribute[]): (Attribute | undefined)[] | undefined {
  const elements = operands.map((attr) => (attr instanceof PoisonAttr ? POISON : scalarIn(attr)));
  if (!elements.every((element) => element !== undefined)) return undefined;
  return scalarRuleOf(op)(elements).map((element, i) => splatConstant(element, op.results[i].type));
}

function splatConstant(element: RuntimeValue, type: Type): Attribute | undefined {
  if (!isScalar(element) || !isShapedType(type)) return constantOf(element, type);
  const isStatic = type instanceof VectorType || (type instanceof TensorType && type.isStatic);
  return isStatic ? DenseAttr.get(type, [element]) : undefined;
}

function isSmall(type: Type): boolean {
  if (type instanceof VectorType) return !type.isScalable && literalCount(type) <= MOST_FOLDED_ELEMENTS;
  return !isShapedType(type) || (type instanceof TensorType && type.isStatic && type.count <= MOST_FOLDED_ELEMENTS);
}

/** A constant of a dialect's type means what its op evaluates to, unless the type says. */
function valueOfConstant(attr: Attribute, { type, op }: Value): RuntimeValue | undefined {
  const isOwn = type instanceof DialectType && !type.def.spec.fromConstant && op?.def.spec.evaluate;
  if (!isOwn || op.operands.length > 0 || op.def.spec.constant?.(op) !== attr) return runtimeValueOf(attr, type, 1);
  const results = evaluateOp(op, [], foldingMachine);
  return results instanceof Jump ? undefined : results[0];
}

/** An op with regions may also run them, if they are single blocks that need no more than constants from outside. */
function machineFor(root: Operation, inputs: readonly RuntimeValue[]): Machine {
  if (root.regions.length === 0) return foldingMachine;
  const values = new Map(root.operands.map((operand, i) => [operand, inputs[i]]));
  const evaluators = new Map<Operation, Evaluator>();
  const fromOutside = (value: Value): RuntimeValue =>
    (value.constant && !isLargeConstant(value.constant) ? valueOfConstant(value.constant, value) : undefined) ??
    giveUp();
  const valueFor = (value: Value): RuntimeValue => memo(values, value, () => fromOutside(value));
  const run: Machine['run'] = ({ entry }, args) => {
    for (const arg of entry.args) values.set(arg, args[arg.index]);
    for (let op = entry.first; op && op !== entry.last; op = op.next) {
      const step = op;
      const results = memo(evaluators, step, () => evaluatorOf(step))(step.operands.map(valueFor), machine);
      if (results instanceof Jump) return giveUp();
      for (const result of step.results) values.set(result, results[result.index]);
    }
    return entry.terminator.has(ReturnLike) ? entry.terminator.operands.map(valueFor) : giveUp();
  };
  const machine: Machine = Object.assign(Object.create(foldingMachine), { valueOf: valueFor, run });
  return machine;
}

function evaluateInFull(op: Operation, operands: readonly Attribute[]): (Attribute | undefined)[] | undefined {
  if (![...op.operands, ...op.results].every(({ type }) => isSmall(type))) return undefined;
  if (operands.some((attr) => isLargeConstant(attr) || (attr instanceof DenseAttr && attr.isComplex))) return undefined;
  const inputs = operands.map((attr, i) => valueOfConstant(attr, op.operands[i]));
  const results = inputs.every((input) => input !== undefined)
    ? evaluateOp(op, inputs, machineFor(op, inputs))
    : undefined;
  return results instanceof Jump ? undefined : results?.map((result, i) => constantOf(result, op.results[i].type));
}
