/** Widths and formats of numbers. Integers are held with their sign, whichever way an op reads them. */
import {
  elementTypeOf,
  type FloatFormat,
  FloatType,
  isNumberType,
  POISON,
  type Poison,
  type Type,
} from '../../ir/index.ts';
import type { OverflowFlag } from './fields.ts';

export interface Width {
  readonly width: number;
}

/** The width of a number type or of the elements of a shaped one; an index counts as 64 bits. */
export function widthOf(type: Type): number {
  const element = elementTypeOf(type);
  if (!isNumberType(element)) throw new TypeError(`${type} holds no numbers`);
  return element.width;
}

/** The format of a float type or of the elements of a shaped one. */
export function formatOf(type: Type): FloatFormat {
  const element = elementTypeOf(type);
  if (!(element instanceof FloatType)) throw new TypeError(`${type} holds no floats`);
  return element.format;
}

export const unsigned = (value: bigint, { width }: Width): bigint => BigInt.asUintN(width, value);
export const signedMin = ({ width }: Width): bigint => (width === 0 ? 0n : -(1n << BigInt(width - 1)));
export const signedMax = (type: Width): bigint => (type.width === 0 ? 0n : ~signedMin(type));
export const fitsSigned = (value: bigint, { width }: Width): boolean => BigInt.asIntN(width, value) === value;
export const fitsUnsigned = (value: bigint, type: Width): boolean => unsigned(value, type) === value;

/** The outcome of an op, given its exact results on signed and unsigned operands: poison if it breaks a promise. */
export function unlessOverflows(
  flags: readonly OverflowFlag[],
  type: Width,
  ifSigned: bigint,
  ifUnsigned: bigint,
): bigint | Poison {
  const breaks = (flag: OverflowFlag): boolean =>
    flag === 'nsw' ? !fitsSigned(ifSigned, type) : !fitsUnsigned(ifUnsigned, type);
  return flags.some(breaks) ? POISON : ifSigned;
}
