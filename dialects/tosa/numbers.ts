/** The specification's arithmetic on single numbers. */
import {
  asFloat,
  bitLength,
  FloatType,
  giveUp,
  IntegerType,
  POISON,
  type Poison,
  type RuntimeValue,
  roundFloat,
  type Type,
} from '../../ir/index.ts';
import type { NanMode } from './attributes.ts';

export type Num = bigint | number;

export const asNumber = (value: RuntimeValue): Num => (typeof value === 'bigint' ? value : asFloat(value));

/** Sums and products in one type. Integers are exact, and wrap when they are stored. */
export interface Accumulator {
  readonly zero: Num;
  add(a: Num, b: Num): Num;
  multiply(a: Num, b: Num): Num;
}

const exact: Accumulator = {
  zero: 0n,
  add: (a, b) => BigInt(a) + BigInt(b),
  multiply: (a, b) => BigInt(a) * BigInt(b),
};

export function accumulatorOf(type: Type): Accumulator {
  if (!(type instanceof FloatType)) return exact;
  return {
    zero: 0,
    add: (a, b) => roundFloat(type.format, Number(a) + Number(b)),
    multiply: (a, b) => roundFloat(type.format, Number(a) * Number(b)),
  };
}

function extreme(isLarger: boolean): (a: Num, b: Num, mode: NanMode) => Num {
  return (a, b, mode) => {
    if (typeof a === 'bigint' || typeof b === 'bigint') return a > b === isLarger ? a : b;
    if (mode === 'IGNORE' && (Number.isNaN(a) || Number.isNaN(b))) return Number.isNaN(a) ? b : a;
    return isLarger ? Math.max(a, b) : Math.min(a, b);
  };
}

export const larger = extreme(true);
export const smaller = extreme(false);

export const asIntegerType = (type: Type): IntegerType =>
  type instanceof IntegerType ? type : giveUp(`TOSA defines this op on integers, and not on ${type}`);

/** The least and the greatest value of an integer type. */
export function limitsOf({ width, signedness }: IntegerType): [bigint, bigint] {
  const count = 1n << BigInt(width);
  return signedness === 'unsigned' ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

export function saturate(value: bigint, type: IntegerType): bigint {
  const [least, greatest] = limitsOf(type);
  return value < least ? least : value > greatest ? greatest : value;
}

/** `value * multiplier / 2^shift`, where a half goes up. Rounding twice first pushes large quotients away from zero. */
export function scale(value: bigint, multiplier: bigint, shift: bigint, roundsTwice = false): bigint | Poison {
  if (shift < 0n || shift > 63n) return POISON;
  const push = roundsTwice && shift > 31n ? (value < 0n ? -1n : 1n) << 30n : 0n;
  return (value * multiplier + ((1n << shift) >> 1n) + push) >> shift;
}

/** Divides as integer averages do: by a multiplier just above the reciprocal, and a shift. */
export function divideByScaling(sum: bigint, count: number): bigint | Poison {
  const bits = BigInt(bitLength(BigInt(count - 1)));
  return scale(sum, (((1n << 30n) + 1n) << bits) / BigInt(count), 30n + bits);
}
