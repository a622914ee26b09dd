import type { Value } from '../../../ir/index.ts';
import type { Estimate, Floats } from './floats.ts';

/** x = n ln(2) + r. `rounded` holds `n + offset` in its low bits. */
function reduce(f: Floats, x: Value, offset: number): { rounded: Value; r: Value } {
  const rounded = f.fma(x, Math.LOG2E, f.rounder + offset);
  const n = f.sub(rounded, f.rounder + offset);
  return { rounded, r: f.precision.ln2.reduce((rest, term) => f.fma(n, -term, rest), x) };
}

/** e^r - 1 for a reduced r. */
const excess = (f: Floats, r: Value): Value => f.fma(f.mul(r, r), f.polynomial(r, f.precision.exp), r);

/** e^r 2^n, where `rounded` holds n plus twice the bias. It scales in two steps, so that it overflows and underflows rightly. */
function scaled(f: Floats, r: Value, rounded: Value): Value {
  const toExponent = (bits: Value): Value => f.shiftLeft(bits, f.precision.mantissaBits);
  const bits = f.bitsOf(rounded);
  const half = toExponent(f.shiftRight(bits, 1));
  const first = f.fromBits(half);
  return f.mul(f.fma(excess(f, r), first, first), f.fromBits(f.sub(toExponent(bits), half)));
}

/** e^(x + low), where `low` is a rounding error of x. */
export function exp(f: Floats, x: Value, low?: Value): Value {
  const [least, most] = f.precision.expLimits;
  const { rounded, r } = reduce(f, f.atMost(f.atLeast(x, least), most), 2 * f.precision.bias);
  return scaled(f, low ? f.add(r, low) : r, rounded);
}

export function exp2(f: Floats, x: Value): Estimate {
  const { bias, mantissaBits, ln2 } = f.precision;
  const bounded = f.atMost(f.atLeast(x, -bias - mantissaBits - 2), bias + 2);
  const rounded = f.add(bounded, f.rounder + 2 * bias);
  const fraction = f.sub(bounded, f.sub(rounded, f.rounder + 2 * bias));
  return { value: scaled(f, f.fma(fraction, ln2[0], f.mul(fraction, ln2[1])), rounded) };
}

/** The arguments below which 2^n is a normal number, with room to spare. */
const safeLimit = (f: Floats): number => f.precision.expLimits[1] - 2;

/** For |x| below the safe limit. The sign of a zero is lost. */
function boundedExpm1(f: Floats, x: Value): Value {
  const { rounded, r } = reduce(f, x, f.precision.bias);
  const scale = f.fromBits(f.shiftLeft(f.bitsOf(rounded), f.precision.mantissaBits));
  return f.fma(excess(f, r), scale, f.sub(scale, 1));
}

export function expm1(f: Floats, x: Value): Estimate {
  return {
    value: f.copySign(boundedExpm1(f, f.atLeast(x, -safeLimit(f))), x),
    valid: f.compareFloats(x, 'olt', safeLimit(f)),
  };
}

/** From 20 on, the result rounds to 1. */
export function tanh(f: Floats, x: Value): Estimate {
  const grown = boundedExpm1(f, f.mul(f.atMost(f.abs(x), 20), 2));
  return { value: f.copySign(f.div(grown, f.add(grown, 2)), x) };
}

export function sinh(f: Floats, x: Value): Estimate {
  const grown = boundedExpm1(f, f.abs(x));
  const value = f.copySign(f.mul(f.add(grown, f.div(grown, f.add(grown, 1))), 0.5), x);
  return { value, valid: f.compareFloats(f.abs(x), 'olt', safeLimit(f)) };
}

export function cosh(f: Floats, x: Value): Estimate {
  const power = exp(f, f.abs(x));
  return { value: f.fma(power, 0.5, f.div(0.5, power)), valid: f.compareFloats(f.abs(x), 'olt', safeLimit(f)) };
}

export function erf(f: Floats, x: Value): Estimate {
  const { erfNearZero, erfTail, erfLimit } = f.precision;
  const size = f.atMost(f.abs(x), erfLimit);
  const near = f.fma(size, f.polynomial(f.mul(size, size), erfNearZero), size);
  const far = f.sub(1, exp(f, f.fma(f.neg(size), size, f.polynomial(f.sub(size, 1), erfTail))));
  return { value: f.copySign(f.select(f.compareFloats(size, 'olt', 1), near, far), x) };
}
