import fc from 'fast-check';
import { binaryExpr, constantExpr, dimExpr, symbolExpr } from '../../../ir/affine/index.ts';
import { allIndices } from '../../../ir/support/permutations.ts';

export const [d0, d1, d2] = [0, 1, 2].map(dimExpr);
export const [s0, s1] = [0, 1].map(symbolExpr);

const constant = (min, max) => fc.integer({ min, max }).map(constantExpr);

/** Unsimplified trees: a leaf expression, or `[kind, lhs, rhs]`. Symbols are factors and divisors if `semiAffine`. */
export function trees(inputs, { depth = 3, semiAffine = false } = {}) {
  const leaf = fc.oneof(
    { arbitrary: fc.constantFrom(...inputs), weight: 3 },
    { arbitrary: constant(-9, 9), weight: 1 },
  );
  if (depth === 0) return leaf;
  const inner = trees(inputs, { depth: depth - 1, semiAffine });
  const orSymbol = (number) => (semiAffine ? fc.oneof(number, fc.constantFrom(s0, s1)) : number);
  const sum = fc.tuple(fc.constant('add'), inner, inner);
  return fc.oneof(
    leaf,
    sum,
    sum,
    fc.tuple(fc.constant('mul'), inner, orSymbol(constant(-4, 6))),
    fc.tuple(fc.constantFrom('mod', 'floordiv', 'ceildiv'), inner, orSymbol(constant(1, 6))),
  );
}

export function build(tree) {
  return Array.isArray(tree) ? binaryExpr(tree[0], build(tree[1]), build(tree[2])) : tree;
}

export const exprs = (inputs, options?) => trees(inputs, options).map(build);

/** Every point of the cube `[-radius, radius] ** rank`. */
export function cube(rank, radius) {
  return [...allIndices(Array(rank).fill(2 * radius + 1))].map((point) => point.map((index) => BigInt(index - radius)));
}
