/** Sizes in a normal form, so that `batch * tokens * 384` can be told equal to `tokens * 12 * batch * 32`. */
import * as arith from '../../../api/dialects/arith.ts';
import { constantInt, isEffectFree, type Mixed, memo, type Value } from '../../../api/index.ts';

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

/** Past this, a product is taken for an unknown of its own. */
const MOST_TERMS = 32;

const keyOfFactors = (factors: readonly Unknown[]): string => factors.map(({ name }) => name).join('*');

function sum(terms: readonly Monomial[]): Polynomial {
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

const constant = (coefficient: number): Polynomial => sum([{ coefficient, factors: [] }]);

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

/** Reads sizes off the arithmetic that computes them. */
export class Polynomials {
  private readonly known = new Map<Value, Polynomial>();
  private readonly names = new Map<Value | string, number>();

  of(size: Mixed): Polynomial {
    return typeof size === 'number' ? constant(size) : memo(this.known, size, () => this.read(size));
  }

  private read(value: Value): Polynomial {
    const number = Number(constantInt(value));
    if (Number.isSafeInteger(number)) return constant(number);
    const polynomial = this.combined(value);
    const isExact = polynomial?.every(({ coefficient }) => Number.isSafeInteger(coefficient));
    if (polynomial && isExact && polynomial.length <= MOST_TERMS) return polynomial;
    const name = memo(this.names, this.recipeOf(value), () => this.names.size);
    return [{ coefficient: 1, factors: [{ name, value }] }];
  }

  /** Only 64-bit arithmetic counts, since narrower sums may wrap at sizes that occur. */
  private combined({ op }: Value): Polynomial | undefined {
    if (!op || ![...op.operands, ...op.results].every(({ type }) => /^(i64|index)$/.test(`${type}`))) return undefined;
    if (op.is(arith.IndexCast)) return this.of(op.in);
    if (op.is(arith.AddI)) return sum([...this.of(op.lhs), ...this.of(op.rhs)]);
    if (op.is(arith.SubI)) return sum([...this.of(op.lhs), ...times(constant(-1), this.of(op.rhs))]);
    if (op.is(arith.MulI)) return times(this.of(op.lhs), this.of(op.rhs));
    if (op.is(arith.DivSI) || op.is(arith.FloorDivSI)) return exactQuotient(this.of(op.lhs), this.of(op.rhs));
    return undefined;
  }

  private recipeOf(value: Value): Value | string {
    const { op } = value;
    if (!op || op.operands.length === 0 || op.regions.length > 0 || !isEffectFree(op)) return value;
    const operands = op.operands.map((operand) => keyOf(this.of(operand)));
    return `${op.name} ${op.props} ${value.index} ${value.type} ${operands}`;
  }
}
