/** Operators that work on each element, with dimensions of size 1 broadcast. */
import {
  boolProp,
  Commutative,
  defineProp,
  FloatAttr,
  IntegerAttr,
  i8,
  i32,
  i64,
  type NoFields,
  type OpDef,
  type Props,
} from '../../ir/index.ts';
import { nanMode } from './attributes.ts';
import { defineOperator, type Operator } from './operator.ts';
import {
  boolTensor,
  floats,
  only,
  singleton,
  type TensorConstraint,
  tensor,
  tensorOf,
  tensorOfRank,
  zeroPoint,
} from './types.ts';

type Output = { output: TensorConstraint };
export type UnaryDef = OpDef<Operator<{ input1: TensorConstraint }, Output>>;
export type ActivationDef = OpDef<Operator<{ input: TensorConstraint }, Output>>;
export type BinaryDef<P = NoFields> = OpDef<
  Operator<{ input1: TensorConstraint; input2: TensorConstraint }, Output, P>
>;

const unary = (name: string, summary: string, type = tensor): UnaryDef =>
  defineOperator(name, { summary, operands: { input1: type }, results: { output: type } });
const activation = (name: string, summary: string): ActivationDef =>
  defineOperator(name, { summary, operands: { input: tensor }, results: { output: tensor } });
function binary<P extends Props = NoFields>(
  name: string,
  summary: string,
  {
    traits,
    props,
    type = tensor,
    output = type,
  }: { traits?: number; props?: P; type?: TensorConstraint; output?: TensorConstraint } = {},
): BinaryDef<P> {
  return defineOperator(name, {
    summary,
    traits,
    props,
    operands: { input1: type, input2: type },
    results: { output },
  });
}

export const Abs = unary('abs', 'The absolute value.');
export const BitwiseNot = unary('bitwise_not', 'Flips every bit.');
export const Ceil = unary('ceil', 'Rounds up to a whole number.');
export const Clz = unary('clz', 'Counts leading zero bits.');
export const Cos = unary('cos', 'The cosine.', tensorOf(floats));
export const Exp = unary('exp', 'e to the power of each element.');
export const Floor = unary('floor', 'Rounds down to a whole number.');
export const Log = unary('log', 'The natural logarithm.');
export const LogicalNot = unary('logical_not', 'Negates truth values.', boolTensor);
export const Reciprocal = unary('reciprocal', 'One over each element.');
export const Rsqrt = unary('rsqrt', 'One over the square root.');
export const Sin = unary('sin', 'The sine.', tensorOf(floats));

export const Erf = activation('erf', 'The error function.');
export const Sigmoid = activation('sigmoid', 'The logistic function.');
export const Tanh = activation('tanh', 'The hyperbolic tangent.');

const commutes = { traits: Commutative };
const logical = { traits: Commutative, type: boolTensor };
export const Add = binary('add', 'Adds.', commutes);
export const Sub = binary('sub', 'Subtracts.');
export const IntDiv = binary('intdiv', 'Divides integers, rounding towards zero.', { type: tensorOf(only(i32, i64)) });
export const Pow = binary('pow', 'Raises to a power.');
export const Maximum = binary('maximum', 'The larger of two.', { ...commutes, props: { nan_mode: nanMode } });
export const Minimum = binary('minimum', 'The smaller of two.', { ...commutes, props: { nan_mode: nanMode } });
export const BitwiseAnd = binary('bitwise_and', 'The bits that both have.', commutes);
export const BitwiseOr = binary('bitwise_or', 'The bits that either has.', commutes);
export const BitwiseXor = binary('bitwise_xor', 'The bits that only one has.', commutes);
export const LogicalAnd = binary('logical_and', 'Whether both are true.', logical);
export const LogicalOr = binary('logical_or', 'Whether either is true.', logical);
export const LogicalXor = binary('logical_xor', 'Whether exactly one is true.', logical);
export const LogicalLeftShift = binary('logical_left_shift', 'Shifts left.');
export const LogicalRightShift = binary('logical_right_shift', 'Shifts right, filling with zeros.');
export const ArithmeticRightShift = binary('arithmetic_right_shift', 'Shifts right, keeping the sign.', {
  props: { round: boolProp },
});
export const Equal = binary('equal', 'Whether two are equal.', { ...commutes, output: boolTensor });
export const Greater = binary('greater', 'Whether the first is greater.', { output: boolTensor });
export const GreaterEqual = binary('greater_equal', 'Whether the first is greater or equal.', { output: boolTensor });

export const Mul = defineOperator('mul', {
  summary: 'Multiplies. A product of 32-bit integers is shifted right by `shift`, with rounding.',
  operands: { input1: tensor, input2: tensor, shift: singleton(only(i8)) },
  results: { output: tensor },
});

export const Negate = defineOperator('negate', {
  summary: 'Negates, around the zero points of integers.',
  operands: { input1: tensor, input1_zp: zeroPoint, output_zp: zeroPoint },
  results: { output: tensor },
});

const bound = defineProp<IntegerAttr | FloatAttr>({
  summary: 'an integer or a float',
  decode: (attr) => (attr instanceof IntegerAttr || attr instanceof FloatAttr ? attr : undefined),
  encode: (attr) => attr,
});

export const Clamp = defineOperator('clamp', {
  summary: 'Keeps each element between two bounds.',
  operands: { input: tensor },
  results: { output: tensor },
  props: { min_val: bound, max_val: bound, nan_mode: nanMode },
});

export const Select = defineOperator('select', {
  summary: 'Takes each element from the second operand where the first is true, and else from the third.',
  operands: { input1: boolTensor, input2: tensor, input3: tensor },
  results: { output: tensor },
});

export const Table = defineOperator('table', {
  summary: 'Looks 8-bit integers up in a table, or interpolates in it for 16-bit ones.',
  operands: { input1: tensor, table: tensorOfRank(1) },
  results: { output: tensor },
});
