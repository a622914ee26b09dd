import { expect, test } from 'vitest';
import { range } from '../../../ir/index.ts';
import { apply, argument, cast, type Expr, op, tryPasses } from '../../dialects/arith/expressions.ts';

const EVERYTHING = 'arith-expand{include-bf16 include-f8e8m0 include-f4e2m1}';
const SPECIALS = [0, -0, Infinity, -Infinity, NaN];

function expectSameResults(pipeline: string, roots: Expr[], floats: number[] = []) {
  expect(tryPasses(pipeline, roots, { floats })).toEqual({ changed: roots.length, wrong: [] });
}

const onPairs = (names: string, type: string) =>
  names.split(' ').map((name) => apply(name, argument(type), argument(type)));

test('integer expansions are exact at 4 bits', () => {
  expectSameResults(EVERYTHING, onPairs('ceildivsi ceildivui floordivsi maxsi maxui minsi minui', 'i4'));
});

test('minima and maxima keep NaN and the order of the zeros', () => {
  expectSameResults(EVERYTHING, onPairs('maximumf minimumf', 'f32'), [...SPECIALS, 1, -2]);
  expectSameResults(EVERYTHING, onPairs('maxnumf minnumf', 'f32'), [0, Infinity, -Infinity, NaN, 1, -2]);
});

test('every value of a small float type widens exactly', () => {
  const widened = (bits: string, type: string) =>
    ['f32', 'f64'].map((to) => cast('extf', cast('bitcast', argument(bits), type), to));
  expectSameResults(EVERYTHING, [...widened('i4', 'f4E2M1FN'), ...widened('i8', 'f8E8M0FNU')]);
  expectSameResults(EVERYTHING, [cast('extf', argument('bf16'), 'f32')], [...SPECIALS, 1.5, -(2 ** -130)]);
});

test('narrowing rounds as truncf does, ties included', () => {
  const eighths = range(-60, 60).map((n) => n / 8);
  const nearTies = range(12).map((n) => 1 + n * 2 ** -9);
  const roots = ['bf16', 'f4E2M1FN', 'f8E8M0FNU'].map((to) => cast('truncf', argument('f32'), to));
  expectSameResults(EVERYTHING, roots, [...SPECIALS, ...eighths, ...nearTies, 2 ** -140, Math.fround(3.4e38)]);
});

test('scaled conversions keep their meaning', () => {
  const scaled = (name: string, from: Expr, to: string) =>
    op(to, [from, argument('f32')], (x, s) => `arith.${name} ${x}, ${s} : ${from.type}, f32 to ${to}`);
  const roots = [
    scaled('scaling_extf', cast('bitcast', argument('i4'), 'f4E2M1FN'), 'f32'),
    scaled('scaling_truncf', argument('f32'), 'f4E2M1FN'),
  ];
  for (const pipeline of ['arith-expand', EVERYTHING])
    expectSameResults(pipeline, roots, [...SPECIALS, 0.25, 1, 3.5, -7, 1024]);
});

test('emulated floats round after each op', () => {
  const [x, y] = [argument('bf16'), argument('bf16')];
  const roots = [apply('mulf', apply('addf', x, y), x), apply('divf', x, y)];
  expectSameResults('arith-emulate-unsupported-floats{source-types=bf16}', roots, [...SPECIALS, 1, 3, 2 ** -8, 255]);
});
