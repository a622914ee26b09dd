/** Sizes in a normal form, so that `batch * tokens * 384` can be told equal to `tokens * 12 * batch * 32`. */
import type { Value } from '../../../api/index.ts';

/** A coefficient times some unknowns. */
export interface Monomial {
  readonly coefficient: number;
  /** In the order of their names. */
  readonly factors: readonly Unknown[];
}

/** Values that are computed alike have one name. */
export interface Unknown {
  readonly name: number;
  readonly value: Value;
}

/** A sum of monomials, none of them zero or like another. */
export type Polynomial = readonly Monomial[];

const keyOfFactors = (factors: readonly Unknown[]): string => factors.map(({ name }) => name).join('*');

export function sum(terms: readonly Monomial[]): Polynomial {
  const byFactors = new Map<string, Monomial>();
  for (const { coefficient, factors } of terms) {
    const key = keyOfFactors(factors);
    byFactors.set(key, { coefficient: coefficient + (byFactors.get(key)?.coefficient ?? 0), factors });
  }
  const sorted = [...byFactors].sort(([a], [b]) => (a < b ? -1 : 1));
  return sorted.map(([, term]) => term).filter(({ coefficient }) => coefficient !== 0);
}

export function times(a: Polynomial, b: Polynomial): Polynomial {
  return sum(
    a.flatMap((x) =>
      b.map((y) => ({
        coefficient: x.coefficient * y.coefficient,
        factors: [...x.factors, ...y.factors].sort((p, q) => p.name - q.name),
      })),
    ),
  );
}

export const constant = (coefficient: number): Polynomial => sum([{ coefficient, factors: [] }]);

export const keyOf = (polynomial: Polynomial): string =>
  polynomial.map(({ coefficient, factors }) => `${coefficient}:${keyOfFactors(factors)}`).join('+');

/** `a / b`, if `b` is one monomial that divides each of `a`. */
export function exactQuotient(a: Polynomial, b: Polynomial): Polynomial | undefined {
  if (b.length !== 1) return undefined;
  const terms: Monomial[] = [];
  for (const { coefficient, factors } of a) {
    const left = [...factors];
    for (const { name } of b[0].factors) {
      const at = left.findIndex((factor) => factor.name === name);
      if (at < 0) return undefined;
      left.splice(at, 1);
    }
    if (coefficient % b[0].coefficient !== 0) return undefined;
    terms.push({ coefficient: coefficient / b[0].coefficient, factors: left });
  }
  return sum(terms);
}

export const minus = (a: Polynomial, b: Polynomial): Polynomial => sum([...a, ...times(constant(-1), b)]);

/** With each unknown replaced by what `meaningOf` gives for it. */
export function substitute(polynomial: Polynomial, meaningOf: (unknown: Unknown) => Polynomial): Polynomial {
  return sum(
    polynomial.flatMap(({ coefficient, factors }) => factors.map(meaningOf).reduce(times, constant(coefficient))),
  );
}

/** The least and the greatest that something can be. */
export type Interval = readonly [least: number, greatest: number];

export function intervalOf(polynomial: Polynomial, ofUnknown: (unknown: Unknown) => Interval): Interval {
  function product(a: Interval, b: Interval): Interval {
    // Zero times infinity is zero here.
    const corners = a.flatMap((x) => b.map((y) => x * y || 0));
    return [Math.min(...corners), Math.max(...corners)];
  }
  return polynomial
    .map(({ coefficient, factors }) => factors.map(ofUnknown).reduce(product, [coefficient, coefficient]))
    .reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);
}
