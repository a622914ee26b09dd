import { expect, it } from 'vitest';
import {
  allIndices,
  applyPermutation,
  invertPermutation,
  isPermutation,
  linearize,
  range,
  rowMajorStrides,
} from '../../../ir/support/permutations.ts';

it('applies and inverts a permutation', () => {
  const permuted = applyPermutation(['a', 'b', 'c'], [2, 0, 1]);
  expect(permuted).toEqual(['c', 'a', 'b']);
  expect(applyPermutation(permuted, invertPermutation([2, 0, 1]))).toEqual(['a', 'b', 'c']);
  expect([[1, 0], [0, 0], [1, 2], []].map(isPermutation)).toEqual([true, false, false, true]);
});

it('walks a shape in row-major order', () => {
  const shape = [2, 3, 4];
  expect(rowMajorStrides(shape)).toEqual([12, 4, 1]);
  expect([...allIndices(shape)].map((indices) => linearize(indices, shape))).toEqual(range(24));
  expect([...allIndices([])]).toEqual([[]]);
  expect([...allIndices([3, 0])]).toEqual([]);
});
