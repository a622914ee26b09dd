import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseModule, printOp, runPasses } from '../../../api/index.ts';
import { compile } from '../../../frontends/columns/index.ts';
import { requireTools } from '../../support/commands.ts';

function vectorDivisions(source, options = 'inline-math') {
  const module = parseModule(
    compile(source, { x: 'f32[]', y: 'f32[]', k: 'f32' }, { engine: 'interpret' }).emit('col'),
  );
  runPasses(module, `lower-columns{${options}}`);
  return printOp(module).match(/arith\.divf .* : vector/g)?.length ?? 0;
}

test.for([
  ['three constants', '3 / x + 5 / x + 7 / x', 1],
  ['powers of two in the divisor', '3 / x + 5 / (2 * x) + 7 / (x * 0.25)', 1],
  ['two constants', '3 / x + 5 / x', 2],
  ['another factor in the divisor', '3 / x + 5 / x + 7 / (3 * x)', 3],
  ['a dividend that varies', '3 / x + 5 / x + y / x', 3],
  ['a zero', '3 / x + 5 / x + 0 / x', 3],
  ['a huge constant', '3 / x + 5 / x + 1e30 / x', 3],
  ['a tiny constant', '3 / x + 5 / x + 1e-30 / x', 3],
  ['different divisors', '3 / x + 5 / x + 7 / y', 3],
  ['a quotient in a branch', '3 / x + 5 / x + (y > 0 ? 7 / x : 0)', 3],
  ['a divisor that does not vary', 'x + 3 / k + 5 / k + 7 / k', 0],
])('divisions that are left with %s', ([, source, count]) => {
  expect(vectorDivisions(source)).toBe(count);
});

test.for(['step-bits=256', 'inline-math reassociate'])('with %s, divisions stay', (options) => {
  expect(vectorDivisions('3 / x + 5 / x + 7 / x', options)).toBe(3);
});

test.for([
  ['f32', Float32Array, Math.fround],
  ['f64', Float64Array, Number],
] as const)('quotients of %s that share a reciprocal are rounded as divisions are', ([type, Class, round], context) => {
  requireTools(context, 'libllvm');
  const patterns = fc.sample(fc.noBias(fc.uint32Array({ minLength: 40_000, maxLength: 40_000 })), {
    seed: 1,
    numRuns: 1,
  });
  const nearPowers = Array.from({ length: 2200 }, (_, i) => 2 ** (i - 1100)).flatMap((power) =>
    [1, 1 - 2 ** -24, 1 + 2 ** -23, 1 - 2 ** -53, 1 + 2 ** -52].map((factor) => power * factor),
  );
  const x = Class.from([...new Class(patterns[0].buffer), ...nearPowers, 0, -0, Infinity, -Infinity, Number.NaN]);
  const [large, small] = [2 ** 24, 2 ** -24];
  const cases = [
    [1.96, 1],
    [-3, 2],
    [large - 1, small],
    [small * 1.9999999, large],
    [0.1, 0.5],
  ];
  const sources = Object.fromEntries(cases.map(([k, scale], i) => [`q${i}`, `${k} / (${scale} * x)`]));
  const results = Object.values(compile(sources, { x: `${type}[]` }, { engine: 'native' }).run({ x }));
  for (const [i, [k, scale]] of cases.entries()) {
    const quotients = results[i].toArray();
    expect(x.filter((value, row) => !Object.is(quotients[row], round(round(k) / round(scale * value))))).toHaveLength(
      0,
    );
  }
});
