import { type AffineExpr, constantExpr, type Replacements } from './expr.ts';
import { AffineMap } from './map.ts';
import { printInputs } from './print.ts';

const sets = new Map<string, IntegerSet>();

/** The points where each constraint is `== 0` or `>= 0`. Sets are interned: compare them with `===`. */
export class IntegerSet {
  private constructor(
    readonly numDims: number,
    readonly numSymbols: number,
    readonly constraints: readonly AffineExpr[],
    readonly isEquality: readonly boolean[],
  ) {}

  static get(
    numDims: number,
    numSymbols: number,
    constraints: readonly AffineExpr[],
    isEquality: readonly boolean[],
  ): IntegerSet {
    const key = `${numDims} ${numSymbols} ${constraints.map(({ id }, i) => `${id}${isEquality[i] ? '=' : '>'}`)}`;
    let set = sets.get(key);
    if (!set) {
      set = new IntegerSet(numDims, numSymbols, constraints.slice(), isEquality.slice());
      sets.set(key, set);
    }
    return set;
  }

  /** The canonical set with no point: `1 == 0`. */
  static empty(numDims: number, numSymbols: number): IntegerSet {
    return IntegerSet.get(numDims, numSymbols, [constantExpr(1)], [true]);
  }

  /** The canonical set of all points: `0 == 0`. */
  static universe(numDims: number, numSymbols: number): IntegerSet {
    return IntegerSet.get(numDims, numSymbols, [constantExpr(0)], [true]);
  }

  get numInputs(): number {
    return this.numDims + this.numSymbols;
  }

  /** Whether this is `IntegerSet.empty`, the form that `simplifyIntegerSet` gives to sets with no point. */
  isCanonicalEmpty(): boolean {
    return this === IntegerSet.empty(this.numDims, this.numSymbols);
  }

  /** The constraints as the results of a map, so that code written for maps can work on them. */
  toMap(): AffineMap {
    return AffineMap.get(this.numDims, this.numSymbols, this.constraints);
  }

  /** The reverse of `toMap`: takes inputs and constraints from `map`, and keeps which are equalities. */
  withMap(map: AffineMap): IntegerSet {
    return IntegerSet.get(map.numDims, map.numSymbols, map.results, this.isEquality);
  }

  replace(dims: Replacements, symbols: Replacements, numDims = this.numDims, numSymbols = this.numSymbols): IntegerSet {
    return this.withMap(this.toMap().replace(dims, symbols, numDims, numSymbols));
  }

  /** Whether the point is in the set; undefined if a constraint has no value there. */
  contains(dims: readonly bigint[], symbols: readonly bigint[] = []): boolean | undefined {
    const values = this.toMap().evaluate(dims, symbols);
    return values?.every((value, i) => (this.isEquality[i] ? value === 0n : value >= 0n));
  }

  toString(): string {
    const constraints = this.constraints.map((expr, i) => `${expr} ${this.isEquality[i] ? '==' : '>='} 0`);
    return `${printInputs(this.numDims, this.numSymbols)} : (${constraints.join(', ')})`;
  }
}
