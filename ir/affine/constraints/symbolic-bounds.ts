import { abs, gcd } from '../../numbers/integers.ts';
import { type AffineExpr, constantExpr } from '../expr.ts';
import type { Row } from '../row.ts';
import { simplifyExpr } from '../simplify.ts';
import { statedBounds } from './constant-bounds.ts';
import { dropImpliedInequalities } from './omega.ts';
import { findSlabs, normalize, type Polyhedron, project } from './polyhedron.ts';

/** Inclusive bounds: the value is at least each of `lower` and at most each of `upper`. */
export interface SymbolicBounds {
  readonly lower: readonly AffineExpr[];
  readonly upper: readonly AffineExpr[];
  /** The value itself, where the constraints fix it. It is then the only lower and upper bound. */
  readonly equal?: AffineExpr;
}

/** The columns whose value is known as an expression over the chosen variables. */
type Known = Map<number, AffineExpr>;

function unknownColumns(row: Row, known: Known): number[] {
  return row.columns.filter((column) => !known.has(column));
}

/** The constant and the terms of known columns. */
function knownPart(row: Row, known: Known): AffineExpr {
  return row.columns.reduce(
    (sum, column) => sum.add(known.get(column)?.mul(row.at(column)) ?? 0),
    constantExpr(row.constant),
  );
}

/** `0 <= e - c * x <= w`, with `w < c`, gives `x = e floordiv c`. An equality is the case `w = 0`. */
function solveQuotient(row: Row, width: bigint, known: Known): void {
  const unknown = unknownColumns(row, known);
  if (unknown.length !== 1) return;
  const divisor = -row.at(unknown[0]);
  if (divisor > 0n && width < divisor)
    known.set(unknown[0], simplifyExpr(simplifyExpr(knownPart(row, known)).floorDiv(divisor)));
}

/** `e - c * x - c * m * y == 0`, with `x` in `[l, l + m)`, gives `x = (e floordiv c - l) mod m + l`. */
function solveRemainder(polyhedron: Polyhedron, equality: Row, known: Known): void {
  const unknown = unknownColumns(equality, known);
  for (const column of unknown) {
    const scale = -equality.at(column);
    const period = unknown.reduce((common, other) => (other === column ? common : gcd(common, equality.at(other))), 0n);
    if (scale <= 0n || period <= scale || period % scale !== 0n) continue;
    const modulus = period / scale;
    const { lower, upper } = statedBounds(polyhedron, column);
    if (lower === undefined || upper === undefined || upper - lower >= modulus) continue;
    const quotient = simplifyExpr(knownPart(equality, known)).floorDiv(scale);
    known.set(column, simplifyExpr(quotient.sub(lower).mod(modulus).add(lower)));
    return;
  }
}

/** Adds to `known` the columns that the rows fix, until `target` is one or nothing changes. */
function solveColumns(polyhedron: Polyhedron, target: number, known: Known): void {
  const equalities = polyhedron.equalities.flatMap((row) => [row, row.negated()]);
  const slabs = findSlabs(polyhedron);
  for (let count = -1; count !== known.size && !known.has(target); ) {
    count = known.size;
    for (const row of equalities) solveQuotient(row, 0n, known);
    // Plain substitutions go first, because they give the simplest expressions.
    if (count !== known.size) continue;
    for (const { row, width } of slabs) solveQuotient(row, width, known);
    for (const row of equalities) solveRemainder(polyhedron, row, known);
  }
}

/** Bounds on the column `target`, written with the expressions that `chosen` gives for some other columns. */
export function findSymbolicBounds(
  polyhedron: Polyhedron,
  target: number,
  chosen: ReadonlyMap<number, AffineExpr>,
): SymbolicBounds {
  const known: Known = new Map(chosen);
  solveColumns(normalize(polyhedron), target, known);
  const shadow = project(polyhedron, (column) => column === target || known.has(column));
  solveColumns(shadow, target, known);
  const equal = known.get(target);
  if (equal) return { lower: [equal], upper: [equal], equal };

  const boundsTarget = (row: Row): boolean => row.uses(target);
  const lower: AffineExpr[] = [];
  const upper: AffineExpr[] = [];
  for (const row of dropImpliedInequalities(shadow, boundsTarget).inequalities.filter(boundsTarget)) {
    const rest = knownPart(row, known);
    const divisor = abs(row.at(target));
    if (row.at(target) > 0n) lower.push(simplifyExpr(simplifyExpr(rest.neg()).ceilDiv(divisor)));
    else upper.push(simplifyExpr(simplifyExpr(rest).floorDiv(divisor)));
  }
  return { lower, upper };
}
