/** Integer arithmetic that JavaScript lacks. Each function takes all numbers or all bigints. */

type Integer = number | bigint;

export const INT64_MIN = -(2n ** 63n);
/** The greatest signed 64-bit integer. */
export const INT64_MAX = 2n ** 63n - 1n;

export function fitsInt64(value: bigint): boolean {
  return value >= INT64_MIN && value <= INT64_MAX;
}

/** The quotient rounded towards negative infinity. */
export function floorDiv(a: number, b: number): number;
export function floorDiv(a: bigint, b: bigint): bigint;
export function floorDiv(a: Integer, b: Integer): Integer {
  // Adding zero turns -0 into 0.
  if (typeof a === 'number' || typeof b === 'number') return Math.floor(Number(a) / Number(b)) + 0;
  const quotient = a / b;
  return a < 0n !== b < 0n && quotient * b !== a ? quotient - 1n : quotient;
}

/** The quotient rounded towards positive infinity. */
export function ceilDiv(a: number, b: number): number;
export function ceilDiv(a: bigint, b: bigint): bigint;
export function ceilDiv(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' || typeof b === 'number') return Math.ceil(Number(a) / Number(b)) + 0;
  return -floorDiv(-a, b);
}

/** The remainder of `floorDiv`: it has the sign of the divisor. */
export function mod(a: number, b: number): number;
export function mod(a: bigint, b: bigint): bigint;
export function mod(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' || typeof b === 'number') return Number(mod(BigInt(a), BigInt(b)));
  const remainder = a % b;
  return remainder !== 0n && remainder < 0n !== b < 0n ? remainder + b : remainder;
}

/** The magnitude of a bigint. */
export function abs(value: bigint): bigint {
  return value < 0n ? -value : value;
}

/** The greatest common divisor. It is never negative, and `gcd(0, x)` is `|x|`. */
export function gcd(a: number, b: number): number;
export function gcd(a: bigint, b: bigint): bigint;
export function gcd(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' || typeof b === 'number') return Number(gcd(BigInt(a), BigInt(b)));
  let [x, y] = [a, b];
  while (y !== 0n) [x, y] = [y, x % y];
  return abs(x);
}

/** The least common multiple. It is never negative. */
export function lcm(a: number, b: number): number;
export function lcm(a: bigint, b: bigint): bigint;
export function lcm(a: Integer, b: Integer): Integer {
  if (typeof a === 'number' || typeof b === 'number') return Number(lcm(BigInt(a), BigInt(b)));
  return a === 0n ? 0n : abs((a / gcd(a, b)) * b);
}

/** The least of some numbers, or of some bigints. */
export function min(first: number, ...rest: number[]): number;
export function min(first: bigint, ...rest: bigint[]): bigint;
export function min(first: Integer, ...rest: Integer[]): Integer {
  // biome-ignore lint/complexity/useMathMinMax: Math.min rejects bigints.
  return rest.reduce((least, value) => (value < least ? value : least), first);
}

/** The greatest of some numbers, or of some bigints. */
export function max(first: number, ...rest: number[]): number;
export function max(first: bigint, ...rest: bigint[]): bigint;
export function max(first: Integer, ...rest: Integer[]): Integer {
  // biome-ignore lint/complexity/useMathMinMax: Math.max rejects bigints.
  return rest.reduce((greatest, value) => (value > greatest ? value : greatest), first);
}

/** The number of bits in the magnitude of `value`; none for zero. */
export function bitLength(value: bigint): number {
  const hex = abs(value).toString(16);
  return (hex.length - 1) * 4 + 32 - Math.clz32(Number.parseInt(hex[0], 16));
}
