import { expect, test } from 'vitest';
import { erf, erfc } from '../../../dialects/math/functions.ts';
import { range } from '../../../ir/index.ts';
import { apply, argument, constant, type Expr, op, tryPasses } from '../../dialects/arith/expressions.ts';

const [x, y] = [argument('f32'), argument('f32')];
const bothSigns = (magnitudes: number[]) => [
  NaN,
  ...magnitudes.flatMap((value) => [Math.fround(value), -Math.fround(value)]),
];
const floats = bothSigns([0, 1e-20, 1e-5, 0.3, 0.5, 1, 1.5, 2, 3, 17, Infinity]);

const within = (tolerance: number) => (a: unknown, b: unknown) =>
  Object.is(a, b) || Math.abs(Number(a) - Number(b)) < tolerance * Math.abs(Number(a));

function expectKept(roots: Expr[], trial = {}) {
  expect(tryPasses('math-expand-ops', roots, trial)).toEqual({ changed: roots.length, wrong: [] });
}

test('rounding is exact, down to the sign of zero', () => {
  const edges = [0.49999997, 2 ** 23 - 0.5, 2 ** 23 + 1, 2 ** 40, 1e30, Infinity];
  expectKept(
    ['math.ceil', 'math.round', 'math.roundeven'].map((name) => apply(name, x)),
    { floats: bothSigns([...range(20).map((n) => n / 4), ...edges]) },
  );
});

test('functions keep their special values and their accuracy near zero', () => {
  const names = 'sinh cosh tanh asinh acosh atanh tan exp2 rsqrt'.split(' ');
  expectKept(
    names.map((name) => apply(`math.${name}`, x)),
    { floats, agree: within(2e-6) },
  );
});

test('powers keep their special values', () => {
  const powerOf = (exponent: Expr) => op('f32', [x, exponent], (a, b) => `math.fpowi ${a}, ${b} : f32, i4`);
  const roots = [
    ...[y, ...['0.0', '0.5', '3.0', '-1.0'].map((text) => constant(text, 'f32'))].map((exponent) =>
      apply('math.powf', x, exponent),
    ),
    ...[argument('i4'), constant(5), constant(-2)].map(powerOf),
  ];
  expectKept(roots, { floats: bothSigns([0, 0.3, 0.5, 1, 2, 3, 17, Infinity]), agree: within(1e-5) });
});

test('leading zeros are counted at any width', () => {
  expectKept([1, 2, 3, 4, 7, 8, 9].map((width) => apply('math.ctlz', argument(`i${width}`))));
});

test.each([
  [1e-10, 1.1283791670955126e-10, 0.999999999887162],
  [0.5, 0.5204998778130465, 0.4795001221869535],
  [0.99, 0.8385080695553698, 0.1614919304446302],
  [1, 0.8427007929497149, 0.15729920705028513],
  [-2, -0.9953222650189527, 1.9953222650189528],
  [5, 0.9999999999984626, 1.5374597944280351e-12],
  [20, 1.0, 5.3958656116079005e-176],
])('erf and erfc of %d agree with the C library', (value, expectedErf, expectedErfc) => {
  expect(erf(value) / expectedErf).toBeCloseTo(1, 14);
  expect(erfc(value) / expectedErfc).toBeCloseTo(1, 14);
});
