import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import {
  abs,
  elementTypeOf,
  f32,
  f64,
  i64,
  index,
  numberIn,
  type Operation,
  type OpOf,
  type Value,
} from '../../ir/index.ts';
import { roundEven } from './expand-rounding.ts';
import { computeIn } from './working-precision.ts';

/** Past this, the roundings of repeated products add up to more than that of exp and log. */
const LARGEST_MULTIPLIED_POWER = 8;

/** The exponent, if it is a constant that is worth multiplying out. */
function smallExponentOf({ operands: [, exponent] }: Operation): bigint | undefined {
  const known = arith.widthOf(exponent.type) <= 64 ? Number(numberIn(exponent.constant)) : Number.NaN;
  return Number.isInteger(known) && Math.abs(known) <= LARGEST_MULTIPLIED_POWER ? BigInt(known) : undefined;
}

export const isSmallPower = (op: Operation): boolean => smallExponentOf(op) !== undefined;

/** By repeated squaring. A reciprocal comes first, since the power of the base may overflow where the result is tiny. */
function wholePower(base: Value, exponent: bigint, f: arith.Arithmetic): Value {
  if (exponent === 0n) return f.operand(1, base.type);
  return computeIn(f32, [base], f, (wide) => {
    const factor = exponent < 0n ? f.div(1, wide) : wide;
    let power = factor;
    for (const bit of abs(exponent).toString(2).slice(1)) {
      power = f.mul(power, power);
      if (bit === '1') power = f.mul(power, factor);
    }
    return power;
  });
}

// An error in the argument of exp grows by that argument's size, so these work in f64.

export function exp2(x: Value, f: arith.Arithmetic): Value {
  return computeIn(f64, [x], f, (wide) => f.apply(math.Exp, f.mul(wide, Math.LN2)));
}

/** exp(y * log |x|), where 0 * infinity and 0 * NaN count as 0. */
function powerOfMagnitude(base: Value, exponent: Value, f: arith.Arithmetic): Value {
  const magnitude = f.apply(math.AbsF, base);
  const isOne = f.or(f.compareFloats(magnitude, 'oeq', 1), f.compareFloats(exponent, 'oeq', 0));
  return f.select(isOne, 1, f.apply(math.Exp, f.mul(exponent, f.apply(math.Log, magnitude))));
}

function signedIf(isOdd: Value, magnitude: Value, base: Value, f: arith.Arithmetic): Value {
  return f.select(isOdd, f.binary(math.CopySign, magnitude, base), magnitude);
}

function anyPower(base: Value, exponent: Value, f: arith.Arithmetic): Value {
  const hasFraction = (x: Value): Value => f.compareFloats(roundEven(x, f), 'une', x);
  const isFractional = hasFraction(exponent);
  const isOdd = f.xor(hasFraction(f.mul(exponent, 0.5)), isFractional);
  const isFiniteNegative = f.and(
    f.compareFloats(base, 'olt', 0),
    f.compareFloats(base, 'ogt', Number.NEGATIVE_INFINITY),
  );
  const power = signedIf(isOdd, powerOfMagnitude(base, exponent, f), base, f);
  return f.select(f.and(isFiniteNegative, isFractional), Number.NaN, power);
}

export function expandPowF(op: OpOf<typeof math.PowF>, f: arith.Arithmetic): Value {
  const known = smallExponentOf(op);
  if (known !== undefined) return wholePower(op.lhs, known, f);
  return computeIn(f64, op.operands, f, (base, exponent) => anyPower(base, exponent, f));
}

export function expandFPowI(op: OpOf<typeof math.FPowI>, f: arith.Arithmetic): Value {
  const known = smallExponentOf(op);
  if (known !== undefined) return wholePower(op.lhs, known, f);
  const exponent = elementTypeOf(op.rhs.type) === index ? f.cast(arith.IndexCast, op.rhs, i64) : op.rhs;
  const isOdd = f.compare(f.and(exponent, 1n), 'ne', 0n);
  return computeIn(f64, [op.lhs], f, (base) =>
    signedIf(isOdd, powerOfMagnitude(base, f.cast(arith.SIToFP, exponent, elementTypeOf(base.type)), f), base, f),
  );
}
