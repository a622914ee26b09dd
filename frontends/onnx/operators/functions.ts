/** Mathematical functions of one element. */
import * as math from '../../../api/dialects/math.ts';
import { mapFormula } from '../arrays/broadcasting.ts';
import type { Body } from '../arrays/loops.ts';
import { FLOATS, type Kinds, NUMBERS, type Operators, type Translate } from '../node.ts';

export const unary =
  (body: Body, kinds: Kinds = FLOATS): Translate =>
  (node) =>
    mapFormula(node.alike(1, kinds), body);

const ONE_OP = {
  Acos: math.Acos,
  Acosh: math.Acosh,
  Asin: math.Asin,
  Asinh: math.Asinh,
  Atan: math.Atan,
  Atanh: math.Atanh,
  Ceil: math.Ceil,
  Cos: math.Cos,
  Cosh: math.Cosh,
  Erf: math.Erf,
  Exp: math.Exp,
  Floor: math.Floor,
  Log: math.Log,
  Round: math.RoundEven,
  Sin: math.Sin,
  Sinh: math.Sinh,
  Sqrt: math.Sqrt,
  Tan: math.Tan,
  Tanh: math.Tanh,
};

export const FUNCTIONS: Operators = {
  ...Object.fromEntries(Object.entries(ONE_OP).map(([name, op]) => [name, unary((f, x) => f.apply(op, x))])),
  Abs: unary((f, x) => f.abs(x), NUMBERS),
  Neg: unary((f, x) => f.negate(x), ['float', 'signed']),
  Reciprocal: unary((f, x) => f.div(1, x)),
  Sign: unary((f, x) => f.select(f.is(x, '>', 0), 1, f.select(f.is(x, '<', 0), -1, x)), NUMBERS),
};
