import { F32_FORMAT, F64_FORMAT, type FloatFormat } from './float-formats.ts';
import { fromDyadic, roundFloat, toDyadic } from './float-rounding.ts';
import { bitLength } from './integers.ts';

const scratch = new DataView(new ArrayBuffer(8));

function ones(count: number): bigint {
  return (1n << BigInt(count)) - 1n;
}

function signBit(format: FloatFormat): bigint {
  return format.hasSign ? 1n << BigInt(format.width - 1) : 0n;
}

function leadingOne(format: FloatFormat): bigint {
  return 1n << BigInt(format.precision - 1);
}

/** Joins an exponent field and a significand, dropping the leading one unless the format stores it. */
function pack(format: FloatFormat, exponentField: bigint, significand: bigint): bigint {
  return (exponentField << BigInt(format.fractionBits)) | (significand & ones(format.fractionBits));
}

function quietNaN(format: FloatFormat): bigint {
  if (format.nonFinite === 'nan-negative-zero') return signBit(format);
  if (format.nonFinite === 'nan-all-ones') return ones(format.exponentBits + format.fractionBits);
  return pack(format, ones(format.exponentBits), leadingOne(format) | (leadingOne(format) >> 1n));
}

/** Encodes a value that is not negative and that the format holds exactly. */
function encodeMagnitude(format: FloatFormat, magnitude: number): bigint {
  if (magnitude === 0) return 0n;
  if (!Number.isFinite(magnitude)) return pack(format, ones(format.exponentBits), leadingOne(format));
  const { significand, exponent } = toDyadic(magnitude);
  const top = bitLength(significand) - 1 + exponent;
  const unit = Math.max(top, format.minExponent) - format.precision + 1;
  const exponentField = top < format.minExponent ? 0 : top + format.bias;
  return pack(format, BigInt(exponentField), significand << BigInt(exponent - unit));
}

/** The bits of the nearest value of the format. Every NaN becomes the positive quiet NaN. */
export function encodeFloat(format: FloatFormat, value: number): bigint {
  const rounded = roundFloat(format, value);
  // Where overflow gives NaN, that NaN keeps the sign.
  if (Number.isNaN(rounded)) return quietNaN(format) | (value < 0 ? signBit(format) : 0n);
  if (format === F32_FORMAT) {
    scratch.setFloat32(0, rounded);
    return BigInt(scratch.getUint32(0));
  }
  if (format === F64_FORMAT) {
    scratch.setFloat64(0, rounded);
    return scratch.getBigUint64(0);
  }
  const negative = rounded < 0 || Object.is(rounded, -0);
  return encodeMagnitude(format, Math.abs(rounded)) | (negative ? signBit(format) : 0n);
}

function decodeMagnitude(format: FloatFormat, bits: bigint): number {
  const exponentField = Number(bits >> BigInt(format.fractionBits));
  const fraction = bits & ones(format.precision - 1);
  if (format.nonFinite === 'nan-all-ones' && bits === quietNaN(format)) return Number.NaN;
  if (format.nonFinite === 'ieee' && exponentField === 2 ** format.exponentBits - 1) {
    return fraction === 0n ? Number.POSITIVE_INFINITY : Number.NaN;
  }
  const isNormal = exponentField > 0 || !format.hasZero;
  const significand = isNormal ? fraction | leadingOne(format) : fraction;
  const exponent = (isNormal ? exponentField - format.bias : format.minExponent) - format.precision + 1;
  return fromDyadic({ significand, exponent }, 'to_nearest_even');
}

/** The value that `bits` encode. It is exact, except that f80 and f128 are rounded to f64. */
export function decodeFloat(format: FloatFormat, bits: bigint): number {
  if (format === F32_FORMAT) {
    scratch.setUint32(0, Number(bits));
    return scratch.getFloat32(0);
  }
  if (format === F64_FORMAT) {
    scratch.setBigUint64(0, bits);
    return scratch.getFloat64(0);
  }
  if (format.nonFinite === 'nan-negative-zero' && bits === quietNaN(format)) return Number.NaN;
  const magnitude = decodeMagnitude(format, bits & ones(format.exponentBits + format.fractionBits));
  return (bits & signBit(format)) === 0n ? magnitude : -magnitude;
}
