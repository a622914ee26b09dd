import { gcd } from '../numbers/integers.ts';
import { type AffineExpr, binaryExpr, constantExpr } from './expr.ts';
import { Row } from './row.ts';

/** What a column of a row stands for. */
export type Column =
  /** A dimension or a symbol. */
  | { readonly kind: 'input'; readonly expr: AffineExpr }
  /** A local variable equal to `dividend floordiv divisor`, where the divisor is positive. */
  | { readonly kind: 'quotient'; readonly expr: AffineExpr; readonly dividend: Row; readonly divisor: bigint }
  /** A local variable for a term that linear constraints cannot describe, such as `d0 * s0`. */
  | { readonly kind: 'opaque'; readonly expr: AffineExpr };

export interface Term {
  readonly column: Column;
  readonly coefficient: bigint;
}

/** Dimensions by position, then symbols by position, then locals, which a stable sort leaves in their order. */
function compareTerms({ column: a }: Term, { column: b }: Term): number {
  if (a.kind !== 'input' || b.kind !== 'input') return Number(b.kind === 'input') - Number(a.kind === 'input');
  return Number(a.expr.isSymbolic) - Number(b.expr.isSymbolic) || a.expr.position - b.expr.position;
}

export function sumOfTerms(terms: readonly Term[], constant: bigint): AffineExpr {
  return terms.reduce((sum, term) => sum.add(term.column.expr.mul(term.coefficient)), constantExpr(0)).add(constant);
}

/**
 * Turns expressions into rows over a shared, growing list of columns:
 * `d0 mod 4 + 1` becomes `d0 - 4 * q + 1`, with a column for `q = d0 floordiv 4`.
 */
export class Flattener {
  private columns: Column[] = [];
  private inputs = new Map<AffineExpr, number>();
  private locals = new Map<AffineExpr, number>();

  clone(): Flattener {
    const copy = new Flattener();
    copy.columns = this.columns.slice();
    copy.inputs = new Map(this.inputs);
    copy.locals = new Map(this.locals);
    return copy;
  }

  get numColumns(): number {
    return this.columns.length;
  }

  column(index: number): Column {
    return this.columns[index];
  }

  flatten(expr: AffineExpr): Row {
    const { kind } = expr;
    if (kind === 'constant') return Row.ofConstant(expr.value);
    if (kind === 'dim' || kind === 'symbol') return this.rowOf({ kind: 'input', expr });
    const [lhs, rhs] = [this.flatten(expr.lhs), this.flatten(expr.rhs)];
    if (kind === 'add') return Row.combine(1n, lhs, 1n, rhs);

    const constant = expr.rhs.kind === 'constant' ? expr.rhs.value : undefined;
    if (constant !== undefined && kind === 'mul') return lhs.times(constant);
    if (constant === undefined || constant <= 0n || kind === 'mul') {
      return this.rowOf({ kind: 'opaque', expr: binaryExpr(kind, this.toExpr(lhs), this.toExpr(rhs)) });
    }
    if (kind === 'mod') return Row.combine(1n, lhs, -constant, this.divide('floordiv', lhs, constant));
    return this.divide(kind, lhs, constant);
  }

  /** The terms of a row that are not zero, in canonical order. */
  terms(row: Row): Term[] {
    return row.columns.map((index) => ({ column: this.column(index), coefficient: row.at(index) })).sort(compareTerms);
  }

  toExpr(row: Row): AffineExpr {
    return sumOfTerms(this.terms(row), row.constant);
  }

  private divide(kind: 'floordiv' | 'ceildiv', row: Row, by: bigint): Row {
    const common = gcd(gcd(row.commonFactor(), row.constant), by);
    const [reduced, divisor] = [row.dividedBy(common), by / common];
    if (divisor === 1n) return reduced;
    const expr = binaryExpr(kind, this.toExpr(reduced), constantExpr(divisor));
    const dividend = kind === 'ceildiv' ? reduced.plus(divisor - 1n) : reduced;
    return this.rowOf({ kind: 'quotient', expr, dividend, divisor });
  }

  private rowOf(column: Column): Row {
    const known = column.kind === 'input' ? this.inputs : this.locals;
    const index = known.get(column.expr) ?? this.columns.push(column) - 1;
    known.set(column.expr, index);
    return Row.ofColumn(index);
  }
}
