import * as arith from '../../../dialects/arith/index.ts';
import * as math from '../../../dialects/math/index.ts';
import { type Builder, elementTypeOf, f32, type Value } from '../../../ir/index.ts';

/**
 * The constants for one precision. Polynomials start with the constant term. Each is a minimax fit of the stated
 * function, weighted for the relative error of the final result, which the fit keeps under a quarter of an ULP.
 */
export interface Precision {
  readonly mantissaBits: number;
  readonly bias: number;
  /** Each a sum of floats, for reducing an argument without rounding it. */
  readonly ln2: readonly number[];
  readonly pi: readonly number[];
  /** The arguments beyond which e^x is zero and infinite. */
  readonly expLimits: readonly [number, number];
  /** Below this, three terms of pi reduce an angle well enough. */
  readonly largestAngle: number;
  /** (e^r - 1 - r) / r^2 for |r| <= ln(2) / 2. */
  readonly exp: readonly number[];
  /** (sin(r) / r - 1) / z with z = r^2, for |r| <= 1.58. */
  readonly sin: readonly number[];
  /** erf(x) / x - 1 in x^2, for |x| <= 1. */
  readonly erfNearZero: readonly number[];
  /** ln(erfc(x)) + x^2 in x - 1, for 1 <= x <= `erfLimit`. */
  readonly erfTail: readonly number[];
  readonly erfLimit: number;
}

const SINGLE: Precision = {
  mantissaBits: 23,
  bias: 127,
  ln2: [0.6931471824645996, -1.9046542121259336e-9],
  pi: [3.1415927410125732, -8.742277657347586e-8, -3.4302490200117637e-15],
  expLimits: [-105, 89],
  largestAngle: 2 ** 17,
  exp: [0.499999982, 0.166665435, 0.0416672001, 0.00836653663, 0.0013882535],
  sin: [-0.166666592, 0.00833305534, -0.000198087541, 2.60380787e-6],
  erfNearZero: [0.128379166, -0.376126258, 0.112835852, -0.0268538126, 0.00518832916, -0.00080102077, 7.85391035e-5],
  erfTail: [-0.849605516, -0.638966815, 0.156881658, -0.0415006695, 0.00989086156, -0.00182613988, 0.000185567337],
  erfLimit: 4,
};

const DOUBLE: Precision = {
  mantissaBits: 52,
  bias: 1023,
  ln2: [Math.LN2, 2.3190468138462996e-17],
  pi: [Math.PI, 1.2246467991473532e-16, -2.9947698097183397e-33],
  expLimits: [-746, 710],
  largestAngle: 2 ** 40,
  exp: [
    0.5, 0.16666666666666677, 0.04166666666666651, 0.008333333333321672, 0.0013888888888962281, 0.00019841269886026076,
    2.480158717289021e-5, 2.7557244304834543e-6, 2.7557402220671146e-7, 2.5109005786376393e-8, 2.0875492754512432e-9,
  ],
  sin: [
    -0.16666666666666666, 0.00833333333333318, -0.00019841269841204182, 2.755731921025558e-6, -2.5052106790509154e-8,
    1.6058935496702003e-10, -7.642880202631046e-13, 2.7199861307354867e-15,
  ],
  erfNearZero: [
    0.1283791670955126, -0.3761263890318375, 0.11283791670954857, -0.026866170645072893, 0.005223977624780865,
    -0.0008548326978742468, 0.00012055331036915777, -1.492559350737593e-5, 1.646097282592406e-6, -1.6350025326359058e-7,
    1.4657880594158554e-8, -1.1365669057908805e-9, 5.94526728075594e-11,
  ],
  erfTail: [
    -0.8496055099332482, -0.6389675142347855, 0.15689274364113132, -0.04156109803686397, 0.010033825310666331,
    -0.0019779020886692197, 0.00023732018279955583, 2.6285320910981206e-5, -2.717602862031343e-5, 9.636548635042525e-6,
    -2.092809581949861e-6, 1.719849884251446e-7, 7.860814745510093e-8, -4.29964661372773e-8, 1.1794869330293854e-8,
    -2.1115969895516334e-9, 2.47878219617517e-10, -1.738396815699645e-11, 5.522886945244417e-13,
  ],
  erfLimit: 6,
};

/** A result, and the lanes for which it holds, if not all. The others go to the C library. */
export interface Estimate {
  readonly value: Value;
  readonly valid?: Value;
}

/** Formulas on vectors of f32 or f64. They carry no fast-math flags, since they depend on each rounding. */
export class Floats extends arith.Arithmetic {
  readonly precision: Precision;

  constructor(
    builder: Builder,
    readonly type: Value['type'],
  ) {
    super(builder);
    this.precision = this.isSingle ? SINGLE : DOUBLE;
  }

  get isSingle(): boolean {
    return elementTypeOf(this.type) === f32;
  }

  /** Adding this to a small number rounds it to an integer, which the low bits of the sum then hold. */
  get rounder(): number {
    return 1.5 * 2 ** this.precision.mantissaBits;
  }

  fma(...terms: [arith.Term, arith.Term, arith.Term]): Value {
    const [a, b, c] = terms.map((term) => this.operand(term, this.type));
    return this.builder.emit(math.Fma, { a, b, c });
  }

  neg(x: Value): Value {
    return this.apply(arith.NegF, x);
  }

  abs(x: Value): Value {
    return this.apply(math.AbsF, x);
  }

  copySign(magnitude: Value, sign: Value): Value {
    return this.binary(math.CopySign, magnitude, sign);
  }

  /** These two let NaN through. */
  atLeast(x: Value, bound: number): Value {
    return this.select(this.compareFloats(bound, 'ogt', x), bound, x);
  }

  atMost(x: Value, bound: number): Value {
    return this.select(this.compareFloats(bound, 'olt', x), bound, x);
  }

  fromBits(bits: Value): Value {
    return this.cast(arith.Bitcast, bits, elementTypeOf(this.type));
  }

  both(a: Value, b: Value): Value {
    return this.and(a, b);
  }

  /** Horner's rule on pairs of terms, which halves the chain of dependent steps. */
  polynomial(x: Value, coefficients: readonly number[]): Value {
    const square = this.mul(x, x);
    const pairAt = (i: number): arith.Term =>
      i + 1 < coefficients.length ? this.fma(x, coefficients[i + 1], coefficients[i]) : coefficients[i];
    const from = (i: number): arith.Term =>
      i + 2 < coefficients.length ? this.fma(from(i + 2), square, pairAt(i)) : pairAt(i);
    return this.fma(from(1), x, coefficients[0]);
  }
}
