import { range } from '../../support/permutations.ts';
import type { ConstantBounds } from '../bounds.ts';
import { type AffineExpr, type AffineOperand, constantExpr, dimExpr, type Replacements } from '../expr.ts';
import { Flattener } from '../flatten.ts';
import { Row } from '../row.ts';
import { IntegerSet } from '../set.ts';
import { findConstantBounds } from './constant-bounds.ts';
import { dropImpliedInequalities, type Emptiness, impliesNonNegative, testEmptiness } from './omega.ts';
import { allRows, connectedTo, normalize, type Polyhedron, project, withEquality } from './polyhedron.ts';
import { findSymbolicBounds, type SymbolicBounds } from './symbolic-bounds.ts';

/** How two affine expressions compare. */
export type Relation = '==' | '<' | '<=' | '>' | '>=';

/**
 * Equalities and inequalities over integer variables, with exact arithmetic. Every dimension and
 * symbol is a variable. Divisions and remainders by constants are modelled exactly; a semi-affine
 * term is one more variable, about which only the constraints that mention it say anything.
 *
 *     const system = new ConstraintSystem();
 *     const [i, n] = [system.addVariable(), system.addVariable()];
 *     system.add(i, '>=', 0).add(i.mul(4), '<', n);
 *     system.proves(n, '>', 0); // true
 *     system.symbolicBounds(i, [n]); // lower: 0, upper: (n - 1) floordiv 4
 */
export class ConstraintSystem {
  private flattener = new Flattener();
  private equalities: Row[] = [];
  private inequalities: Row[] = [];
  private nextDim: number;

  /** `addVariable` starts after the first `numDims` dimensions. */
  constructor(numDims = 0) {
    this.nextDim = numDims;
  }

  static fromSet(set: IntegerSet): ConstraintSystem {
    return new ConstraintSystem(set.numDims).addSet(set);
  }

  clone(): ConstraintSystem {
    const copy = new ConstraintSystem(this.nextDim);
    copy.flattener = this.flattener.clone();
    copy.equalities = this.equalities.slice();
    copy.inequalities = this.inequalities.slice();
    return copy;
  }

  /** The next dimension, as a new variable. */
  addVariable(): AffineExpr {
    return dimExpr(this.nextDim++);
  }

  add(lhs: AffineOperand, relation: Relation, rhs: AffineOperand): this {
    (relation === '==' ? this.equalities : this.inequalities).push(this.slack(lhs, relation, rhs));
    return this;
  }

  /** Adds the constraints of `set`, with its inputs replaced as given. */
  addSet(set: IntegerSet, dims: Replacements = [], symbols: Replacements = []): this {
    for (const [index, constraint] of set.constraints.entries()) {
      this.add(constraint.replace(dims, symbols), set.isEquality[index] ? '==' : '>=', 0);
    }
    return this;
  }

  /** Whether there is an integer solution; `unknown` if that takes too much work or rests on semi-affine terms. */
  emptiness(): Emptiness {
    const polyhedron = this.polyhedron();
    const answer = testEmptiness(polyhedron);
    const isOpaque = (column: number): boolean => this.flattener.column(column).kind === 'opaque';
    return answer === 'nonempty' &&
      allRows(polyhedron)
        .flatMap((row) => row.columns)
        .some(isOpaque)
      ? 'unknown'
      : answer;
  }

  /** Whether it is proved that there is no integer solution. */
  isEmpty(): boolean {
    return this.emptiness() === 'empty';
  }

  /** Whether the relation is proved for every solution. Constraints on unrelated variables are not consulted. */
  proves(lhs: AffineOperand, relation: Relation, rhs: AffineOperand): boolean {
    const scratch = this.clone();
    const slack = scratch.slack(lhs, relation, rhs);
    const relevant = connectedTo(scratch.polyhedron(), slack);
    return impliesNonNegative(relevant, slack) && (relation !== '==' || impliesNonNegative(relevant, slack.negated()));
  }

  /** The least and greatest value of `expr`, or looser bounds if finding those takes too much work. */
  constantBounds(expr: AffineExpr): ConstantBounds {
    const { polyhedron, target } = this.clone().withTarget(expr);
    return findConstantBounds(polyhedron, target);
  }

  /** The value of `expr`, if it is the same in every solution. */
  constantValue(expr: AffineExpr): bigint | undefined {
    const { lower, upper } = this.constantBounds(expr);
    return lower === upper ? lower : undefined;
  }

  /** Bounds on `expr` that mention only the given variables. None of them follows from the others. */
  symbolicBounds(expr: AffineExpr, variables: Iterable<AffineExpr>): SymbolicBounds {
    const scratch = this.clone();
    const { polyhedron, target } = scratch.withTarget(expr);
    return findSymbolicBounds(polyhedron, target, scratch.columnsOver(variables));
  }

  /** What the system says about the given variables alone. It may have more solutions than the exact projection. */
  project(variables: Iterable<AffineExpr>): ConstraintSystem {
    const kept = this.columnsOver(variables);
    return this.withRows(project(this.polyhedron(), (column) => kept.has(column)));
  }

  /** The same solutions, with common factors, duplicates and the looser of parallel inequalities removed. */
  normalized(): ConstraintSystem {
    return this.withRows(normalize({ equalities: this.equalities, inequalities: this.inequalities }));
  }

  /** The same solutions, without the inequalities that follow from the other constraints. */
  withoutRedundancy(): ConstraintSystem {
    const system = this.normalized();
    const stated = new Set(system.inequalities);
    return this.withRows(dropImpliedInequalities(system.polyhedron(), (row) => stated.has(row)));
  }

  /** The constraints, equalities first, as a set with this many inputs. */
  toSet(numDims: number, numSymbols: number): IntegerSet {
    const rows = [...this.equalities, ...this.inequalities];
    if (rows.length === 0) return IntegerSet.universe(numDims, numSymbols);
    const constraints = rows.map((row) => this.flattener.toExpr(row));
    const isEquality = rows.map((_, index) => index < this.equalities.length);
    return IntegerSet.get(numDims, numSymbols, constraints, isEquality);
  }

  /** The row that the relation requires to be zero (for `==`) or not negative. */
  private slack(lhs: AffineOperand, relation: Relation, rhs: AffineOperand): Row {
    const [left, right] = [lhs, rhs].map((side) =>
      this.flattener.flatten(typeof side === 'object' ? side : constantExpr(side)),
    );
    const sign = relation === '<' || relation === '<=' ? -1n : 1n;
    return Row.combine(sign, left, -sign, right).plus(relation === '<' || relation === '>' ? -1n : 0n);
  }

  private columns(): number[] {
    return range(this.flattener.numColumns);
  }

  /** The inequalities that give local variables their meaning. */
  private definitions(): Row[] {
    return this.columns().flatMap((index) => {
      const column = this.flattener.column(index);
      if (column.kind === 'opaque' && column.expr.kind === 'mod') return [Row.ofColumn(index)];
      if (column.kind !== 'quotient') return [];
      const remainder = Row.combine(1n, column.dividend, -column.divisor, Row.ofColumn(index));
      return [remainder, remainder.negated().plus(column.divisor - 1n)];
    });
  }

  private polyhedron(): Polyhedron {
    return { equalities: this.equalities, inequalities: [...this.inequalities, ...this.definitions()] };
  }

  /** The constraints that bear on `expr`, with one more column that equals it. */
  private withTarget(expr: AffineExpr): { polyhedron: Polyhedron; target: number } {
    const row = this.flattener.flatten(expr);
    const target = this.flattener.numColumns;
    const relevant = connectedTo(this.polyhedron(), row);
    return { polyhedron: withEquality(relevant, Row.combine(1n, row, -1n, Row.ofColumn(target))), target };
  }

  /** The columns that depend on the given variables only, with their expressions. */
  private columnsOver(variables: Iterable<AffineExpr>): Map<number, AffineExpr> {
    const allowed = new Set(variables);
    const isAllowed = (expr: AffineExpr): boolean =>
      expr.isBinary ? isAllowed(expr.lhs) && isAllowed(expr.rhs) : expr.kind === 'constant' || allowed.has(expr);
    const all = this.columns().map((index): [number, AffineExpr] => [index, this.flattener.column(index).expr]);
    return new Map(all.filter(([, expr]) => isAllowed(expr)));
  }

  /** A system with the same columns and other rows. Definitions of locals are left out, since they always hold. */
  private withRows({ equalities, inequalities }: Polyhedron): ConstraintSystem {
    const definitions = new Set(this.definitions().map(String));
    const system = this.clone();
    system.equalities = equalities.slice();
    system.inequalities = inequalities.filter((row) => !definitions.has(String(row)));
    return system;
  }
}
