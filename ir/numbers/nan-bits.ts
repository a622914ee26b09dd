/** The sign and payload of a NaN, which a JavaScript number does not keep. */
import { decodeFloat, encodeFloat } from './float-bits.ts';
import type { FloatFormat } from './float-formats.ts';

/** A NaN other than the positive quiet one. In arithmetic it acts as `NaN`. */
export class NaNBits {
  constructor(
    readonly format: FloatFormat,
    readonly bits: bigint,
  ) {}

  valueOf(): number {
    return Number.NaN;
  }

  toString(): string {
    return 'nan';
  }

  get isNegative(): boolean {
    return (this.bits & signBitOf(this.format)) !== 0n;
  }

  get isSignalling(): boolean {
    return this.format.nonFinite === 'ieee' && (this.bits & quietBitOf(this.format)) === 0n;
  }

  /** What an op that computes makes of it: a quiet NaN of its sign, with as much of its payload as `to` holds. */
  quieted(to: FloatFormat): Float {
    const { format, bits } = this;
    const hasPayload = format.nonFinite === 'ieee' && to.nonFinite === 'ieee';
    const payload = hasPayload ? (bits & (quietBitOf(format) - 1n)) << BigInt(to.precision - format.precision) : 0n;
    return withSign(floatFromBits(to, encodeFloat(to, Number.NaN) | payload), this.isNegative, to);
  }
}

/** A float with all its bits. */
export type Float = number | NaNBits;

/** The sign bit of a NaN; 0 where the format has only one NaN. */
function signBitOf({ hasSign, nonFinite, width }: FloatFormat): bigint {
  return hasSign && nonFinite !== 'nan-negative-zero' ? 1n << BigInt(width - 1) : 0n;
}

const quietBitOf = ({ precision }: FloatFormat): bigint => 1n << BigInt(precision - 2);

export function floatFromBits(format: FloatFormat, bits: bigint): Float {
  const value = decodeFloat(format, bits);
  return Number.isNaN(value) && bits !== encodeFloat(format, value) ? new NaNBits(format, bits) : value;
}

export function floatToBits(format: FloatFormat, value: Float): bigint {
  if (typeof value === 'number') return encodeFloat(format, value);
  return value.format === format ? value.bits : floatToBits(format, value.quieted(format));
}

/** The float is negative, -0 or a NaN with its sign set. */
export function hasSignBit(value: Float): boolean {
  return typeof value === 'number' ? value < 0 || Object.is(value, -0) : value.isNegative;
}

/** Sets or clears the sign, and leaves all other bits alone. */
export function withSign(value: Float, isNegative: boolean, format: FloatFormat): Float {
  if (typeof value === 'number' && !Number.isNaN(value)) return isNegative ? -Math.abs(value) : Math.abs(value);
  const [bits, sign] = [floatToBits(format, value), signBitOf(format)];
  return floatFromBits(format, isNegative ? bits | sign : bits & ~sign);
}
