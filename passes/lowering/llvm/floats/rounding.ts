/**
 * Conversions that round once. A value that goes through a wider float is first rounded to odd: the last bit is set if
 * anything was lost. The second rounding then sees on which side of a tie the value was.
 */
import * as arith from '../../../../dialects/arith/index.ts';
import * as llvm from '../../../../dialects/llvm/index.ts';
import {
  type Builder,
  bf16,
  elementTypeOf,
  type FloatType,
  f32,
  f64,
  IntegerType,
  i16,
  i32,
  type Type,
  type Value,
  withElementType,
} from '../../../../ir/index.ts';
import { apply, bitcast, callIntrinsic, compare, compareFloats, number, resize, select } from '../values.ts';

/** The value's type with other elements. */
export const like = ({ type }: Value, element: Type): Type => withElementType(type, element);

export const magnitudeOf = (b: Builder, value: Value): Value => callIntrinsic(b, 'fabs', [value]);

/** Exact. A bf16 is the upper half of an f32. */
export function widenFloat(b: Builder, value: Value, element: FloatType): Value {
  const from = elementTypeOf(value.type);
  if (from === element) return value;
  if (from !== bf16) return apply(b, llvm.FPExt, [value], like(value, element));
  const bits = resize(b, bitcast(b, value, like(value, i16)), like(value, i32), llvm.ZExt);
  return widenFloat(b, bitcast(b, apply(b, llvm.Shl, [bits, number(b, 16, bits.type)]), like(value, f32)), element);
}

/** The processors' own instruction for this flushes subnormals to zero. */
function roundToBf16(b: Builder, single: Value): Value {
  const bits = bitcast(b, single, like(single, i32));
  const int = (value: number): Value => number(b, value, bits.type);
  const isOdd = apply(b, llvm.And, [apply(b, llvm.LShr, [bits, int(16)]), int(1)]);
  const rounded = apply(b, llvm.Add, [apply(b, llvm.Add, [bits, int(0x7fff)]), isOdd]);
  const quietNan = apply(b, llvm.Or, [bits, int(0x400000)]);
  const upper = apply(b, llvm.LShr, [select(b, compareFloats(b, 'uno', single, single), quietNan, rounded), int(16)]);
  return bitcast(b, apply(b, llvm.Trunc, [upper], like(bits, i16)), like(bits, bf16));
}

/** Leaves a float alone that is no wider than `element`. */
export function floatToOdd(b: Builder, value: Value, element: FloatType): Value {
  if (arith.widthOf(value.type) <= element.width) return value;
  const nearest = apply(b, llvm.FPTrunc, [value], like(value, element));
  const [exact, rounded] = [value, apply(b, llvm.FPExt, [nearest], value.type)].map((x) => magnitudeOf(b, x));
  const bits = bitcast(b, nearest, like(value, IntegerType.get(element.width)));
  const oneIf = (predicate: 'ogt' | 'one'): Value =>
    apply(b, llvm.ZExt, [compareFloats(b, predicate, rounded, exact)], bits.type);
  const towardZero = apply(b, llvm.Sub, [bits, oneIf('ogt')]);
  return bitcast(b, apply(b, llvm.Or, [towardZero, oneIf('one')]), nearest.type);
}

/** From an f32 or a wider float to an f16 or a bf16. */
export function narrowFloat(b: Builder, value: Value, type: Type): Value {
  const single = floatToOdd(b, value, f32);
  return elementTypeOf(type) === bf16 ? roundToBf16(b, single) : apply(b, llvm.FPTrunc, [single], type);
}

/** The widest integer that every LLVM converts to and from floats. */
export const WIDEST_CONVERTED = 128;

/** `value × 2^exponent`, for an integer exponent that is not negative. It takes a step for each of that one's bits. */
function scaleUp(b: Builder, value: Value, exponent: Value, largest: number): Value {
  let [scaled, factor] = [value, number(b, 2, value.type)];
  for (let bit = 1; bit <= largest; bit *= 2) {
    const masked = apply(b, llvm.And, [exponent, number(b, bit, exponent.type)]);
    scaled = select(
      b,
      compare(b, 'ne', masked, number(b, 0, masked.type)),
      apply(b, llvm.FMul, [scaled, factor]),
      scaled,
    );
    factor = apply(b, llvm.FMul, [factor, factor]);
  }
  return scaled;
}

/** Converts an integer of any width, once it is rounded to odd at `digits` significant bits. */
export function integerToFloat(b: Builder, value: Value, isSigned: boolean, type: Type, digits: number): Value {
  const width = arith.widthOf(value.type);
  if (width <= digits) return apply(b, isSigned ? llvm.SIToFP : llvm.UIToFP, [value], type);
  const int = (item: number): Value => number(b, item, value.type);
  const magnitude = isSigned ? callIntrinsic(b, 'abs', [value], undefined, { isIntMinPoison: false }) : value;
  const zeros = callIntrinsic(b, 'ctlz', [magnitude], undefined, { isZeroPoison: false });
  const excess = callIntrinsic(b, 'smax', [apply(b, llvm.Sub, [int(width - digits), zeros]), int(0)]);
  const kept = apply(b, llvm.LShr, [magnitude, excess]);
  const isInexact = compare(b, 'ne', apply(b, llvm.Shl, [kept, excess]), magnitude);
  const odd = apply(b, llvm.Or, [kept, apply(b, llvm.ZExt, [isInexact], value.type)]);
  const convert = (integer: Value): Value => apply(b, llvm.UIToFP, [integer], type);
  const unsigned =
    width <= WIDEST_CONVERTED
      ? convert(apply(b, llvm.Shl, [odd, excess]))
      : scaleUp(b, convert(apply(b, llvm.Trunc, [odd], like(odd, IntegerType.get(WIDEST_CONVERTED)))), excess, width);
  return isSigned ? select(b, compare(b, 'slt', value, int(0)), apply(b, llvm.FNeg, [unsigned]), unsigned) : unsigned;
}

/** For an integer wider than LLVM converts: the float is divided until it fits, and the integer shifted back. */
export function floatToWideInteger(b: Builder, value: Value, type: Type): Value {
  const step = 8;
  const real = (exponent: number): Value => number(b, 2 ** exponent, value.type);
  let [rest, shift] = [magnitudeOf(b, value), number(b, 0, type)];
  // Each step leaves at least 120 bits before the point, which is more than any float has.
  for (let width = WIDEST_CONVERTED; width < arith.widthOf(type); width += step) {
    const isLarge = compareFloats(b, 'oge', rest, real(WIDEST_CONVERTED));
    rest = select(b, isLarge, apply(b, llvm.FMul, [rest, real(-step)]), rest);
    shift = select(b, isLarge, apply(b, llvm.Add, [shift, number(b, step, type)]), shift);
  }
  const digits = apply(b, llvm.FPToUI, [rest], like(value, IntegerType.get(WIDEST_CONVERTED)));
  const magnitude = apply(b, llvm.Shl, [apply(b, llvm.ZExt, [digits], type), shift]);
  const isNegative = compareFloats(b, 'olt', value, number(b, 0, value.type));
  return select(b, isNegative, apply(b, llvm.Sub, [number(b, 0, type), magnitude]), magnitude);
}

/**
 * `x × y + z` in f64, for floats of up to 11 digits, such that it rounds to their type as the exact value does. The
 * product is exact. An addend that is too small to show in the sum is raised, since it still breaks a tie.
 */
export function fusedInDouble(b: Builder, operands: readonly Value[]): Value {
  const [x, y, z] = operands.map((operand) => widenFloat(b, operand, f64));
  const real = (value: number): Value => number(b, value, x.type);
  const product = apply(b, llvm.FMul, [x, y]);
  const least = apply(b, llvm.FMul, [magnitudeOf(b, product), real(2 ** -30)]);
  const counts = apply(b, llvm.And, [
    compareFloats(b, 'one', z, real(0)),
    compareFloats(b, 'olt', least, real(Infinity)),
  ]);
  const isLost = apply(b, llvm.And, [counts, compareFloats(b, 'olt', magnitudeOf(b, z), least)]);
  return apply(b, llvm.FAdd, [product, select(b, isLost, callIntrinsic(b, 'copysign', [least, z]), z)]);
}
