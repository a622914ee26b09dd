import { expect, it } from 'vitest';
import { AffineMap, constantExpr, IntegerSet } from '../../../ir/affine/index.ts';
import { d0, d1, d2, s0, s1 } from './arbitraries.ts';

const zero = constantExpr(0);

it.each([
  [AffineMap.minorIdentity(3, 2), '(d0, d1, d2) -> (d1, d2)'],
  [AffineMap.constant(4, -1), '() -> (4, -1)'],
  [AffineMap.permutation([1, 2, 0]).inversePermutation(), '(d0, d1, d2) -> (d2, d0, d1)'],
  [AffineMap.get(3, 0, [d2, zero]).inverseWithBroadcasts(), '(d0, d1) -> (0, 0, d0)'],
  [AffineMap.infer([d0.add(s0)]).compose(AffineMap.infer([d1.mul(s0)])), '(d0, d1)[s0, s1] -> (d1 * s1 + s0)'],
  [AffineMap.concat([AffineMap.infer([s0]), AffineMap.infer([d0.add(s0)])]), '(d0)[s0, s1] -> (s0, d0 + s1)'],
  [AffineMap.infer([d2, s1]).compressUnusedDims().compressUnusedSymbols(), '(d0)[s0] -> (d0, s0)'],
  [AffineMap.identity(2).shiftDims(1, 1), '(d0, d1, d2) -> (d0, d2)'],
  [AffineMap.identity(3).dropResults([1]), '(d0, d1, d2) -> (d0, d2)'],
  [AffineMap.infer([d0, s0.mul(2)]).partialConstantFold([undefined, 3n]), '(d0)[s0] -> (d0, 6)'],
  [IntegerSet.get(1, 1, [d0, s0], [false, true]), '(d0)[s0] : (d0 >= 0, s0 == 0)'],
])('builds %s', (built, text) => expect(String(built)).toBe(text));

it('tells kinds of permutation apart', () => {
  const broadcast = AffineMap.get(3, 0, [zero, d2]);
  expect([broadcast.isMinorIdentity(), broadcast.isMinorIdentityWithBroadcasts()]).toEqual([false, true]);
  expect([broadcast.isProjectedPermutation(), broadcast.isProjectedPermutation(true)]).toEqual([false, true]);
  expect(AffineMap.projection(2, [0, 0]).isPermutation()).toBe(false);
  expect(AffineMap.projection(2, [1]).inversePermutation()).toBeUndefined();
  expect(AffineMap.get(3, 0, [d2, zero, d1]).permutationToMinorIdentity()).toEqual([2, 0, 1]);
  expect(AffineMap.get(3, 0, [d0, d2]).permutationToMinorIdentity()).toBeUndefined();
});

it('selects from an array', () => {
  expect(AffineMap.get(2, 0, [d1, zero, d0]).apply(['a', 'b'], '-')).toEqual(['b', '-', 'a']);
  expect(() => AffineMap.infer([d0.add(1)]).apply(['a'])).toThrow('does not select a dimension');
});
