import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ConstraintSystem, IntegerSet, simplifyIntegerSet } from '../../../ir/affine/index.ts';
import { max, min } from '../../../ir/numbers/integers.ts';
import { cube, d0, d1, d2, exprs, s0 } from './arbitraries.ts';

const text = ({ lower, upper }) => `${lower.join(', ')} .. ${upper.join(', ')}`;

describe('examples', () => {
  it('finds no integer in a region that has rational points', () => {
    const [a, b] = [d0.mul(11).add(d1.mul(13)), d0.mul(7).sub(d1.mul(9))];
    const system = new ConstraintSystem().add(a, '>=', 27).add(a, '<=', 45).add(b, '>=', -10).add(b, '<=', 4);
    expect(system.emptiness()).toBe('empty');
  });

  it('does not claim a solution that rests on a product', () => {
    expect(new ConstraintSystem().add(s0.mul(s0), '==', 2).emptiness()).toBe('unknown');
  });

  it('bounds a variable by others', () => {
    const system = new ConstraintSystem().add(d0, '>=', 0).add(d0.mul(4), '<', d1).add(d0, '>=', -5);
    expect(text(system.symbolicBounds(d0, [d1]))).toBe('0 .. (d1 - 1) floordiv 4');
    expect(system.constantBounds(d1)).toEqual({ lower: 1n, upper: undefined });
  });

  it('recovers the quotient and remainder of a tiled index', () => {
    const system = new ConstraintSystem().add(d0, '==', d1.mul(8).add(d2)).add(d2, '>=', 0).add(d2, '<', 8);
    expect(system.symbolicBounds(d1, [d0]).equal).toBe(d0.floorDiv(8));
    expect(system.symbolicBounds(d2, [d0]).equal).toBe(d0.mod(8));
  });

  it('tightens constant bounds to the stride', () => {
    const system = new ConstraintSystem().add(d0.mod(32), '==', 0).add(d0, '>', 0).add(d0, '<', 1000);
    expect(system.constantBounds(d0)).toEqual({ lower: 32n, upper: 992n });
  });

  it('removes what follows from the rest', () => {
    const system = new ConstraintSystem().add(d0, '>=', 0).add(d1, '>=', d0).add(d1, '>=', 0);
    expect(String(system.withoutRedundancy().toSet(2, 0))).toBe('(d0, d1) : (d0 >= 0, -d0 + d1 >= 0)');
  });

  it('simplifies sets', () => {
    const loose = IntegerSet.get(1, 0, [d0.mul(2), d0.neg().add(9), d0.neg().add(5)], [false, false, false]);
    expect(String(simplifyIntegerSet(loose))).toBe('(d0) : (d0 >= 0, -d0 + 5 >= 0)');
    const oddAndEven = IntegerSet.get(1, 0, [d0.mod(2), d0.mod(2).sub(1)], [true, true]);
    expect(simplifyIntegerSet(oddAndEven).isCanonicalEmpty()).toBe(true);
  });
});

describe('against enumeration', () => {
  const RADIUS = 3;
  const variables = [d0, d1, d2];
  const points = cube(3, RADIUS);
  const factor = fc.integer({ min: -7, max: 7 });
  const linear = fc
    .tuple(factor, factor, factor, factor)
    .map(([a, b, c, k]) => d0.mul(a).add(d1.mul(b)).add(d2.mul(c)).add(k));
  const expr = fc.oneof(linear, exprs(variables));
  const box = variables.flatMap((variable) => [variable.add(RADIUS), variable.neg().add(RADIUS)]);
  const sets = fc.array(fc.tuple(expr, fc.constantFrom(false, false, false, true)), { maxLength: 5 }).map((rows) => {
    const all = [...rows, ...box.map((side) => [side, false])];
    return IntegerSet.get(
      3,
      0,
      all.map(([constraint]) => constraint),
      all.map(([, isEquality]) => isEquality),
    );
  });
  const solutionsOf = (set) => points.filter((point) => set.contains(point));

  function check(predicate) {
    const property = fc.property(sets, expr, (set, query) =>
      predicate({ set, query, system: ConstraintSystem.fromSet(set), solutions: solutionsOf(set) }),
    );
    fc.assert(property, { seed: 3, numRuns: 300 });
  }

  it('decides emptiness', () => {
    check(({ system, solutions }) => system.emptiness() === (solutions.length > 0 ? 'nonempty' : 'empty'));
  });

  it('finds and proves the least and greatest value', () => {
    check(({ system, solutions, query }) => {
      fc.pre(solutions.length > 0);
      const values = solutions.map((point) => query.evaluate(point));
      const [lower, upper] = [min(...values), max(...values)];
      expect(system.constantBounds(query)).toEqual({ lower, upper });
      expect([system.proves(query, '>=', lower), system.proves(query, '<', upper)]).toEqual([true, false]);
    });
  });

  it('gives symbolic bounds that hold', () => {
    check(({ system, solutions, query }) => {
      fc.pre(solutions.length > 0);
      const { lower, upper } = system.symbolicBounds(query, [d0]);
      expect(Math.min(lower.length, upper.length)).toBeGreaterThan(0);
      return solutions.every(
        (point) =>
          lower.every((bound) => bound.evaluate([point[0]]) <= query.evaluate(point)) &&
          upper.every((bound) => bound.evaluate([point[0]]) >= query.evaluate(point)),
      );
    });
  });

  it('loses no solution in a projection', () => {
    check(({ system, solutions }) => {
      const projection = system.project([d0, d1]).toSet(2, 0);
      return solutions.every((point) => projection.contains(point.slice(0, 2)));
    });
  });

  it('keeps the solutions when simplifying', () => {
    check(({ set, system, solutions }) => {
      expect(solutionsOf(simplifyIntegerSet(set))).toEqual(solutions);
      expect(solutionsOf(system.withoutRedundancy().toSet(3, 0))).toEqual(solutions);
    });
  });
});
