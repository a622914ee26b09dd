import {
  Commutative,
  defineOp,
  type Float,
  type FloatFormat,
  hasSignBit,
  like,
  MovesBits,
  type OpDef,
  Pure,
  withSign,
} from '../../ir/index.ts';
import { FAST_MATH_FORMAT, fastMathProps, floatLike } from './fields.ts';

const unary = { operands: { operand: floatLike }, results: { result: like('operand') }, props: fastMathProps };
const binary = {
  operands: { lhs: floatLike, rhs: like('lhs') },
  results: { result: like('lhs') },
  props: fastMathProps,
};

export type FloatUnaryDef = OpDef<typeof unary>;
export type FloatBinaryDef = OpDef<typeof binary>;

export function defineFloatUnary(
  name: string,
  summary: string,
  rule: (operand: number, format: FloatFormat) => Float,
  traits = 0,
): FloatUnaryDef {
  return defineOp(name, {
    ...unary,
    summary,
    traits: Pure | traits,
    format: `$operand ${FAST_MATH_FORMAT} attr-dict ':' type($operand)`,
    scalar: ({ operand }, { format }) => rule(operand, format),
  });
}

export function defineFloatBinary(
  name: string,
  summary: string,
  rule: (lhs: number, rhs: number, format: FloatFormat) => Float,
  traits = 0,
): FloatBinaryDef {
  return defineOp(name, {
    ...binary,
    summary,
    traits: Pure | traits,
    format: `$lhs ',' $rhs ${FAST_MATH_FORMAT} attr-dict ':' type($lhs)`,
    scalar: ({ lhs, rhs }, { format }) => rule(lhs, rhs, format),
  });
}

const ignoringNaN =
  (pick: (a: number, b: number) => number) =>
  (a: number, b: number): number =>
    Number.isNaN(a) ? b : Number.isNaN(b) ? a : pick(a, b);

export const NegF = defineFloatUnary(
  'arith.negf',
  'Flips the sign of a float.',
  (x: Float, format) => withSign(x, !hasSignBit(x), format),
  MovesBits,
);
export const AddF = defineFloatBinary('arith.addf', 'Adds two floats.', (a, b) => a + b, Commutative);
export const SubF = defineFloatBinary('arith.subf', 'Subtracts one float from another.', (a, b) => a - b);
export const MulF = defineFloatBinary('arith.mulf', 'Multiplies two floats.', (a, b) => a * b, Commutative);
export const DivF = defineFloatBinary('arith.divf', 'Divides one float by another.', (a, b) => a / b);
export const RemF = defineFloatBinary(
  'arith.remf',
  'What a division of floats leaves; it has the sign of the dividend.',
  (a, b) => a % b,
);
export const MaximumF = defineFloatBinary(
  'arith.maximumf',
  'The greater float, or NaN if either is; -0 is below +0.',
  (a, b) => Math.max(a, b),
  Commutative,
);
export const MinimumF = defineFloatBinary(
  'arith.minimumf',
  'The lesser float, or NaN if either is; -0 is below +0.',
  (a, b) => Math.min(a, b),
  Commutative,
);
export const MaxNumF = defineFloatBinary(
  'arith.maxnumf',
  'The greater float, passing over a NaN.',
  ignoringNaN(Math.max),
  Commutative,
);
export const MinNumF = defineFloatBinary(
  'arith.minnumf',
  'The lesser float, passing over a NaN.',
  ignoringNaN(Math.min),
  Commutative,
);
