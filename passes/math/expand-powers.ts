import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import { abs, constantFloat, constantInt, elementTypeOf, i64, index, type OpOf, type Value } from '../../ir/index.ts';
import type { Formula } from '../arith/formula.ts';
import { roundEven } from './expand-rounding.ts';

/** Past this, the roundings of repeated products add up to more than that of exp and log. */
const LARGEST_MULTIPLIED_POWER = 8;

/** By repeated squaring. */
function wholePower(base: Value, exponent: bigint, f: Formula): Value {
  if (exponent === 0n) return f.value(1, base.type);
  let power = base;
  for (const bit of abs(exponent).toString(2).slice(1)) {
    power = f.mul(power, power);
    if (bit === '1') power = f.mul(power, base);
  }
  return exponent < 0n ? f.div(1, power) : power;
}

/** exp(y * log |x|), where 0 * infinity and 0 * NaN count as 0. */
function powerOfMagnitude(base: Value, exponent: Value, f: Formula): Value {
  const magnitude = f.apply(math.AbsF, base);
  const isOne = f.int(arith.OrI, f.cmpf(magnitude, 'oeq', 1), f.cmpf(exponent, 'oeq', 0));
  return f.select(isOne, 1, f.apply(math.Exp, f.mul(exponent, f.apply(math.Log, magnitude))));
}

function signedIf(isOdd: Value, magnitude: Value, base: Value, f: Formula): Value {
  return f.select(isOdd, f.float(math.CopySign, magnitude, base), magnitude);
}

export function expandPowF({ lhs: base, rhs: exponent }: OpOf<typeof math.PowF>, f: Formula): Value {
  const known = arith.widthOf(exponent.type) <= 64 ? constantFloat(exponent) : undefined;
  if (known !== undefined && Number.isInteger(known) && Math.abs(known) <= LARGEST_MULTIPLIED_POWER)
    return wholePower(base, BigInt(known), f);

  const hasFraction = (x: Value): Value => f.cmpf(roundEven(x, f), 'une', x);
  const isFractional = hasFraction(exponent);
  const isOdd = f.int(arith.XOrI, hasFraction(f.mul(exponent, 0.5)), isFractional);
  const isFiniteNegative = f.int(arith.AndI, f.cmpf(base, 'olt', 0), f.cmpf(base, 'ogt', Number.NEGATIVE_INFINITY));
  const power = signedIf(isOdd, powerOfMagnitude(base, exponent, f), base, f);
  return f.select(f.int(arith.AndI, isFiniteNegative, isFractional), Number.NaN, power);
}

export function expandFPowI({ lhs: base, rhs }: OpOf<typeof math.FPowI>, f: Formula): Value {
  const known = constantInt(rhs);
  if (known !== undefined) return wholePower(base, known, f);
  const exponent = elementTypeOf(rhs.type) === index ? f.cast(arith.IndexCast, rhs, i64) : rhs;
  const isOdd = f.cmpi(f.int(arith.AndI, exponent, 1n), 'ne', 0n);
  return signedIf(isOdd, powerOfMagnitude(base, f.cast(arith.SIToFP, exponent, elementTypeOf(base.type)), f), base, f);
}
