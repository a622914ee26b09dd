/** Questions that algebraic rules ask about operands. Each takes a scalar constant and a splat alike. */
import {
  type Attribute,
  constantFloat,
  constantInt,
  IntegerAttr,
  isPoison,
  isTensorType,
  numberAttr,
  type Operation,
  type OpMatcher,
  TensorType,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import { widthOf } from '../bits.ts';
import { XOrI } from '../integer.ts';

export const isZero = (value: Value): boolean => constantInt(value) === 0n;
export const isAllOnes = (value: Value): boolean => constantInt(value) === -1n;
export function isOne(value: Value): boolean {
  const number = constantInt(value);
  return number !== undefined && number === (widthOf(value.type) === 1 ? -1n : 1n);
}

/** Tells the zeros apart. Types wider than f64 have neighbours that read as the same number, so their bits decide. */
export function isFloat(value: Value, number: number): boolean {
  if (!Object.is(constantFloat(value), number)) return false;
  return widthOf(value.type) <= 64 || value.constant === numberAttr(number, value.type);
}

/** The value of an integer constant that is no splat. */
export function scalarInt({ constant }: Value): bigint | undefined {
  return constant instanceof IntegerAttr ? constant.value : undefined;
}

/** A tensor whose shape is not known has no constants. */
export const hasConstants = (type: Type): boolean =>
  !isTensorType(type) || (type instanceof TensorType && type.isStatic);

export function splatOf(number: bigint, type: Type): Attribute | undefined {
  return hasConstants(type) ? numberAttr(number, type) : undefined;
}

export const poisonOperand = (op: Operation): Attribute | undefined => op.operands.find(isPoison)?.constant;

/** If `value` is `x op known` or `known op x`, gives `x`. */
export function otherOperand(value: Value, kind: OpMatcher<unknown>, known: Value): Value | undefined {
  const operands = value.producer(kind)?.operands;
  return operands?.[1] === known ? operands[0] : operands?.[0] === known ? operands[1] : undefined;
}

/** If `value` is `not x`, gives `x`. */
export function complemented(value: Value): Value | undefined {
  const xor = value.producer(XOrI);
  return xor && isAllOnes(xor.rhs) ? xor.lhs : undefined;
}
