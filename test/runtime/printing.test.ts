import { expect, test } from 'vitest';
import { formatFloat } from '../../ir/semantics/printing.ts';
import { changeTarget } from '../../passes/target/change.ts';
import { targets } from '../../passes/target/target.ts';
import { hostTarget, presetFor } from '../../runtime/host.ts';
import { MersenneTwister } from '../../runtime/mersenne-twister.ts';

test.each([
  [-0, '-0'],
  [0.0001, '0.0001'],
  [0.00001, '1e-05'],
  [123456.5, '123456'],
  [123457.5, '123458'],
  [999999.5, '1e+06'],
  [1e6, '1e+06'],
  [5e-324, '4.94066e-324'],
  [-Infinity, '-inf'],
  [NaN, 'nan'],
])('%d is formatted as %s', (value, text) => {
  expect(formatFloat(value)).toBe(text);
});

test('the random generator gives the value that the C++ standard requires', () => {
  const generator = new MersenneTwister(5489n);
  expect(Array.from({ length: 10000 }, () => generator.next()).at(-1)).toBe(4123659995);
});

test('a changed target is a frozen copy', () => {
  const changed = changeTarget(targets.avx2, (draft) => {
    draft.cores = 8;
  });
  expect([changed.cores, targets.avx2.cores, Object.isFrozen(changed)]).toEqual([8, 1, true]);
});

test('the host is described by its feature flags', () => {
  expect(presetFor('x64', new Set(['avx2', 'fma', 'avx512f', 'avx512vl']))).toBe(targets.avx512);
  expect(presetFor('x64', new Set(['avx2', 'fma']))).toBe(targets.avx2);
  expect(presetFor('x64', new Set(['avx2']))).toBe(targets.generic);
  expect(hostTarget().l2Bytes).toBeGreaterThan(hostTarget().l1Bytes);
});
