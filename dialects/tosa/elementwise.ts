/** The operators that are one function of one or two numbers. */
import {
  abs,
  bitLength,
  boolProp,
  Commutative,
  fault,
  fromBool,
  type IntegerType,
  i32,
  i64,
  POISON,
  type RuntimeValue,
} from '../../ir/index.ts';
import { erf, power } from '../math/functions.ts';
import { nanMode } from './attributes.ts';
import { larger, type Num, smaller } from './numbers.ts';
import { activation, type BinaryDef, binary, unary } from './pointwise.ts';
import { boolTensor, floats, only, tensorOf } from './types.ts';

export const Abs = unary('abs', 'The absolute value.', { int: abs, float: Math.abs });
export const BitwiseNot = unary('bitwise_not', 'Flips every bit.', { int: (x) => ~x });
export const Ceil = unary('ceil', 'Rounds up to a whole number.', { float: Math.ceil });
export const Clz = unary('clz', 'Counts leading zero bits.', {
  int: (x, { width }) => BigInt(width - bitLength(BigInt.asUintN(width, x))),
});
export const Cos = unary('cos', 'The cosine.', { float: Math.cos, type: tensorOf(floats) });
export const Exp = unary('exp', 'e to the power of each element.', { float: Math.exp });
export const Floor = unary('floor', 'Rounds down to a whole number.', { float: Math.floor });
export const Log = unary('log', 'The natural logarithm.', { float: Math.log });
export const LogicalNot = unary('logical_not', 'Negates truth values.', { int: (x) => ~x, type: boolTensor });
export const Reciprocal = unary('reciprocal', 'One over each element.', { float: (x) => 1 / x });
export const Rsqrt = unary('rsqrt', 'One over the square root.', { float: (x) => 1 / Math.sqrt(x) });
export const Sin = unary('sin', 'The sine.', { float: Math.sin, type: tensorOf(floats) });

export const Erf = activation('erf', 'The error function.', erf);
export const Sigmoid = activation('sigmoid', 'The logistic function.', (x) => 1 / (1 + Math.exp(-x)));
export const Tanh = activation('tanh', 'The hyperbolic tangent.', Math.tanh);

export const Add = binary('add', 'Adds.', { traits: Commutative, int: (a, b) => a + b, float: (a, b) => a + b });
export const Sub = binary('sub', 'Subtracts.', { int: (a, b) => a - b, float: (a, b) => a - b });
export const Pow = binary('pow', 'Raises to a power.', { float: power });

export const IntDiv = binary('intdiv', 'Divides integers, rounding towards zero.', {
  type: tensorOf(only(i32, i64)),
  int(a, b, type) {
    if (b === 0n) fault('division by zero');
    return type.wrap(a / b) === a / b ? a / b : fault(`${a} / ${b} overflows`);
  },
}).extend({ speculatable: () => false });

const extreme = (name: string, summary: string, pick: typeof larger): BinaryDef<{ nan_mode: typeof nanMode }> =>
  binary(name, summary, {
    traits: Commutative,
    props: { nan_mode: nanMode },
    int: (a, b, _, op) => pick(a, b, op.nanMode),
    float: (a, b, op) => pick(a, b, op.nanMode),
  });

export const Maximum = extreme('maximum', 'The larger of two.', larger);
export const Minimum = extreme('minimum', 'The smaller of two.', smaller);

const and = { traits: Commutative, int: (a: bigint, b: bigint) => a & b };
const or = { traits: Commutative, int: (a: bigint, b: bigint) => a | b };
const xor = { traits: Commutative, int: (a: bigint, b: bigint) => a ^ b };

export const BitwiseAnd = binary('bitwise_and', 'The bits that both have.', and);
export const BitwiseOr = binary('bitwise_or', 'The bits that either has.', or);
export const BitwiseXor = binary('bitwise_xor', 'The bits that only one has.', xor);
export const LogicalAnd = binary('logical_and', 'Whether both are true.', { ...and, type: boolTensor });
export const LogicalOr = binary('logical_or', 'Whether either is true.', { ...or, type: boolTensor });
export const LogicalXor = binary('logical_xor', 'Whether exactly one is true.', { ...xor, type: boolTensor });

const canShift = (count: bigint, { width }: IntegerType): boolean => count >= 0n && count < width;

export const LogicalLeftShift = binary('logical_left_shift', 'Shifts left.', {
  int: (a, count, type) => (canShift(count, type) ? a << count : POISON),
});
export const LogicalRightShift = binary('logical_right_shift', 'Shifts right, filling with zeros.', {
  int: (a, count, type) => (canShift(count, type) ? BigInt.asUintN(type.width, a) >> count : POISON),
});
export const ArithmeticRightShift = binary('arithmetic_right_shift', 'Shifts right, keeping the sign.', {
  props: { round: boolProp },
  int: (a, count, type, op) => (canShift(count, type) ? (op.round ? a + ((1n << count) >> 1n) : a) >> count : POISON),
});

function comparison(name: string, summary: string, holds: (a: Num, b: Num) => boolean, traits = 0): BinaryDef {
  const compare = (a: Num, b: Num): RuntimeValue => fromBool(holds(a, b));
  return binary(name, summary, { traits, compares: true, int: compare, float: compare });
}

export const Equal = comparison('equal', 'Whether two are equal.', (a, b) => a === b, Commutative);
export const Greater = comparison('greater', 'Whether the first is greater.', (a, b) => a > b);
export const GreaterEqual = comparison('greater_equal', 'Whether the first is greater or equal.', (a, b) => a >= b);
