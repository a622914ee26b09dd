import { decodeFloat, encodeFloat } from './float-bits.ts';
import { F64_FORMAT, type FloatFormat } from './float-formats.ts';
import { roundFloat, toDyadic } from './float-rounding.ts';
import { bitLength } from './integers.ts';

/** The value `digits * 10 ** exponent`. The digits do not end in zero. */
interface Decimal {
  readonly digits: string;
  readonly exponent: number;
}

const SHORT_DIGITS = 6;
/** The most zeros written to place the point; beyond that, an exponent is used. */
const MAX_PADDING = 3;

/** MLIR's estimate of log10(2). Its error shows in the printed digits, so the same one is used. */
function bitsToDigits(bits: number): number {
  return Math.floor((bits * 59) / 196);
}

function trimmed(integer: bigint, exponent: number): Decimal {
  const text = integer.toString();
  const digits = text.replace(/0+$/, '');
  return { digits, exponent: exponent + text.length - digits.length };
}

/**
 * At most `count` digits of a positive number. As in MLIR, the exact expansion is first cut to
 * about `count` digits and then rounded half up, so the last digit is not always the nearest.
 */
function toDecimal(magnitude: number, count: number): Decimal {
  const binary = toDyadic(magnitude);
  const trailingZeros = bitLength(binary.significand & -binary.significand) - 1;
  const odd = binary.significand >> BigInt(trailingZeros);
  const power = binary.exponent + trailingZeros;
  const exact = power >= 0 ? odd << BigInt(power) : odd * 5n ** BigInt(-power);

  const cut = bitsToDigits(Math.max(bitLength(exact) - Math.ceil((count * 196) / 59), 0));
  const decimal = trimmed(exact / 10n ** BigInt(cut), Math.min(power, 0) + cut);
  const excess = decimal.digits.length - count;
  if (excess <= 0) return decimal;
  const carry = decimal.digits[count] >= '5' ? 1n : 0n;
  return trimmed(BigInt(decimal.digits.slice(0, count)) + carry, decimal.exponent + excess);
}

/** The form `1.500000e+00`. */
function shortForm({ digits, exponent }: Decimal): string {
  const power = exponent + digits.length - 1;
  const fraction = digits.slice(1).padEnd(SHORT_DIGITS, '0');
  return `${digits[0]}.${fraction}e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`;
}

/** The forms `0.99999994` and `9.99999974E-6`; none for an integer that would be written without a point. */
function longForm({ digits, exponent }: Decimal, count: number): string | undefined {
  const power = exponent + digits.length - 1;
  const isScientific = exponent >= 0 ? exponent > MAX_PADDING || power >= count : -power > MAX_PADDING;
  if (isScientific) return `${digits[0]}.${digits.slice(1) || '0'}E${power < 0 ? '-' : '+'}${Math.abs(power)}`;
  if (exponent >= 0) return undefined;
  if (power < 0) return `0.${'0'.repeat(-power - 1)}${digits}`;
  return `${digits.slice(0, power + 1)}.${digits.slice(power + 1)}`;
}

/** A decimal literal that reads back as `magnitude`, if the syntax has one. */
function decimalLiteral(format: FloatFormat, magnitude: number): string | undefined {
  if (magnitude === 0) return '0.000000e+00';
  // Small multiples of 1/8, the usual constants, have at most six digits.
  if (Number.isInteger(magnitude * (magnitude < 1000 ? 8 : 1)) && magnitude < 1e6) {
    return magnitude.toExponential(SHORT_DIGITS).replace(/\d$/, '0$&');
  }
  const count = 2 + bitsToDigits(format.precision);
  const short = shortForm(toDecimal(magnitude, SHORT_DIGITS));
  const isEnough =
    format.precision > F64_FORMAT.precision
      ? short === shortForm(toDecimal(magnitude, count))
      : roundFloat(format, Number(short)) === magnitude;
  return isEnough ? short : longForm(toDecimal(magnitude, count), count);
}

/** The bits of a decimal literal with an optional minus. As in MLIR, it is read as an f64 and then converted. */
export function parseFloatLiteral(format: FloatFormat, text: string): bigint {
  return encodeFloat(format, Number(text));
}

/** The literal for these bits: decimal where that reads back exactly, hexadecimal otherwise. */
export function printFloatLiteral(format: FloatFormat, bits: bigint): string {
  const value = decodeFloat(format, bits);
  // Decimal literals pass through f64, so they cannot spell every f80 or f128.
  const fitsF64 = format.precision <= F64_FORMAT.precision || encodeFloat(format, value) === bits;
  const literal = Number.isFinite(value) && fitsF64 ? decimalLiteral(format, Math.abs(value)) : undefined;
  if (literal === undefined) return `0x${bits.toString(16).toUpperCase()}`;
  return value < 0 || Object.is(value, -0) ? `-${literal}` : literal;
}
