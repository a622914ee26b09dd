import {
  type Attribute,
  defineOp,
  type Float,
  type FloatFormat,
  fromBool,
  fusedMultiplyAdd,
  hasSignBit,
  like,
  MovesBits,
  mayHaveSameShape,
  numbersIn,
  type OpDef,
  POISON,
  Pure,
  withSign,
} from '../../ir/index.ts';
import {
  boolsFor,
  defineFloatBinary,
  defineFloatUnary,
  FAST_MATH_FORMAT,
  type FloatBinaryDef,
  type FloatUnaryDef,
  fastMathProps,
  floatLike,
  formatOf,
  intLike,
} from '../arith/index.ts';
import { erf, erfc, isNegative, power, roundHalfAway, roundHalfEven } from './functions.ts';

/** The sign and payload of a NaN are the target's to decide, and `copysign` can tell. */
function involvesNoNaN(_: unknown, operands: readonly Attribute[], results: readonly Attribute[]): boolean {
  return ![...operands, ...results].some((attr) => numbersIn(attr).some(Number.isNaN));
}

const unary = (...args: Parameters<typeof defineFloatUnary>): FloatUnaryDef =>
  defineFloatUnary(...args).extend({ mayFold: involvesNoNaN });
const binary = (...args: Parameters<typeof defineFloatBinary>): FloatBinaryDef =>
  defineFloatBinary(...args).extend({ mayFold: involvesNoNaN });

export const AbsF = defineFloatUnary(
  'math.absf',
  'A float without its sign.',
  (x: Float, format) => withSign(x, false, format),
  MovesBits,
);
export const CopySign = defineFloatBinary(
  'math.copysign',
  'The first float with the sign of the second.',
  (x: Float, sign: Float, format) => withSign(x, hasSignBit(sign), format),
  MovesBits,
);

export const Ceil = unary('math.ceil', 'Rounds up to a whole number.', Math.ceil);
export const Floor = unary('math.floor', 'Rounds down to a whole number.', Math.floor);
export const Trunc = unary('math.trunc', 'Rounds towards zero to a whole number.', Math.trunc);
export const Round = unary('math.round', 'The nearest whole number; a tie goes away from zero.', roundHalfAway);
export const RoundEven = unary(
  'math.roundeven',
  'The nearest whole number; a tie goes to the even one.',
  roundHalfEven,
);

export const Sqrt = unary('math.sqrt', 'The square root.', Math.sqrt);
export const Rsqrt = unary('math.rsqrt', 'One over the square root.', (x) => 1 / Math.sqrt(x));
export const Cbrt = unary('math.cbrt', 'The cube root.', Math.cbrt);
export const PowF = binary('math.powf', 'A float to the power of another.', power);

export const Exp = unary('math.exp', 'e to the power of a float.', Math.exp);
export const Exp2 = unary('math.exp2', '2 to the power of a float.', (x) => 2 ** x);
export const ExpM1 = unary('math.expm1', 'exp(x) - 1, accurate near zero too.', Math.expm1);
export const Log = unary('math.log', 'The natural logarithm.', Math.log);
export const Log2 = unary('math.log2', 'The logarithm to base 2.', Math.log2);
export const Log10 = unary('math.log10', 'The logarithm to base 10.', Math.log10);
export const Log1p = unary('math.log1p', 'log(1 + x), accurate near zero too.', Math.log1p);

export const Sin = unary('math.sin', 'The sine of an angle in radians.', Math.sin);
export const Cos = unary('math.cos', 'The cosine of an angle in radians.', Math.cos);
export const Tan = unary('math.tan', 'The tangent of an angle in radians.', Math.tan);
export const Asin = unary('math.asin', 'The angle that has this sine.', Math.asin);
export const Acos = unary('math.acos', 'The angle that has this cosine.', Math.acos);
export const Atan = unary('math.atan', 'The angle that has this tangent.', Math.atan);
export const Atan2 = binary('math.atan2', 'The angle of a point, given its y and then its x.', Math.atan2);
export const Sinh = unary('math.sinh', 'The hyperbolic sine.', Math.sinh);
export const Cosh = unary('math.cosh', 'The hyperbolic cosine.', Math.cosh);
export const Tanh = unary('math.tanh', 'The hyperbolic tangent.', Math.tanh);
export const Asinh = unary('math.asinh', 'The inverse of the hyperbolic sine.', Math.asinh);
export const Acosh = unary('math.acosh', 'The inverse of the hyperbolic cosine.', Math.acosh);
export const Atanh = unary('math.atanh', 'The inverse of the hyperbolic tangent.', Math.atanh);

export const Erf = unary('math.erf', 'The Gauss error function.', erf);
export const Erfc = unary('math.erfc', '1 - erf(x), accurate for large x too.', erfc);

const floatOp = { props: fastMathProps, traits: Pure };

export const Sincos = defineOp('math.sincos', {
  ...floatOp,
  summary: 'The sine and the cosine of one angle.',
  operands: { operand: floatLike },
  results: { sin: like('operand'), cos: like('operand') },
  format: `$operand ${FAST_MATH_FORMAT} attr-dict ':' type($operand)`,
  resultNames: () => ['sin', 'cos'],
  scalar: ({ operand }) => [Math.sin(operand), Math.cos(operand)],
});

export const Fma = defineOp('math.fma', {
  ...floatOp,
  summary: 'a * b + c, rounded only once.',
  operands: { a: floatLike, b: like('a'), c: like('a') },
  results: { result: like('a') },
  format: `$a ',' $b ',' $c ${FAST_MATH_FORMAT} attr-dict ':' type($a)`,
  scalar: ({ a, b, c }, { format }) => fusedMultiplyAdd(format, a, b, c),
});

export const ClampF = defineOp('math.clampf', {
  ...floatOp,
  summary: 'The float between two bounds that is nearest to a value; poison if the bounds are out of order.',
  operands: { value: floatLike, min: like('value'), max: like('value') },
  results: { result: like('value') },
  format: `$value 'to' ' ' '[' $min ',' $max ']' ${FAST_MATH_FORMAT} attr-dict ':' type($value)`,
  scalar: ({ value, min, max }) => (min > max ? POISON : Math.max(Math.min(value, max), min)),
});

export const FPowI = defineOp('math.fpowi', {
  ...floatOp,
  summary: 'A float to the power of a signed integer.',
  operands: { lhs: floatLike, rhs: intLike },
  results: { result: like('lhs') },
  format: `$lhs ',' $rhs ${FAST_MATH_FORMAT} attr-dict ':' type($lhs) ',' type($rhs)`,
  verify: ({ lhs, rhs }) =>
    mayHaveSameShape(lhs.type, rhs.type)
      ? undefined
      : `needs a base and an exponent of one shape, not ${lhs.type} and ${rhs.type}`,
  // The sign comes from the exact exponent, since a huge one turns even as a number.
  scalar: ({ lhs, rhs }) => power(Math.abs(lhs), Number(rhs)) * (isNegative(lhs) && rhs % 2n !== 0n ? -1 : 1),
});

const classifier = { operands: { operand: floatLike }, results: { result: boolsFor('operand') }, props: fastMathProps };

function classification(
  name: string,
  summary: string,
  test: (x: number, format: FloatFormat) => boolean,
): OpDef<typeof classifier> {
  return defineOp(name, {
    ...classifier,
    summary,
    traits: Pure,
    format: "$operand attr-dict ':' type($operand)",
    scalar: ({ operand }, _, op) => fromBool(test(operand, formatOf(op.operand.type))),
  });
}

export const IsFinite = classification(
  'math.isfinite',
  'Whether a float is neither infinite nor NaN.',
  Number.isFinite,
);
export const IsInf = classification(
  'math.isinf',
  'Whether a float is infinite.',
  (x) => Math.abs(x) === Number.POSITIVE_INFINITY,
);
export const IsNaN = classification('math.isnan', 'Whether a float is NaN.', Number.isNaN);
export const IsNormal = classification(
  'math.isnormal',
  'Whether a float is finite, and neither zero nor subnormal.',
  (x, format) => Number.isFinite(x) && x !== 0 && Math.abs(x) >= 2 ** format.minExponent,
);
