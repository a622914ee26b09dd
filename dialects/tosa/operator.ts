/** An operator is a rule for the shape of its result and a rule for each element. The rest follows from those. */
import {
  asGrid,
  type Declared,
  defineInterface,
  defineOp,
  elementTypeOf,
  fault,
  fitToType,
  Grid,
  type Hooks,
  isDynamic,
  isTensorType,
  type NoFields,
  type Op,
  type OpDef,
  type Operation,
  type Props,
  Pure,
  type RuntimeValue,
  type Slots,
  shapesCompatible,
  TensorType,
  type Type,
  UnrankedTensorType,
  type Value,
} from '../../ir/index.ts';
import { storageOf } from '../quant/index.ts';
import { asNumber } from './numbers.ts';
import { fromTypes, type Known, object, orObjection, type Shape, shapeOfType, spellShape } from './shapes.ts';
import { operatorSyntax } from './syntax.ts';
import { anyShape, arithmeticType, ShapeType, storedType } from './types.ts';

/** The operands of an op that is running. Quantized elements are the integers that they store. */
export class Running implements Known {
  private readonly grids = new Map<Value, Grid>();

  constructor(op: Operation, operands: readonly Grid[]) {
    for (const [i, operand] of op.operands.entries()) {
      const [{ type }, grid] = [operand, operands[i]];
      if (isTensorType(type) && grid.shape.includes(0))
        fault(`TOSA has no empty tensors, such as ${spellShape(grid.shape)}`);
      const element = isTensorType(type) && storageOf(type.element) && arithmeticType({ type });
      const read = element && grid.data.map((stored) => fitToType(stored, element));
      this.grids.set(operand, read ? new Grid(grid.shape, read) : grid);
    }
  }

  grid(operand: Value): Grid {
    return this.grids.get(operand) ?? fault('this is no operand');
  }

  shapeOf(operand: Value): Shape {
    return this.grid(operand).shape;
  }

  entriesOf(operand: Value): number[] {
    return this.numbersOf(operand).map(Number);
  }

  numbersOf(operand: Value): (bigint | number)[] {
    return this.grid(operand).data.map(asNumber);
  }
}

/** Gives the element at some indices. It is wrapped or rounded to its type afterwards. */
export type ElementRule = (at: readonly number[]) => RuntimeValue;

/** `result` is the position of a result, for the few ops that have two. */
export interface Rules<O> {
  /** It objects to operands that do not fit together, and gives undefined if even the rank is unknown. */
  shape(op: O, known: Known, result: number): Shape | undefined;
  /** The element type for a builder that gives no result type. By default it is the first operand's. */
  element?(op: O): Type | undefined;
  /** Objects to element types and constants that the op cannot take. */
  check?(op: O): void;
  compute(op: O, run: Running, result: number): ElementRule;
}

/** The rules of an operator, for passes and folds. */
export const OperatorRules = defineInterface<{
  /** All that the operands tell of a result's shape; undefined if not even its rank; or why they do not fit. */
  shapeOf(result: number, known: Known): Shape | undefined | string;
  /** The elements of the first result for these operands, whose shapes are not checked. */
  elementsFor(operands: readonly Grid[]): ElementRule;
}>('tosa.OperatorRules');

/** The fields of an operator. */
export type Operator<O, R, P = NoFields> = Declared<O, R, P, NoFields, NoFields>;

function checkResultShape(shape: Shape | undefined, { type }: Value): void {
  const declared = shapeOfType(type);
  if (shape && declared && !shapesCompatible(shape, declared))
    object(`gives the shape ${spellShape(shape)}, which ${type} does not have`);
}

/** The operators that make shapes. Only they may give the shapes that others take. */
export const shapeMakers = new Set<unknown>();

function checkShapeOperands(op: Operation): void {
  if (op.operands.some((operand) => ShapeType.test(operand.type) && !shapeMakers.has(operand.op?.def)))
    object(`needs shapes that come from 'tosa.const_shape' or another op on shapes`);
}

function gridsIn(inputs: object): Grid[] {
  return Object.values(inputs).flat().map(asGrid);
}

const hasStaticShape = ({ type }: Value): boolean => shapeOfType(type)?.some(isDynamic) === false;

/** Declares `tosa.name`, a pure op with the usual syntax. */
export function defineOperator<O extends Slots, R extends Slots, P extends Props = NoFields>(
  name: string,
  spec: { operands: O; results: R; props?: P } & NoInfer<Hooks<Operator<O, R, P>> & Rules<Op<Operator<O, R, P>>>>,
): OpDef<Operator<O, R, P>> {
  const slots = Object.values(spec.results);
  const makesShape = slots[0] === anyShape;

  function shapeOf(op: Op<Operator<O, R, P>>, known: Known, result: number): Shape | undefined {
    const shape = spec.shape(op, known, result);
    const isEmpty = !makesShape && shape?.some((size) => size < 1 && !isDynamic(size));
    return shape && isEmpty ? object(`would give the shape ${spellShape(shape)}, which has no elements`) : shape;
  }

  function inferType(op: Op<Operator<O, R, P>>, result: number): Type {
    const shape = shapeOf(op, fromTypes, result);
    if (makesShape)
      return ShapeType.get({ rank: shape && !isDynamic(shape[0]) ? shape[0] : object('needs its result type') });
    const element = spec.element ? spec.element(op) : elementTypeOf(op.operands[0].type);
    if (!element) object('needs its result type, whose elements cannot be inferred');
    return shape ? TensorType.get(shape, element) : UnrankedTensorType.get(element);
  }

  function evaluateResult(op: Op<Operator<O, R, P>>, run: Running, result: Value): Grid {
    const shape = shapeOf(op, run, result.index) ?? [];
    checkResultShape(shape, result);
    if (shape.some(isDynamic)) object('leaves a size of its result open');
    const rule = spec.compute(op, run, result.index);
    const { type } = result;
    const element = isTensorType(type) ? storedType({ type }) : type;
    return Grid.generate(shape, (at) => fitToType(rule(at), element));
  }

  const def = defineOp<O, R, P>(`tosa.${name}`, {
    speculatable: (op) => op.operands.every(hasStaticShape),
    ...spec,
    traits: Pure | (spec.traits ?? 0),
    syntax: operatorSyntax,
    defaultResults: (op) => orObjection(() => slots.map((_, result) => inferType(op, result))),
    verify: (op) =>
      orObjection(() => {
        checkShapeOperands(op);
        for (const result of op.results) checkResultShape(shapeOf(op, fromTypes, result.index), result);
        spec.check?.(op);
        return undefined;
      }),
    evaluate(inputs, op) {
      const run = new Running(op, gridsIn(inputs));
      const results = orObjection(() => op.results.map((result) => evaluateResult(op, run, result)));
      return typeof results === 'string' ? fault(`this op ${results}`) : results;
    },
  });
  OperatorRules.implement(def, (op) => ({
    shapeOf: (result, known) => orObjection(() => shapeOf(op, known, result)),
    elementsFor: (operands) => spec.compute(op, new Running(op, operands), 0),
  }));
  if (makesShape) shapeMakers.add(def);
  return def;
}
