import { abs } from '../../numbers/integers.ts';
import { Row } from '../row.ts';

/** The integer points at which each equality is zero and no inequality is negative. */
export interface Polyhedron {
  readonly equalities: readonly Row[];
  readonly inequalities: readonly Row[];
}

/** What `normalize` returns when it meets a contradiction. */
export const EMPTY: Polyhedron = { equalities: [], inequalities: [Row.ofConstant(-1n)] };

/** Fourier-Motzkin elimination can square the number of rows at each step. No step may make more than this. */
export const MAX_DERIVED_ROWS = 2000;

export function allRows({ equalities, inequalities }: Polyhedron): Row[] {
  return [...equalities, ...inequalities];
}

export function withEquality({ equalities, inequalities }: Polyhedron, row: Row): Polyhedron {
  return { equalities: [...equalities, row], inequalities };
}

export function withInequality({ equalities, inequalities }: Polyhedron, row: Row): Polyhedron {
  return { equalities, inequalities: [...inequalities, row] };
}

export function mapRows({ equalities, inequalities }: Polyhedron, change: (row: Row) => Row): Polyhedron {
  return { equalities: equalities.map(change), inequalities: inequalities.map(change) };
}

function filterRows({ equalities, inequalities }: Polyhedron, keep: (row: Row) => boolean): Polyhedron {
  return { equalities: equalities.filter(keep), inequalities: inequalities.filter(keep) };
}

/** The same integer points, with rows divided by their common factor and only the tightest of parallel ones kept. */
export function normalize(polyhedron: Polyhedron): Polyhedron {
  const equalities = new Map<string, Row>();
  for (const row of polyhedron.equalities) {
    const divisor = row.commonFactor();
    if (divisor === 0n ? row.constant !== 0n : row.constant % divisor !== 0n) return EMPTY;
    if (divisor === 0n) continue;
    const reduced = row.dividedBy(divisor);
    if (!equalities.has(String(reduced.negated()))) equalities.set(String(reduced), reduced);
  }
  const inequalities = new Map<string, Row>();
  for (const row of polyhedron.inequalities) {
    const divisor = row.commonFactor();
    if (divisor === 0n && row.constant < 0n) return EMPTY;
    if (divisor === 0n) continue;
    // Rounding the constant down cuts off only points that are not integers.
    const tightened = row.dividedBy(divisor);
    const key = tightened.direction();
    const parallel = inequalities.get(key);
    if (parallel && parallel.constant <= tightened.constant) continue;
    inequalities.delete(key);
    inequalities.set(key, tightened);
  }
  return { equalities: [...equalities.values()], inequalities: [...inequalities.values()] };
}

/** Pairs of opposite inequalities, in both orders. They confine `row` to `[0, width]`. */
export function findSlabs({ inequalities }: Polyhedron): { row: Row; width: bigint }[] {
  const byDirection = new Map(inequalities.map((row) => [row.direction(), row]));
  return inequalities.flatMap((row) => {
    const opposite = byDirection.get(row.negated().direction());
    return opposite ? [{ row, width: row.constant + opposite.constant }] : [];
  });
}

/** The rows that share columns with `seed`, directly or through other rows. No other row can bound it. */
export function connectedTo(polyhedron: Polyhedron, seed: Row): Polyhedron {
  const rows = allRows(polyhedron);
  const columns = new Set(seed.columns);
  const reached = new Set<Row>();
  // Iteration over a set also visits what is added on the way.
  for (const column of columns) {
    for (const row of rows) {
      if (!row.uses(column) || reached.has(row)) continue;
      reached.add(row);
      for (const other of row.columns) columns.add(other);
    }
  }
  return filterRows(polyhedron, (row) => reached.has(row) || row.columns.length === 0);
}

/** The equality and column with the smallest coefficient, among the columns that pass `isCandidate`. */
export function findPivot(
  { equalities }: Polyhedron,
  isCandidate: (column: number) => boolean,
): { equality: Row; column: number } | undefined {
  let best: { equality: Row; column: number } | undefined;
  for (const equality of equalities) {
    for (const column of equality.columns.filter(isCandidate)) {
      const size = abs(equality.at(column));
      if (size === 1n) return { equality, column };
      if (!best || size < abs(best.equality.at(best.column))) best = { equality, column };
    }
  }
  return best;
}

/** Removes a column by means of an equality. Exact on integers if its coefficient there is 1 or -1. */
export function substitute(polyhedron: Polyhedron, equality: Row, column: number): Polyhedron {
  const pivot = equality.at(column);
  return mapRows(polyhedron, (row) => {
    const factor = row.at(column);
    return factor === 0n ? row : Row.combine(abs(pivot), row, pivot < 0n ? factor : -factor, equality);
  });
}

/** The inequalities, sorted by how they bound one column. */
export interface Elimination {
  readonly column: number;
  readonly lower: readonly Row[];
  readonly upper: readonly Row[];
  readonly others: readonly Row[];
  /** Whether each integer point of the shadow lies under an integer point. */
  readonly isExact: boolean;
}

/** The best column to eliminate from the inequalities: an exact one if possible, then the one making fewest rows. */
export function chooseElimination(
  { inequalities }: Polyhedron,
  isCandidate: (column: number) => boolean,
): Elimination | undefined {
  const sides = new Map<number, { lower: Row[]; upper: Row[] }>();
  for (const row of inequalities) {
    for (const column of row.columns.filter(isCandidate)) {
      const bounds = sides.get(column) ?? { lower: [], upper: [] };
      sides.set(column, bounds);
      (row.at(column) > 0n ? bounds.lower : bounds.upper).push(row);
    }
  }
  let best: Omit<Elimination, 'others'> | undefined;
  let lowestCost = Number.POSITIVE_INFINITY;
  for (const [column, { lower, upper }] of sides) {
    const isExact = lower.every((row) => row.at(column) === 1n) || upper.every((row) => row.at(column) === -1n);
    const cost = lower.length * upper.length + (isExact ? 0 : MAX_DERIVED_ROWS);
    if (cost < lowestCost) [best, lowestCost] = [{ column, lower, upper, isExact }, cost];
    if (cost === 0) break;
  }
  if (!best) return undefined;
  const { column } = best;
  return { ...best, others: inequalities.filter((row) => !row.uses(column)) };
}

/**
 * Pairs each lower bound with each upper bound. The real shadow has the points where the two do not
 * cross; the dark shadow those where they are so far apart that an integer must lie between.
 */
export function shadow({ column, lower, upper, others }: Elimination, kind: 'real' | 'dark'): Row[] {
  const rows = others.slice();
  for (const below of lower) {
    for (const above of upper) {
      const [a, b] = [below.at(column), -above.at(column)];
      const row = Row.combine(b, below, a, above);
      rows.push(kind === 'real' ? row : row.plus(-(a - 1n) * (b - 1n)));
    }
  }
  return rows;
}

/**
 * Eliminates every column that `keep` rejects. The result contains the true projection, and may be
 * larger: it forgets divisibility, and drops bounds that would make too many rows.
 */
export function project(polyhedron: Polyhedron, keep: (column: number) => boolean): Polyhedron {
  const isUnwanted = (column: number): boolean => !keep(column);
  let current = normalize(polyhedron);
  for (let pivot = findPivot(current, isUnwanted); pivot; pivot = findPivot(current, isUnwanted)) {
    current = normalize(substitute(current, pivot.equality, pivot.column));
  }
  for (let step = chooseElimination(current, isUnwanted); step; step = chooseElimination(current, isUnwanted)) {
    const isAffordable = step.lower.length * step.upper.length <= MAX_DERIVED_ROWS;
    current = normalize({ ...current, inequalities: isAffordable ? shadow(step, 'real') : step.others });
  }
  return current;
}
