import { expect, test } from 'vitest';
import { observePatterns } from '../../../ir/index.ts';
import { apply, argument, combinations, constant, tryPasses } from './expressions.ts';
import { FAMILIES } from './families.ts';

/** The families must set off each of these. */
const INTEGER_FORMS = [
  'cancel-index-casts',
  'cancel-minuend',
  'compare-before-conversion',
  'compare-before-extension',
  'drop-unused-high-part',
  'extend-after-bitwise-op',
  'extend-known-positive',
  'extend-less',
  'extend-sign-for-unit-factor',
  'index-cast-before-extension',
  'merge-constant-factors',
  'merge-constant-offsets',
  'negate-comparison',
  'select-as-bit',
  'shift-unsigned-before-truncating',
  'skip-repeated-condition',
  'subtract-negated-addend',
  'swap-for-negated-condition',
];

test('integer folds and canonical forms keep every defined result at 4 bits', { timeout: 120_000 }, () => {
  const fired = new Set<string>();
  const firing = ({ name }: { name: string }, _op: unknown, _rewriter: unknown, rewrite: () => void) => {
    fired.add(name);
    rewrite();
  };
  for (const [name, family] of Object.entries(FAMILIES)) {
    const { changed, wrong } = observePatterns({ firing }, () => tryPasses('canonicalize', family()));
    expect.soft(wrong, name).toEqual([]);
    expect.soft(changed, name).toBeGreaterThan(0);
  }
  expect(INTEGER_FORMS.filter((name) => !fired.has(name))).toEqual([]);
});

test('float folds keep NaN, infinities and the sign of zero', () => {
  const [x, y] = [argument('f32'), argument('f32')];
  const specials = ['0.0', '-0.0', '1.0', '-1.0', '0x7F800000', '0xFF800000', '0x7FC00000'].map((text) =>
    constant(text, 'f32'),
  );
  const names = 'addf subf mulf divf remf maximumf minimumf maxnumf minnumf'.split(' ');
  const roots = [
    ...combinations(names, [x, ...specials]).flatMap(([name, other]) => [apply(name, x, other), apply(name, other, x)]),
    ...names.map((name) => apply(name, apply('negf', x), apply('negf', y))),
  ];
  const { changed, wrong } = tryPasses('canonicalize', roots, { floats: [0, -0, 1, -2.5, Infinity, -Infinity, NaN] });
  expect(wrong).toEqual([]);
  expect(changed).toBeGreaterThan(10);
});
