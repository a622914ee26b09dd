import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boundsOfExpr, constantExpr, simplifyExpr } from '../../../ir/affine/index.ts';
import { INT64_MAX, INT64_MIN } from '../../../ir/numbers/integers.ts';
import { build, cube, d0, d1, exprs, s0, s1, trees } from './arbitraries.ts';

const OPERATIONS = {
  add: (a, b) => a + b,
  mul: (a, b) => a * b,
  mod: (a, b) => a - b * Math.floor(a / b),
  floordiv: (a, b) => Math.floor(a / b),
  ceildiv: (a, b) => Math.ceil(a / b),
};

function interpret(tree, dims, symbols) {
  if (!Array.isArray(tree)) return Number(tree.evaluate(dims, symbols));
  return OPERATIONS[tree[0]](interpret(tree[1], dims, symbols), interpret(tree[2], dims, symbols));
}

describe('building', () => {
  it.each([
    [d1.add(3).add(d0).sub(1), 'd0 + d1 + 2'],
    [d0.mul(4).sub(d0), 'd0 * 3'],
    [d0.sub(d1.add(1)), 'd0 - (d1 + 1)'],
    [d0.sub(d0.floorDiv(8).mul(8)), 'd0 mod 8'],
    [d0.mul(8).add(d1).floorDiv(4), 'd0 * 2 + d1 floordiv 4'],
    [d0.mod(12).mod(4), 'd0 mod 4'],
    [s0.neg().ceilDiv(3), '(-s0) ceildiv 3'],
    [d0.floorDiv(0), 'd0 floordiv 0'],
    [constantExpr(INT64_MAX).add(1), '9223372036854775807 + 1'],
    [d0.add(INT64_MAX).add(1), 'd0 + 9223372036854775807 + 1'],
    [constantExpr(INT64_MIN).floorDiv(-1), '-9223372036854775808 floordiv -1'],
  ])('gives %s', (expr, text) => expect(expr.toString()).toBe(text));

  it('interns', () => expect(d0.add(d1)).toBe(d1.add(d0)));

  it('has no value where a division has none', () => {
    expect(d0.floorDiv(s0).evaluate([1n], [0n])).toBeUndefined();
    expect(d0.mod(s0).evaluate([1n], [-2n])).toBeUndefined();
  });
});

describe('simplifyExpr', () => {
  it.each([
    [d1.add(d0.mul(2)).add(s0).sub(d1), 'd0 * 2 + s0'],
    [d0.mod(4).add(d0.floorDiv(4).mul(4)), 'd0'],
    [d0.mul(2).add(d1.mul(2)).floorDiv(4), '(d0 + d1) floordiv 2'],
    [d0.mul(s0).add(s0).floorDiv(s0), 'd0 + 1'],
    [d0.sub(d0.mod(s0)).mod(s0), '0'],
  ])('simplifies %s', (expr, text) => expect(simplifyExpr(expr).toString()).toBe(text));

  it('makes no constant beyond 64 bits', () => {
    const expr = d0.mul(INT64_MAX).add(d1).mul(2);
    expect(simplifyExpr(expr)).toBe(expr);
  });
});

describe('on random expressions', () => {
  const inputs = [d0, d1, s0, s1];
  const positive = fc.bigInt(1n, 5n);

  it('building and simplifying keep the value', () => {
    const small = fc.bigInt(-20n, 20n);
    const cases = [trees(inputs, { depth: 4, semiAffine: true }), fc.tuple(small, small), fc.tuple(positive, positive)];
    fc.assert(
      fc.property(...cases, (tree, dims, symbols) => {
        const value = BigInt(interpret(tree, dims, symbols));
        const expr = build(tree);
        expect(expr.evaluate(dims, symbols)).toBe(value);
        expect(simplifyExpr(expr).evaluate(dims, symbols)).toBe(value);
        expect(constantExpr(value).isMultipleOf(expr.largestKnownDivisor())).toBe(true);
      }),
      { seed: 1, numRuns: 3000 },
    );
  });

  it('bounds hold at every point', () => {
    const points = cube(2, 3);
    const dim = fc.constantFrom({ lower: -3n, upper: 3n }, { lower: -3n }, { upper: 3n });
    const symbol = fc.constantFrom({ lower: 1n, upper: 5n }, { lower: 1n }, {});
    const cases = [exprs(inputs, { semiAffine: true }), dim, symbol, fc.tuple(positive, positive)];
    fc.assert(
      fc.property(...cases, (expr, dimBounds, symbolBounds, symbols) => {
        const { lower, upper } = boundsOfExpr(expr, [dimBounds, dimBounds], [symbolBounds, symbolBounds]);
        const values = points.map((dims) => expr.evaluate(dims, symbols));
        return values.every((value) => (lower ?? value) <= value && value <= (upper ?? value));
      }),
      { seed: 2, numRuns: 1000 },
    );
  });
});

it('bounds a remainder and a quotient', () => {
  expect(boundsOfExpr(d0.mul(4).mod(16), [])).toEqual({ lower: 0n, upper: 12n });
  expect(boundsOfExpr(d0.floorDiv(4).neg(), [{ lower: -5n, upper: 9n }])).toEqual({ lower: -2n, upper: 2n });
});
