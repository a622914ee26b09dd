import { expect, test } from 'vitest';
import { didYouMean, editDistance } from '../../ir/support/suggest.ts';

test('a swap of neighbours is one edit', () => {
  expect([editDistance('cse', 'sce'), editDistance('kitten', 'sitting'), editDistance('', 'ab')]).toEqual([1, 3, 2]);
});

test('the nearest candidate is suggested, if it is near', () => {
  expect(didYouMean('arith.adi', ['arith.subi', 'arith.addi', 'arith.addf'])).toBe("; did you mean 'arith.addi'?");
  expect(didYouMean('banana', ['canonicalize', 'cse'])).toBe('');
});
