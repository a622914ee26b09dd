/** Exact integer emptiness by the Omega test (Pugh, 1991). */
import { abs, floorDiv, max } from '../../numbers/integers.ts';
import { Row } from '../row.ts';
import {
  chooseElimination,
  type Elimination,
  EMPTY,
  findPivot,
  findSlabs,
  MAX_DERIVED_ROWS,
  mapRows,
  normalize,
  type Polyhedron,
  shadow,
  substitute,
  withEquality,
  withInequality,
} from './polyhedron.ts';

export type Emptiness = 'empty' | 'nonempty' | 'unknown';

/** How many rows one query may process before it answers `unknown`. The problem is NP-complete. */
const WORK_LIMIT = 100_000;

/** The work that is left. The tests that make up one query share it. */
export interface Budget {
  rows: number;
}

export function newBudget(): Budget {
  return { rows: WORK_LIMIT };
}

export function testEmptiness(polyhedron: Polyhedron): Emptiness {
  return solve(polyhedron, newBudget());
}

/** Whether `row >= 0` is proved at every point. */
export function impliesNonNegative(polyhedron: Polyhedron, row: Row, budget = newBudget()): boolean {
  return solve(withInequality(polyhedron, row.negated().plus(-1n)), budget) === 'empty';
}

/** Drops, last first, each inequality that passes `isCandidate` and follows from the rows that remain. */
export function dropImpliedInequalities(polyhedron: Polyhedron, isCandidate: (row: Row) => boolean): Polyhedron {
  const budget = newBudget();
  let current = polyhedron;
  for (let index = current.inequalities.length - 1; index >= 0; index--) {
    const row = current.inequalities[index];
    const rest = { ...current, inequalities: current.inequalities.toSpliced(index, 1) };
    if (isCandidate(row) && impliesNonNegative(rest, row, budget)) current = rest;
  }
  return current;
}

const anyColumn = (): boolean => true;

function solve(polyhedron: Polyhedron, budget: Budget): Emptiness {
  let current = polyhedron;
  while (budget.rows > 0) {
    budget.rows -= current.equalities.length + current.inequalities.length;
    current = normalize(current);
    if (current === EMPTY) return 'empty';

    const pivot = findPivot(current, anyColumn);
    if (pivot) {
      current = eliminateEquality(current, pivot.equality, pivot.column);
      continue;
    }
    const slabs = findSlabs(current);
    if (slabs.some(({ width }) => width < 0n)) return 'empty';
    const flat = slabs.find(({ width }) => width === 0n);
    if (flat) {
      current = withEquality(current, flat.row);
      continue;
    }
    const step = chooseElimination(current, anyColumn);
    if (!step) return 'nonempty';
    if (!step.isExact || isTooLarge(step)) return solveByCases(current, step, slabs, budget);
    current = { equalities: [], inequalities: shadow(step, 'real') };
  }
  return 'unknown';
}

function isTooLarge({ lower, upper }: Elimination): boolean {
  return lower.length * upper.length > MAX_DERIVED_ROWS;
}

/** Runs Euclid's algorithm on the equality by changes of variable, until a coefficient of 1 lets a column go. */
function eliminateEquality(polyhedron: Polyhedron, equality: Row, column: number): Polyhedron {
  let [current, row, pivot] = [polyhedron, equality, column];
  while (abs(row.at(pivot)) !== 1n) {
    const [from, divisor] = [pivot, row.at(pivot)];
    const quotients = Row.combine(1n, row.dividedBy(divisor), -1n, Row.ofColumn(from));
    const changeVariable = (other: Row): Row =>
      other.uses(from) ? Row.combine(1n, other, -other.at(from), quotients) : other;
    current = mapRows(current, changeVariable);
    row = changeVariable(row);
    pivot = findPivot({ equalities: [row], inequalities: [] }, anyColumn)?.column ?? from;
  }
  return substitute(current, row, pivot);
}

/** The hyperplanes `row == 0` to `row == width`. */
interface Slices {
  readonly row: Row;
  readonly width: bigint;
}

function countSlices(slices: readonly Slices[]): bigint {
  return slices.reduce((count, { width }) => count + max(width + 1n, 0n), 0n);
}

/** A point outside the dark shadow lies close to one of the bounds on `side`. */
function splinters(column: number, side: readonly Row[], otherSide: readonly Row[]): Slices[] {
  const largest = max(1n, ...otherSide.map((row) => abs(row.at(column))));
  return side.map((row) => {
    const size = abs(row.at(column));
    return { row, width: floorDiv(largest * size - largest - size, largest) };
  });
}

function solveByCases(polyhedron: Polyhedron, step: Elimination, slabs: readonly Slices[], budget: Budget): Emptiness {
  // The slices of a slab cover everything; splinters cover what the dark shadow misses.
  const covers = slabs.map((slab) => [slab]);
  if (!isTooLarge(step)) {
    if (solve({ equalities: [], inequalities: shadow(step, 'real') }, budget) === 'empty') return 'empty';
    const dark = solve({ equalities: [], inequalities: shadow(step, 'dark') }, budget);
    if (dark === 'nonempty') return dark;
    if (dark === 'empty') {
      covers.push(splinters(step.column, step.lower, step.upper), splinters(step.column, step.upper, step.lower));
    }
  }
  if (covers.length === 0) return 'unknown';
  const smallest = covers.reduce((best, cover) => (countSlices(cover) < countSlices(best) ? cover : best));
  for (const { row, width } of smallest) {
    for (let offset = 0n; offset <= width; offset++) {
      const answer = solve(withEquality(polyhedron, row.plus(-offset)), budget);
      if (answer !== 'empty') return answer;
    }
  }
  return 'empty';
}
