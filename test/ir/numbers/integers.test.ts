import { expect, it } from 'vitest';
import { bitLength, ceilDiv, floorDiv, gcd, lcm, max, min, mod } from '../../../ir/numbers/integers.ts';

it.each([
  [7, 2, [3, 4, 1]],
  [-7, 2, [-4, -3, 1]],
  [7, -2, [-4, -3, -1]],
  [-7, -2, [3, 4, -1]],
  [-1, 4, [-1, 0, 3]],
  [-8, 4, [-2, -2, 0]],
])('divides %i by %i', (a, b, expected) => {
  const operations = [floorDiv, ceilDiv, mod];
  expect(operations.map((operation) => operation(a, b))).toEqual(expected);
  expect(operations.map((operation) => operation(BigInt(a), BigInt(b)))).toEqual(expected.map(BigInt));
});

it('finds divisors, multiples and extremes', () => {
  expect([gcd(-12, 18), gcd(0n, -5n), lcm(-4, 6), lcm(0n, 0n)]).toEqual([6, 5n, 12, 0n]);
  expect([min(3n, -1n, 2n), max(3, 9, 2)]).toEqual([-1n, 9]);
  expect([0n, 1n, -255n, 256n].map(bitLength)).toEqual([0, 1, 8, 9]);
});
