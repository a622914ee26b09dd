import type { ConstantBounds } from '../bounds.ts';
import { Row } from '../row.ts';
import { impliesNonNegative, newBudget, testEmptiness } from './omega.ts';
import { normalize, type Polyhedron, project } from './polyhedron.ts';

/** The bounds stated by rows that mention no other column. */
export function statedBounds(polyhedron: Polyhedron, column: number): ConstantBounds {
  const { equalities, inequalities } = normalize(polyhedron);
  const isAlone = (row: Row): boolean => row.columns.length === 1;
  const rows = [...equalities, ...equalities.map((row) => row.negated()), ...inequalities].filter(isAlone);
  const below = rows.find((row) => row.at(column) === 1n);
  const above = rows.find((row) => row.at(column) === -1n);
  return { lower: below && -below.constant, upper: above?.constant };
}

/** Raises a valid lower bound of `row` as far as can be proved, by doubling steps and then halving them. */
function raise(polyhedron: Polyhedron, row: Row, start: bigint): bigint {
  const budget = newBudget();
  const holds = (bound: bigint): boolean => impliesNonNegative(polyhedron, row.plus(-bound), budget);
  let [bound, step] = [start, 1n];
  for (; holds(bound + step); step *= 2n) bound += step;
  for (step /= 2n; step > 0n; step /= 2n) if (holds(bound + step)) bound += step;
  return bound;
}

/** The least and greatest integer value of a column. Projection gives a first guess, which emptiness tests tighten. */
export function findConstantBounds(polyhedron: Polyhedron, column: number): ConstantBounds {
  const shadow = project(polyhedron, (other) => other === column);
  const { lower, upper } = statedBounds(shadow, column);
  // With no point at all, every bound holds and tightening would never end.
  if (lower === upper || testEmptiness(polyhedron) !== 'nonempty') return { lower, upper };
  const row = Row.ofColumn(column);
  return {
    lower: lower === undefined ? undefined : raise(polyhedron, row, lower),
    upper: upper === undefined ? undefined : -raise(polyhedron, row.negated(), -upper),
  };
}
