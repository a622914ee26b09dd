import * as arith from '../../../dialects/arith/index.ts';
import * as llvm from '../../../dialects/llvm/index.ts';
import * as math from '../../../dialects/math/index.ts';
import {
  type Builder,
  elementTypeOf,
  encodeFloat,
  type FloatFormat,
  FloatType,
  f64,
  IntegerType,
  i64,
  type Operation,
  type Type,
  type Value,
  withElementType,
} from '../../../ir/index.ts';
import { llvmTypes } from './types.ts';
import { apply, bitcast, callIntrinsic, compare, compareFloats, number, resize, select } from './values.ts';

const F64_FRACTION_BITS = 52;
const F64_BIAS = 1023;

/** The format of a type's elements, if LLVM lacks it. */
export function smallFormatOf(type: Type): FloatFormat | undefined {
  const element = elementTypeOf(type);
  return element instanceof FloatType && !llvmTypes.isLegal(element) ? element.format : undefined;
}

const signBitOf = ({ hasSign, width }: FloatFormat): bigint => (hasSign ? 1n << BigInt(width - 1) : 0n);

export function decodeSmallFloat(b: Builder, stored: Value, format: FloatFormat): Value {
  const [wide, real] = [withElementType(stored.type, i64), withElementType(stored.type, f64)];
  const int = (value: number | bigint): Value => number(b, value, wide);
  const bits = resize(b, stored, wide, llvm.ZExt);
  const magnitude = format.hasSign ? apply(b, llvm.And, [bits, int(signBitOf(format) - 1n)]) : bits;
  const inPlace = (fields: Value): Value =>
    bitcast(b, apply(b, llvm.Shl, [fields, int(F64_FRACTION_BITS - format.fractionBits)]), real);
  // Scaling mends the bias and makes subnormals normal. A format with no zero has no subnormals.
  let value = format.hasZero
    ? apply(b, llvm.FMul, [inPlace(magnitude), number(b, 2 ** (F64_BIAS - format.bias), real)])
    : inPlace(apply(b, llvm.Add, [magnitude, int(F64_BIAS - format.bias)]));
  const replaceWhere = (condition: Value, special: number): Value =>
    select(b, condition, number(b, special, real), value);
  if (format.nonFinite === 'nan-negative-zero')
    value = replaceWhere(compare(b, 'eq', bits, int(signBitOf(format))), Number.NaN);
  else if (format.nonFinite !== 'none')
    value = replaceWhere(compare(b, 'ugt', magnitude, int(encodeFloat(format, format.maxValue))), Number.NaN);
  if (format.nonFinite === 'ieee')
    value = replaceWhere(compare(b, 'eq', magnitude, int(encodeFloat(format, Infinity))), Infinity);
  return format.hasSign ? select(b, compare(b, 'ne', bits, magnitude), apply(b, llvm.FNeg, [value]), value) : value;
}

/** Rounds to nearest, ties to even. The format has a sign and a zero. */
export function encodeSmallFloat(b: Builder, value: Value, format: FloatFormat): Value {
  const wide = withElementType(value.type, i64);
  const int = (item: number | bigint): Value => number(b, item, wide);
  const real = (item: number): Value => number(b, item, value.type);
  const size = callIntrinsic(b, 'fabs', [value]);
  const [bits, dropped] = [bitcast(b, size, wide), F64_FRACTION_BITS - format.fractionBits];
  const isOdd = apply(b, llvm.And, [apply(b, llvm.LShr, [bits, int(dropped)]), int(1)]);
  const rounded = apply(b, llvm.Add, [apply(b, llvm.Add, [bits, int(2 ** (dropped - 1) - 1)]), isOdd]);
  const normal = apply(b, llvm.Sub, [
    apply(b, llvm.LShr, [rounded, int(dropped)]),
    int((F64_BIAS - format.bias) * 2 ** format.fractionBits),
  ]);
  const units = apply(b, llvm.FMul, [size, real(2 ** (format.fractionBits - format.minExponent))]);
  const subnormal = apply(b, llvm.FPToSI, [callIntrinsic(b, 'rint', [units])], wide);
  const finite = select(b, compareFloats(b, 'olt', size, real(2 ** format.minExponent)), subnormal, normal);
  const overflows = compare(b, 'ugt', finite, int(encodeFloat(format, format.maxValue)));
  const magnitude = select(b, overflows, int(encodeFloat(format, Infinity)), finite);
  const isNegative = compare(b, 'slt', bitcast(b, value, wide), int(0));
  const hasSign =
    format.nonFinite === 'nan-negative-zero'
      ? apply(b, llvm.And, [isNegative, compare(b, 'ne', magnitude, int(0))])
      : isNegative;
  const signed = select(b, hasSign, apply(b, llvm.Or, [magnitude, int(signBitOf(format))]), magnitude);
  const nan = encodeFloat(format, Number.NaN);
  const signedNaN =
    format.nonFinite === 'none' ? int(nan) : select(b, isNegative, int(nan | signBitOf(format)), int(nan));
  const code = select(b, compareFloats(b, 'uno', value, value), signedNaN, signed);
  return resize(b, code, withElementType(value.type, IntegerType.get(format.width)), llvm.ZExt);
}

export const changesOnlySign = ({ def }: Operation): boolean =>
  def === arith.NegF || def === math.AbsF || def === math.CopySign;

/** `negf`, `absf` or `copysign` on the stored bits, so that a NaN keeps its payload. */
export function changeSign(
  b: Builder,
  { def }: Operation,
  [value, source]: readonly Value[],
  format: FloatFormat,
): Value {
  const int = (item: bigint): Value => number(b, item, value.type);
  if (!format.hasSign) return def === arith.NegF ? int(encodeFloat(format, -1)) : value;
  const signBit = signBitOf(format);
  const magnitudeOf = (bits: Value): Value => apply(b, llvm.And, [bits, int(signBit - 1n)]);
  // Without a negative zero, the sign bit alone is the NaN, and neither that nor zero has a sign.
  const ifSigned = (bits: Value, signed: Value, otherwise: Value): Value =>
    format.nonFinite === 'nan-negative-zero'
      ? select(b, compare(b, 'ne', magnitudeOf(bits), int(0n)), signed, otherwise)
      : signed;
  if (def === arith.NegF) return ifSigned(value, apply(b, llvm.XOr, [value, int(signBit)]), value);
  if (def === math.AbsF) return ifSigned(value, magnitudeOf(value), value);
  const sign = ifSigned(source, apply(b, llvm.And, [source, int(signBit)]), int(0n));
  return ifSigned(value, apply(b, llvm.Or, [magnitudeOf(value), sign]), value);
}

/** Says why a result cannot be rounded to its format. */
export function whyNotEncodable(op: Operation): string | undefined {
  const format = changesOnlySign(op) ? undefined : smallFormatOf(op.results[0].type);
  return format?.hasZero === false ? `rounding to ${format.name} needs --arith-expand=include-f8e8m0 first` : undefined;
}
