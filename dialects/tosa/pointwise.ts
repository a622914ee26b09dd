/** What the operators that work on each element share. */
import {
  FloatType,
  giveUp,
  type IntegerType,
  i1,
  type NoFields,
  type Op,
  type OpDef,
  Poison,
  type Props,
  type RuntimeValue,
} from '../../ir/index.ts';
import { asIntegerType, asNumber, type Num } from './numbers.ts';
import { defineOperator, type ElementRule, type Operator, type Running } from './operator.ts';
import { broadcast, checkSameElements, type Tensor } from './shapes.ts';
import { arithmeticType, boolTensor, type TensorConstraint, tensor } from './types.ts';

/** Reads an operand at the indices of the result, with its dimensions of size 1 broadcast. */
export function spread(run: Running, operand: Tensor): ElementRule {
  const { shape, data } = run.grid(operand);
  return (at) => data[shape.reduce((position, size, dim) => position * size + (size === 1 ? 0 : at[dim]), 0)];
}

/** Applies a function to an element of each operand. */
export function pointwise(run: Running, operands: Tensor[], apply: (...elements: Num[]) => RuntimeValue): ElementRule {
  const readers = operands.map((operand) => spread(run, operand));
  return (at) => {
    const elements = readers.map((read) => read(at));
    return elements.find((element) => element instanceof Poison) ?? apply(...elements.map(asNumber));
  };
}

/** What an op computes for each kind of element that TOSA defines it on. */
interface Meanings<OnIntegers, OnFloats> {
  readonly int?: OnIntegers;
  readonly float?: OnFloats;
  /** The tensors that it takes, if not all. */
  readonly type?: TensorConstraint;
}

const undefinedOn = (input: Tensor): never => giveUp(`TOSA does not define this op on ${input.type.element}`);

type UnaryMeanings = Meanings<(x: bigint, type: IntegerType) => bigint, (x: number) => number>;

function mapEach(run: Running, input: Tensor, { int, float }: UnaryMeanings): ElementRule {
  const type = arithmeticType(input);
  if (type instanceof FloatType) return float ? pointwise(run, [input], (x) => float(Number(x))) : undefinedOn(input);
  return int ? pointwise(run, [input], (x) => int(BigInt(x), asIntegerType(type))) : undefinedOn(input);
}

type Output = { output: TensorConstraint };
export type UnaryDef = OpDef<Operator<{ input1: TensorConstraint }, Output>>;
export type ActivationDef = OpDef<Operator<{ input: TensorConstraint }, Output>>;
type Binary<P> = Operator<{ input1: TensorConstraint; input2: TensorConstraint }, Output, P>;
export type BinaryDef<P = NoFields> = OpDef<Binary<P>>;

export function unary(name: string, summary: string, meanings: UnaryMeanings): UnaryDef {
  const { type = tensor } = meanings;
  return defineOperator(name, {
    summary,
    operands: { input1: type },
    results: { output: type },
    shape: (op, known) => known.shapeOf(op.input1),
    check: (op) => checkSameElements(op.input1, op.output),
    compute: (op, run) => mapEach(run, op.input1, meanings),
  });
}

/** Like `unary`, but for the name of the operand. */
export function activation(name: string, summary: string, float: (x: number) => number): ActivationDef {
  return defineOperator(name, {
    summary,
    operands: { input: tensor },
    results: { output: tensor },
    shape: (op, known) => known.shapeOf(op.input),
    check: (op) => checkSameElements(op.input, op.output),
    compute: (op, run) => mapEach(run, op.input, { float }),
  });
}

interface BinarySpec<P, O = NoInfer<Op<Binary<P>>>>
  extends Meanings<
    (a: bigint, b: bigint, type: IntegerType, op: O) => RuntimeValue,
    (a: number, b: number, op: O) => RuntimeValue
  > {
  readonly traits?: number;
  readonly props?: P;
  /** Its result holds truth values. */
  readonly compares?: boolean;
}

export function binary<P extends Props = NoFields>(name: string, summary: string, spec: BinarySpec<P>): BinaryDef<P> {
  const { traits, props, type = tensor, compares, int, float } = spec;
  const inputsOf = (op: { input1: Tensor; input2: Tensor }): Tensor[] => [op.input1, op.input2];
  return defineOperator(name, {
    summary,
    traits,
    props,
    operands: { input1: type, input2: type },
    results: { output: compares ? boolTensor : type },
    shape: (op, known) => broadcast(known, ...op.operands),
    element: (op) => (compares ? i1 : op.input1.type.element),
    check: (op) => checkSameElements(...inputsOf(op), ...(compares ? [] : [op.output])),
    compute(op, run) {
      const element = arithmeticType(op.input1);
      const apply: ((a: Num, b: Num) => RuntimeValue) | undefined =
        element instanceof FloatType
          ? float && ((a, b) => float(Number(a), Number(b), op))
          : int && ((a, b) => int(BigInt(a), BigInt(b), asIntegerType(element), op));
      return pointwise(run, inputsOf(op), apply ?? undefinedOn(op.input1));
    },
  });
}
