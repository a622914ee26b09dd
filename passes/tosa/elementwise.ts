/** op(a, b)  =>  linalg.generic ins(a, b) { the op on one element of each } */
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as math from '../../dialects/math/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  type AnyOpDef,
  constantInt,
  FloatType,
  i32,
  i64,
  type Op,
  type OpDef,
  type Operation,
  type Pattern,
  type Value,
} from '../../ir/index.ts';
import { broadcast } from './broadcast.ts';
import { applyScale, castElement, extremesOf, halfStep, saturate, workingType } from './scalars.ts';
import { isSigned, needsFloats, needsIntegers, plainElement, type Translator, translation } from './translator.ts';

type Objection = (op: Operation) => string | undefined;
type Formula<O> = (t: Translator, elements: readonly Value[], op: O) => Value;

const isFloat = ({ type }: Value): boolean => type instanceof FloatType;

/** Applies `body` to the elements of some of an op's operands. */
function mapOperands(
  t: Translator,
  op: Operation,
  operands: readonly Value[],
  body: (x: readonly Value[]) => Value,
): Value {
  const [result] = op.results;
  const plain = operands.map((operand) => t.plain(operand));
  return linalg.buildMapped(t.builder, { ...broadcast(t, plain, result), element: plainElement(result) }, body);
}

function elementwise<F>(def: OpDef<F>, formula: Formula<Op<F>>, objection?: Objection): Pattern {
  return translation(def, (op, t) => mapOperands(t, op, op.operands, (x) => formula(t, x, op)), objection);
}

const ofFloats = <F>(def: OpDef<F>, formula: Formula<Op<F>>): Pattern => elementwise(def, formula, needsFloats);
const ofIntegers = <F>(def: OpDef<F>, formula: Formula<Op<F>>): Pattern => elementwise(def, formula, needsIntegers);
const unary = <F>(def: OpDef<F>, scalar: arith.FloatUnaryDef): Pattern => ofFloats(def, (t, [x]) => t.apply(scalar, x));
const binary = <F>(def: OpDef<F>, scalar: AnyOpDef): Pattern => ofIntegers(def, (t, [a, b]) => t.binary(scalar, a, b));

const comparison = (def: tosa.BinaryDef, relation: 'eq' | 'gt' | 'ge'): Pattern =>
  elementwise(def, (t, [a, b], op) =>
    isFloat(a)
      ? t.compareFloats(a, `o${relation}`, b)
      : t.compare(a, relation === 'eq' ? 'eq' : `${isSigned(op.input1) ? 's' : 'u'}${relation}`, b),
  );

const abs = elementwise(tosa.Abs, (t, [x], op) => {
  if (isFloat(x)) return t.apply(math.AbsF, x);
  return isSigned(op.input1) ? t.builder.emit(math.AbsI, { operand: x }) : x;
});

const sigmoid = ofFloats(tosa.Sigmoid, (t, [x]) => {
  const falling = t.apply(math.Exp, t.apply(arith.NegF, t.convert(x, workingType(x.type))));
  return t.convert(t.div(1, t.add(falling, 1)), x.type);
});

const shiftRight = ofIntegers(tosa.ArithmeticRightShift, (t, [x, amount], op) => {
  const shifted = t.binary(arith.ShRSI, x, amount);
  return op.round
    ? t.add(shifted, t.convert(t.compare(t.and(x, halfStep(t, amount)), 'ne', 0), x.type, false))
    : shifted;
});

const clamp = elementwise(tosa.Clamp, (t, [x], { input, minVal, maxVal, nanMode }) => {
  const { max, min } = extremesOf(input, nanMode);
  return t.binary(min.pick, t.binary(max.pick, x, minVal.value), maxVal.value);
});

const mul = translation(tosa.Mul, (op, t) => {
  const element = plainElement(op.output);
  const shift = element instanceof FloatType || constantInt(op.shift) === 0n ? undefined : t.scalar(op.shift);
  return mapOperands(t, op, [op.input1, op.input2], (factors) => {
    const [a, b] = factors.map((x, i) => t.convert(x, shift ? i64 : element, isSigned(op.operands[i])));
    return shift ? t.convert(applyScale(t, a, b, shift), element) : t.mul(a, b);
  });
});

const negate = translation(tosa.Negate, (op, t) => {
  const [input, element] = [t.plain(op.input1), plainElement(op.output)];
  if (element instanceof FloatType) return t.map(input, element, ([x]) => t.apply(arith.NegF, x));
  const widen = (x: Value): Value => t.convert(x, arith.widthOf(element) <= 16 ? i32 : i64, isSigned(op.input1));
  const zeroPoints = t.add(widen(t.scalar(op.input1Zp)), widen(t.scalar(op.outputZp)));
  return t.map(input, element, ([x]) => saturate(t, t.sub(zeroPoints, widen(x)), element, isSigned(op.output)));
});

export const elementwiseLowerings: readonly Pattern[] = [
  unary(tosa.Ceil, math.Ceil),
  unary(tosa.Cos, math.Cos),
  unary(tosa.Erf, math.Erf),
  unary(tosa.Exp, math.Exp),
  unary(tosa.Floor, math.Floor),
  unary(tosa.Log, math.Log),
  unary(tosa.Rsqrt, math.Rsqrt),
  unary(tosa.Sin, math.Sin),
  unary(tosa.Tanh, math.Tanh),
  binary(tosa.BitwiseAnd, arith.AndI),
  binary(tosa.BitwiseOr, arith.OrI),
  binary(tosa.BitwiseXor, arith.XOrI),
  binary(tosa.IntDiv, arith.DivSI),
  binary(tosa.LogicalAnd, arith.AndI),
  binary(tosa.LogicalLeftShift, arith.ShLI),
  binary(tosa.LogicalOr, arith.OrI),
  binary(tosa.LogicalRightShift, arith.ShRUI),
  binary(tosa.LogicalXor, arith.XOrI),
  comparison(tosa.Equal, 'eq'),
  comparison(tosa.Greater, 'gt'),
  comparison(tosa.GreaterEqual, 'ge'),
  elementwise(tosa.Add, (t, [a, b]) => t.add(a, b)),
  elementwise(tosa.Sub, (t, [a, b]) => t.sub(a, b)),
  ofFloats(tosa.Pow, (t, [a, b]) => t.binary(math.PowF, a, b)),
  ofFloats(tosa.Reciprocal, (t, [x]) => t.div(1, x)),
  ofIntegers(tosa.BitwiseNot, (t, [x]) => t.not(x)),
  elementwise(tosa.LogicalNot, (t, [x]) => t.not(x)),
  ofIntegers(tosa.Clz, (t, [x]) => t.builder.emit(math.CountLeadingZeros, { operand: x })),
  elementwise(tosa.Maximum, (t, [a, b], op) => t.binary(extremesOf(op.output, op.nanMode).max.pick, a, b)),
  elementwise(tosa.Minimum, (t, [a, b], op) => t.binary(extremesOf(op.output, op.nanMode).min.pick, a, b)),
  elementwise(tosa.Select, (t, [condition, a, b]) => t.select(condition, a, b)),
  elementwise(tosa.Cast, (t, [x], op) => castElement(t, x, op.input, op.output)),
  abs,
  sigmoid,
  shiftRight,
  clamp,
  mul,
  negate,
];
