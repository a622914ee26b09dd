import { fitsInt64 } from '../numbers/integers.ts';
import { Cache } from '../support/caches.ts';
import { type AffineExpr, binaryExpr, constantExpr } from './expr.ts';
import { Flattener, sumOfTerms, type Term } from './flatten.ts';
import type { AffineMap } from './map.ts';

const simplified = new Cache<AffineExpr, AffineExpr>();

/**
 * The canonical form: like terms are collected, and ordered as dimensions, symbols, other terms
 * and the constant. The form does not depend on the numbers of inputs, which may be left out.
 */
export function simplifyExpr(expr: AffineExpr, _numDims?: number, _numSymbols?: number): AffineExpr {
  if (!expr.isBinary) return expr;
  let result = simplified.get(expr);
  if (!result) {
    result = collectTerms(expr.isPureAffine ? expr : cancelDivisors(expr));
    if (result.some(({ value }) => !fitsInt64(value))) result = expr;
    simplified.set(expr, result);
  }
  return result;
}

/** The map with each result simplified. */
export function simplifyMap(map: AffineMap): AffineMap {
  return map.withResults(map.results.map((result) => simplifyExpr(result)));
}

/** The terms of a sum, left to right; any other expression is its own only term. */
export function summands(expr: AffineExpr): AffineExpr[] {
  return expr.kind === 'add' ? [...summands(expr.lhs), ...summands(expr.rhs)] : [expr];
}

function isDivision({ kind }: AffineExpr): boolean {
  return kind === 'mod' || kind === 'floordiv' || kind === 'ceildiv';
}

function hasInvalidDivisor(expr: AffineExpr): boolean {
  return isDivision(expr) && expr.rhs.kind === 'constant' && expr.rhs.value <= 0n;
}

function collectTerms(expr: AffineExpr): AffineExpr {
  if (expr.some(hasInvalidDivisor)) return expr;
  const flattener = new Flattener();
  const row = flattener.flatten(expr);
  const terms = flattener.terms(row);
  const sum = sumOfTerms(terms, row.constant);
  return expr.isPureAffine || sum === expr ? sum : sumOfTerms(semiAffineOrder(terms), row.constant);
}

/**
 * Terms are grouped by the position of their first input: `d0`, `d0 floordiv 2`, `d0 * s0`, `s0`,
 * `s0 * s1`, then `d1` and so on. Terms with compound operands come last.
 */
function semiAffineOrder(terms: readonly Term[]): Term[] {
  const keyOf = ({ column: { kind, expr } }: Term, index: number): number[] => {
    const { lhs, rhs } = expr;
    const isSimple = kind === 'input' || (expr.isBinary && !lhs.isBinary && !rhs.isBinary && lhs.kind !== 'constant');
    if (!isSimple) return [Number.MAX_SAFE_INTEGER, 0, index];
    if (lhs.kind === 'symbol') return [lhs.position, 3, index];
    if (kind === 'input') return [lhs.position, 0, 0];
    return rhs.kind === 'constant' ? [lhs.position, 1, -index] : [lhs.position, 2, rhs.position];
  };
  return terms
    .map((term, index) => ({ term, key: keyOf(term, index) }))
    .sort(({ key: a }, { key: b }) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2])
    .map(({ term }) => term);
}

/** `(d0 * s0 + s0) floordiv s0 => d0 + 1`, and remainders that must be zero. */
function cancelDivisors(expr: AffineExpr): AffineExpr {
  const { kind } = expr;
  if (kind === 'constant' || kind === 'dim' || kind === 'symbol') return expr;
  const [lhs, rhs] = [cancelDivisors(expr.lhs), cancelDivisors(expr.rhs)];
  if (kind === 'mod' && (isRoundedDownTo(lhs, rhs) || exactQuotient(lhs, rhs))) return constantExpr(0);
  const quotient = kind === 'floordiv' || kind === 'ceildiv' ? roundedQuotient(kind, lhs, rhs) : undefined;
  return quotient ?? binaryExpr(kind, lhs, rhs);
}

/** Whether `expr` is `x - x mod step`, as the bound of a peeled loop is. */
function isRoundedDownTo(expr: AffineExpr, step: AffineExpr): boolean {
  const terms = summands(expr);
  return terms.some((term, index) => {
    const remainder = term.neg();
    if (remainder.kind !== 'mod' || remainder.rhs !== step) return false;
    const difference = terms.toSpliced(index, 1).reduce((sum, other) => sum.add(other), remainder.lhs.neg());
    return simplifyExpr(difference) === constantExpr(0);
  });
}

/** `expr / symbol`, where the symbol is a factor of every term. */
function exactQuotient(expr: AffineExpr, symbol: AffineExpr): AffineExpr | undefined {
  if (symbol.kind !== 'symbol') return undefined;
  if (expr === symbol) return constantExpr(1);
  if (expr === constantExpr(0)) return expr;
  const { kind } = expr;
  if (kind !== 'add' && kind !== 'mul' && kind !== 'mod') return undefined;
  const [lhs, rhs] = [exactQuotient(expr.lhs, symbol), exactQuotient(expr.rhs, symbol)];
  if (kind === 'mul') return lhs ? lhs.mul(expr.rhs) : rhs && expr.lhs.mul(rhs);
  return lhs && rhs && binaryExpr(kind, lhs, rhs);
}

/** Divisions that round the same way commute: `((x * s) floordiv q) floordiv s => x floordiv q`. */
function roundedQuotient(kind: 'floordiv' | 'ceildiv', expr: AffineExpr, symbol: AffineExpr): AffineExpr | undefined {
  if (expr.kind !== kind) return exactQuotient(expr, symbol);
  const inner = roundedQuotient(kind, expr.lhs, symbol);
  return inner && binaryExpr(kind, inner, expr.rhs);
}
