/**
 * A size, offset or stride that is known only at run time. It is the least 64-bit integer, as in the text of
 * `static_sizes`. Use `addSizes` and `mulSizes` for arithmetic that may meet it.
 */
export const DYNAMIC = -(2 ** 63);

/** The size is known only at run time. */
export function isDynamic(size: number): boolean {
  return size === DYNAMIC;
}

const exactOrDynamic = (size: number): number => (Math.abs(size) < 2 ** 63 ? size : DYNAMIC);

/** The sum, or DYNAMIC if either size is. */
export function addSizes(a: number, b: number): number {
  return a === DYNAMIC || b === DYNAMIC ? DYNAMIC : exactOrDynamic(a + b);
}

/** The product, or DYNAMIC if it is not known. */
export function mulSizes(a: number, b: number): number {
  if (a === 0 || b === 0) return 0;
  return a === DYNAMIC || b === DYNAMIC ? DYNAMIC : exactOrDynamic(a * b);
}

/** The two may be equal at run time. */
export function sizesCompatible(a: number, b: number): boolean {
  return a === b || a === DYNAMIC || b === DYNAMIC;
}

/** The two shapes may be the same at run time. */
export function shapesCompatible(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((size, i) => sizesCompatible(size, b[i]));
}

/** All the digits, where `String` would round or use an exponent. */
export function spellInteger(value: number): string {
  if (Number.isSafeInteger(value)) return `${value}`;
  // The greatest 64-bit integer rounds up to 2^63 as a number.
  return value === 2 ** 63 ? '9223372036854775807' : `${BigInt(value)}`;
}

/** The number, or `?`. */
export function spellSize(size: number): string {
  return size === DYNAMIC ? '?' : spellInteger(size);
}
