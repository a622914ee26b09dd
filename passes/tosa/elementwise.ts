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
import {
  isSigned,
  needsFloats,
  needsIntegers,
  needsOneKind,
  needsOneType,
  plainElement,
  type Translator,
  translation,
} from './translator.ts';

type Objection = (op: Operation) => string | undefined;
type Formula<O> = (t: Translator, elements: readonly Value[], op: O) => Value;

const valuesOf = (op: Operation): Value[] => [...op.operands, ...op.results];
const oneType: Objection = (op) => needsOneType(...valuesOf(op));
const floats: Objection = (op) => needsFloats(...valuesOf(op)) ?? oneType(op);
const integers: Objection = (op) => needsIntegers(...valuesOf(op)) ?? oneType(op);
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

function elementwise<F>(def: OpDef<F>, objection: Objection | undefined, formula: Formula<Op<F>>): Pattern {
  return translation(def, (op, t) => mapOperands(t, op, op.operands, (x) => formula(t, x, op)), objection);
}

const onFloat = <F>(def: OpDef<F>, scalar: arith.FloatUnaryDef): Pattern =>
  elementwise(def, floats, (t, [x]) => t.apply(scalar, x));
const onIntegers = <F>(def: OpDef<F>, scalar: AnyOpDef): Pattern =>
  elementwise(def, integers, (t, [a, b]) => t.binary(scalar, a, b));

const comparison = (def: tosa.BinaryDef, relation: 'eq' | 'gt' | 'ge'): Pattern =>
  elementwise(
    def,
    (op) => needsOneType(...op.operands),
    (t, [a, b], op) =>
      isFloat(a)
        ? t.compareFloats(a, `o${relation}`, b)
        : t.compare(a, relation === 'eq' ? 'eq' : `${isSigned(op.input1) ? 's' : 'u'}${relation}`, b),
  );

const abs = elementwise(tosa.Abs, oneType, (t, [x], op) => {
  if (isFloat(x)) return t.apply(math.AbsF, x);
  return isSigned(op.input1) ? t.builder.emit(math.AbsI, { operand: x }) : x;
});

const sigmoid = elementwise(tosa.Sigmoid, floats, (t, [x]) => {
  const falling = t.apply(math.Exp, t.apply(arith.NegF, t.convert(x, workingType(x.type))));
  return t.convert(t.div(1, t.add(falling, 1)), x.type);
});

const shiftRight = elementwise(tosa.ArithmeticRightShift, integers, (t, [x, amount], op) => {
  const shifted = t.binary(arith.ShRSI, x, amount);
  return op.round
    ? t.add(shifted, t.convert(t.compare(t.and(x, halfStep(t, amount)), 'ne', 0), x.type, false))
    : shifted;
});

const clamp = elementwise(tosa.Clamp, oneType, (t, [x], { input, minVal, maxVal, nanMode }) => {
  const { max, min } = extremesOf(input, nanMode);
  return t.binary(min.pick, t.binary(max.pick, x, minVal.value), maxVal.value);
});

const mul = translation(
  tosa.Mul,
  (op, t) => {
    const element = plainElement(op.output);
    const shift = element instanceof FloatType || constantInt(op.shift) === 0n ? undefined : t.scalar(op.shift);
    return mapOperands(t, op, [op.input1, op.input2], (factors) => {
      const [a, b] = factors.map((x, i) => t.convert(x, shift ? i64 : element, isSigned(op.operands[i])));
      return shift ? t.convert(applyScale(t, a, b, shift), element) : t.mul(a, b);
    });
  },
  (op) => needsOneKind(op.input1, op.input2, op.output),
);

const negate = translation(
  tosa.Negate,
  (op, t) => {
    const [input, element] = [t.plain(op.input1), plainElement(op.output)];
    if (element instanceof FloatType) return t.map(input, element, ([x]) => t.apply(arith.NegF, x));
    const widen = (x: Value): Value => t.convert(x, arith.widthOf(element) <= 16 ? i32 : i64, isSigned(op.input1));
    const zeroPoints = t.add(widen(t.scalar(op.input1Zp)), widen(t.scalar(op.outputZp)));
    return t.map(input, element, ([x]) => saturate(t, t.sub(zeroPoints, widen(x)), element, isSigned(op.output)));
  },
  oneType,
);

export const elementwiseLowerings: readonly Pattern[] = [
  onFloat(tosa.Ceil, math.Ceil),
  onFloat(tosa.Cos, math.Cos),
  onFloat(tosa.Erf, math.Erf),
  onFloat(tosa.Exp, math.Exp),
  onFloat(tosa.Floor, math.Floor),
  onFloat(tosa.Log, math.Log),
  onFloat(tosa.Rsqrt, math.Rsqrt),
  onFloat(tosa.Sin, math.Sin),
  onFloat(tosa.Tanh, math.Tanh),
  onIntegers(tosa.BitwiseAnd, arith.AndI),
  onIntegers(tosa.BitwiseOr, arith.OrI),
  onIntegers(tosa.BitwiseXor, arith.XOrI),
  onIntegers(tosa.IntDiv, arith.DivSI),
  onIntegers(tosa.LogicalAnd, arith.AndI),
  onIntegers(tosa.LogicalLeftShift, arith.ShLI),
  onIntegers(tosa.LogicalOr, arith.OrI),
  onIntegers(tosa.LogicalRightShift, arith.ShRUI),
  onIntegers(tosa.LogicalXor, arith.XOrI),
  comparison(tosa.Equal, 'eq'),
  comparison(tosa.Greater, 'gt'),
  comparison(tosa.GreaterEqual, 'ge'),
  elementwise(tosa.Add, oneType, (t, [a, b]) => t.add(a, b)),
  elementwise(tosa.Sub, oneType, (t, [a, b]) => t.sub(a, b)),
  elementwise(tosa.Pow, floats, (t, [a, b]) => t.binary(math.PowF, a, b)),
  elementwise(tosa.Reciprocal, floats, (t, [x]) => t.div(1, x)),
  elementwise(tosa.BitwiseNot, integers, (t, [x]) => t.not(x)),
  elementwise(tosa.LogicalNot, integers, (t, [x]) => t.not(x)),
  elementwise(tosa.Clz, integers, (t, [x]) => t.builder.emit(math.CountLeadingZeros, { operand: x })),
  elementwise(tosa.Maximum, oneType, (t, [a, b], op) => t.binary(extremesOf(op.output, op.nanMode).max.pick, a, b)),
  elementwise(tosa.Minimum, oneType, (t, [a, b], op) => t.binary(extremesOf(op.output, op.nanMode).min.pick, a, b)),
  elementwise(
    tosa.Select,
    (op) => needsOneType(...valuesOf(op).slice(1)),
    (t, [condition, a, b]) => t.select(condition, a, b),
  ),
  elementwise(tosa.Cast, undefined, (t, [x], op) => castElement(t, x, op.input, op.output)),
  abs,
  sigmoid,
  shiftRight,
  clamp,
  mul,
  negate,
];
