import * as arith from '../../../dialects/arith/index.ts';
import { f32, f64, type Value, withElementType } from '../../../ir/index.ts';
import { exp } from './exponentials.ts';
import { type Estimate, Floats } from './floats.ts';

/** (ln(1 + u) - u + u^2 / 2) / u^3 for sqrt(1/2) <= 1 + u <= sqrt(2), in single precision. */
const LOG_SERIES = [
  0.333333317, -0.250008209, 0.200012275, -0.166233597, 0.142017408, -0.131601468, 0.127616966, -0.076347411,
];
/** With s = u / (2 + u) and z = s^2: (ln(1 + u) - 2s) / s^3 in z. */
const ATANH_SERIES = [
  0.6666666666666734, 0.39999999999414565, 0.28571428742413774, 0.22222198570434695, 0.18183564470748118,
  0.15314046832520245, 0.14795987030648436,
];
/** Likewise (ln(1 + u) - 2s - 2s^3 / 3) / s^5, eleven bits beyond double precision. */
const ATANH_TAIL = [
  0.3999999999999998, 0.285714285714451, 0.22222222217539167, 0.18181818869984168, 0.15384556893411577,
  0.13336316562754624, 0.11674835763537633, 0.11988870447613227,
];
const TWO_THIRDS = [2 / 3, 3.700743415417188e-17];

/**
 * x = 2^(e unit) (1 + u) with sqrt(1/2) <= 1 + u < sqrt(2), which is valid for positive normal x. The unit is 1 in
 * double precision. In single precision it spares a shift, since callers multiply e by a constant anyway.
 */
function decompose(f: Floats, x: Value): { e: Value; unit: number; u: Value; valid: Value } {
  const { mantissaBits, bias } = f.precision;
  const shift = BigInt(mantissaBits);
  const [one, rootHalf] = [BigInt(bias) << shift, f.isSingle ? 0x3f3504f3n : 0x3fe6a09e667f3bcdn];
  const bits = f.bitsOf(x);
  const moved = f.sub(bits, rootHalf);
  // Few processors convert 64-bit lanes, so there the exponent is planted in the mantissa of 2^shift.
  const planted = (): Value => f.or(f.shiftRight(f.add(moved, one), shift), one + (shift << shift));
  const exponent = f.and(moved, -1n << shift);
  const e = f.isSingle ? f.cast(arith.SIToFP, exponent, f32) : f.sub(f.fromBits(planted()), 2 ** mantissaBits + bias);
  const mantissa = f.sub(bits, exponent);
  // One comparison of the bits, moved so that those of the least normal number are the least integer.
  const [least, lowest] = [1n << shift, -(1n << BigInt(arith.widthOf(f.type) - 1))];
  const valid = f.compare(f.sub(bits, least + lowest), 'slt', lowest + 2n * one);
  return { e, unit: f.isSingle ? 2 ** -mantissaBits : 1, u: f.sub(f.fromBits(mantissa), 1), valid };
}

/** ln(1 + u). */
function logNearOne(f: Floats, u: Value): Value {
  if (f.isSingle) return f.fma(f.mul(u, u), f.fma(u, f.polynomial(u, LOG_SERIES), -0.5), u);
  const s = f.div(u, f.add(u, 2));
  const z = f.mul(s, s);
  const halfSquare = f.mul(f.mul(u, u), 0.5);
  return f.add(u, f.fma(s, f.fma(z, f.polynomial(z, ATANH_SERIES), halfSquare), f.neg(halfSquare)));
}

export function log(f: Floats, x: Value): Required<Estimate> {
  const { e, unit, u, valid } = decompose(f, x);
  return { value: f.precision.ln2.reduceRight((sum, term) => f.fma(e, term * unit, sum), logNearOne(f, u)), valid };
}

/** factor * ln(1 + u) + whole. In single precision, the factor goes into the coefficients. */
function scaledLog(f: Floats, u: Value, factor: number, whole: Value): Value {
  if (!f.isSingle) return f.fma(logNearOne(f, u), factor, whole);
  const [highest, ...others] = [1, -0.5, ...LOG_SERIES].map((coefficient) => coefficient * factor).reverse();
  const quotient = others.reduce((sum: Value | number, coefficient) => f.fma(u, sum, coefficient), highest);
  return f.fma(u, quotient, whole);
}

export function log2(f: Floats, x: Value): Estimate {
  const { e, unit, u, valid } = decompose(f, x);
  return { value: scaledLog(f, u, Math.LOG2E, f.mul(e, unit)), valid };
}

export function log10(f: Floats, x: Value): Estimate {
  const { e, unit, u, valid } = decompose(f, x);
  return { value: scaledLog(f, u, Math.LOG10E, f.mul(e, Math.log10(2) * unit)), valid };
}

/** The second term restores what rounding 1 + x lost. */
export function log1p(f: Floats, x: Value): Estimate {
  const sum = f.add(x, 1);
  const { value, valid } = log(f, sum);
  return { value: f.copySign(f.add(value, f.div(f.sub(x, f.sub(sum, 1)), sum)), x), valid };
}

/** A number and its rounding error. */
type Pair = readonly [high: Value, low: Value];

function exactProduct(f: Floats, a: Value, b: Value | number): Pair {
  const high = f.mul(a, b);
  return [high, f.fma(a, b, f.neg(high))];
}

/** `a` must be zero or no smaller than `b`. */
function exactSum(f: Floats, a: Value | number, b: Value): Pair {
  const high = f.add(a, b);
  return [high, f.add(f.sub(a, high), b)];
}

/** ln(2^e (1 + u)) to about 64 bits, since raising to a power multiplies the error by up to 700. */
function preciseLog(f: Floats, e: Value, u: Value): Pair {
  const [d, dLow] = exactSum(f, 2, u);
  const s = f.div(u, d);
  const sLow = f.div(f.fma(f.neg(s), dLow, f.fma(f.neg(s), d, u)), d);
  const [z, zLow] = exactProduct(f, s, s);
  const [cube, cubeLow] = exactProduct(f, s, z);
  const [third, thirdLow] = exactProduct(f, cube, TWO_THIRDS[0]);
  const [series, seriesLow] = exactSum(f, f.add(s, s), third);
  const [whole, wholeLow] = exactProduct(f, e, f.precision.ln2[0]);
  const [high, low] = exactSum(f, whole, series);
  const errors = [
    f.fma(f.fma(s, zLow, cubeLow), TWO_THIRDS[0], f.fma(cube, TWO_THIRDS[1], thirdLow)),
    f.mul(f.add(sLow, sLow), f.fma(z, f.add(z, 1), 1)),
    f.fma(e, f.precision.ln2[1], wholeLow),
    seriesLow,
    low,
    f.mul(f.mul(cube, z), f.polynomial(z, ATANH_TAIL)),
  ];
  return exactSum(
    f,
    high,
    errors.reduce((a, b) => f.add(a, b)),
  );
}

export function pow(f: Floats, x: Value, y: Value): Estimate {
  if (f.isSingle) {
    const wide = new Floats(f.builder, withElementType(f.type, f64));
    const { value, valid } = log(wide, f.convert(x, f64));
    const power = exp(wide, wide.mul(value, f.convert(y, f64)));
    return { value: f.convert(power, f32), valid: f.both(valid, f.compareFloats(f.abs(y), 'olt', Infinity)) };
  }
  const { e, u, valid } = decompose(f, x);
  const [high, low] = preciseLog(f, e, u);
  const [product, error] = exactProduct(f, y, high);
  return {
    value: exp(f, product, f.fma(y, low, error)),
    valid: f.both(valid, f.compareFloats(f.abs(product), 'olt', 700)),
  };
}
