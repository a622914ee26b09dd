/** The specification's arithmetic on single numbers. */
import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import { wholeStorage } from '../../dialects/quant/index.ts';
import type { NanMode } from '../../dialects/tosa/index.ts';
import { type AnyOpDef, FloatType, f32, IntegerType, i64, type Type, type Value } from '../../ir/index.ts';
import { isSigned, plainElement } from './translator.ts';

type F = arith.Arithmetic;

/** A way to pick one of two numbers, and the number that it never prefers to another. */
export interface Extreme {
  readonly pick: AnyOpDef;
  readonly neutral: number | bigint;
}

/** The maximum and the minimum of a tensor's elements. */
export function extremesOf(value: Value, nanMode: NanMode): { max: Extreme; min: Extreme } {
  const element = plainElement(value);
  if (!(element instanceof FloatType)) {
    const { min, max } = wholeStorage(arith.widthOf(element), isSigned(value));
    const [greater, lesser] = isSigned(value) ? [arith.MaxSI, arith.MinSI] : [arith.MaxUI, arith.MinUI];
    return { max: { pick: greater, neutral: min }, min: { pick: lesser, neutral: max } };
  }
  const { nonFinite, maxValue } = element.format;
  if (nanMode === 'IGNORE' && nonFinite !== 'none')
    return { max: { pick: arith.MaxNumF, neutral: Number.NaN }, min: { pick: arith.MinNumF, neutral: Number.NaN } };
  const greatest = nonFinite === 'ieee' ? Number.POSITIVE_INFINITY : maxValue;
  return { max: { pick: arith.MaximumF, neutral: -greatest }, min: { pick: arith.MinimumF, neutral: greatest } };
}

/** Floats too narrow to compute in give way to f32. */
export const workingType = (type: Type): Type => (type instanceof FloatType && type.width < 32 ? f32 : type);

/** A signed integer, in a narrower type or as near as that gets. */
export function saturate(f: F, value: Value, type: Type, signed: boolean): Value {
  const [from, to] = [arith.widthOf(value.type), arith.widthOf(type)];
  if (from <= to) return f.convert(signed ? value : f.binary(arith.MaxSI, value, 0), type);
  const { min, max } = wholeStorage(to, signed);
  return f.convert(f.binary(arith.MinSI, f.binary(arith.MaxSI, value, min), max), type);
}

/** The nearest integer of a type, ties to even. NaN gives 0. */
export function roundToInteger(f: F, value: Value, type: IntegerType, signed: boolean): Value {
  const { min, max } = wholeStorage(type.width, signed);
  const x = f.apply(math.RoundEven, f.convert(value, workingType(value.type)));
  // The greatest integer may be no float, but the power of two after it is.
  const isTooLarge = f.compareFloats(x, 'oge', max + 1n);
  const inRange = f.select(f.compareFloats(x, 'olt', max + 1n), f.binary(arith.MaximumF, x, min), 0);
  return f.select(isTooLarge, max, f.convert(inRange, type, signed));
}

/** What `tosa.cast` makes of an element of `from`, for `to`. */
export function castElement(f: F, x: Value, from: Value, to: Value): Value {
  const type = plainElement(to);
  if (x.type === type) return x;
  const isFloat = x.type instanceof FloatType;
  if (!(type instanceof IntegerType))
    return f.convert(isFloat ? f.convert(x, workingType(x.type)) : x, type, isSigned(from));
  if (type.width === 1) return isFloat ? f.compareFloats(x, 'une', 0) : f.compare(x, 'ne', 0);
  return isFloat ? roundToInteger(f, x, type, isSigned(to)) : f.convert(x, type, isSigned(from));
}

/** Half of `1 << shift`, which is 0 for no shift. */
export const halfStep = (f: F, shift: Value): Value => f.shiftRight(f.shiftLeft(1, shift), 1);

/** What double rounding adds to the half step: it is as if the product were first rounded to its upper half. */
function secondRounding(f: F, value: Value, shift: Value): Value {
  const away = f.select(f.compare(value, 'sge', 0), f.operand(2 ** 30, value.type), -(2 ** 30));
  return f.select(f.compare(shift, 'sgt', 31), away, 0);
}

/** `value * multiplier / 2 ** shift` as an i64, with halves rounded up. */
export function applyScale(f: F, value: Value, multiplier: Value, shift: Value, roundsTwice = false): Value {
  const [x, amount] = [f.convert(value, i64), f.convert(shift, i64, false)];
  const rounded = f.add(f.mul(x, f.convert(multiplier, i64)), halfStep(f, amount));
  return f.binary(arith.ShRSI, roundsTwice ? f.add(rounded, secondRounding(f, x, amount)) : rounded, amount);
}

/** The low half of `applyScale` on i32, with no wider integers. */
export function applyScaleInHalves(f: F, value: Value, multiplier: Value, shift: Value, roundsTwice: boolean): Value {
  const amount = f.cast(arith.ExtUI, shift, IntegerType.get(32));
  let [low, high]: readonly Value[] = f.builder.create(arith.MulSIExtended, { lhs: value, rhs: multiplier }).results;
  const add = (toLow: Value, toHigh: Value): void => {
    low = f.add(low, toLow);
    high = f.add(f.add(high, toHigh), f.select(f.compare(low, 'ult', toLow), f.operand(1, low.type), 0));
  };
  const halfAt = f.sub(amount, 1);
  const half = f.shiftLeft(1, f.and(halfAt, 31));
  add(f.select(f.compare(halfAt, 'ult', 32), half, 0), f.select(f.compare(halfAt, 'sge', 32), half, 0));
  if (roundsTwice) {
    const second = secondRounding(f, value, amount);
    add(second, f.binary(arith.ShRSI, second, 31));
  }
  const within = f.and(amount, 31);
  // In two steps, since one could be by all 32 bits.
  const joined = f.or(f.shiftLeft(f.shiftLeft(high, 1), f.sub(31, within)), f.shiftRight(low, within));
  return f.select(f.compare(amount, 'ult', 32), joined, f.binary(arith.ShRSI, high, within));
}
