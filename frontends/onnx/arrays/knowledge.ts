/** What is known of sizes: read off the arithmetic that computes them, and learned from the checks that they have passed. */
import * as arith from '../../../api/dialects/arith.ts';
import * as linalg from '../../../api/dialects/linalg.ts';
import * as tensor from '../../../api/dialects/tensor.ts';
import { constantInt, isEffectFree, type Mixed, memo, type Value } from '../../../api/index.ts';
import {
  constant,
  exactQuotient,
  type Interval,
  intervalOf,
  keyOf,
  minus,
  type Polynomial,
  substitute,
  sum,
  times,
} from './polynomial.ts';

/** Past this, a product is taken for an unknown of its own. */
const MOST_TERMS = 32;

const ANY: Interval = [-Infinity, Infinity];

/** For each predicate but `ne`, the differences of its operands for which it holds. */
const DIFFERENCES: Readonly<Record<string, Interval>> = {
  eq: [0, 0],
  slt: [-Infinity, -1],
  sle: [-Infinity, 0],
  sgt: [1, Infinity],
  sge: [0, Infinity],
};

/** Only 64-bit arithmetic counts, since narrower sums may wrap at sizes that occur. */
const isWide = ({ type }: Value): boolean => /^(i64|index)$/.test(`${type}`);

export class Knowledge {
  private readonly polynomials = new Map<Value, Polynomial>();
  private readonly names = new Map<Value | string, number>();
  private readonly intervals = new Map<number, Interval>();
  /** Unknowns that were found equal to a polynomial of earlier ones. */
  private readonly meanings = new Map<number, Polynomial>();
  /** The recipes of the conditions that hold. */
  private readonly truths = new Set<Value | string>();

  of(size: Mixed): Polynomial {
    return typeof size === 'number'
      ? constant(size)
      : this.resolved(memo(this.polynomials, size, () => this.read(size)));
  }

  private resolved(polynomial: Polynomial): Polynomial {
    if (!polynomial.some(({ factors }) => factors.some(({ name }) => this.meanings.has(name)))) return polynomial;
    return substitute(polynomial, (unknown) => {
      const meaning = this.meanings.get(unknown.name);
      return meaning ? this.resolved(meaning) : [{ coefficient: 1, factors: [unknown] }];
    });
  }

  private intervalOf(polynomial: Polynomial): Interval {
    return intervalOf(polynomial, ({ name }) => this.intervals.get(name) ?? ANY);
  }

  private read(value: Value): Polynomial {
    const number = Number(constantInt(value));
    if (Number.isSafeInteger(number)) return constant(number);
    const polynomial = this.combined(value);
    const isExact = polynomial?.every(({ coefficient }) => Number.isSafeInteger(coefficient));
    if (polynomial && isExact && polynomial.length <= MOST_TERMS) return polynomial;
    const name = memo(this.names, this.recipeOf(value), () => this.names.size);
    memo(this.intervals, name, () => this.boundsOf(value));
    return [{ coefficient: 1, factors: [{ name, value }] }];
  }

  private combined(value: Value): Polynomial | undefined {
    const { op } = value;
    if (!op || !isWide(value)) return undefined;
    if (op.is(arith.Select)) {
      const holds = this.decide(op.condition);
      return holds === undefined ? undefined : this.of(holds ? op.trueValue : op.falseValue);
    }
    if (!op.operands.every(isWide)) return undefined;
    const [a, b] = op.operands;
    if (op.is(arith.IndexCast)) return this.of(a);
    if (op.is(arith.AddI)) return sum([...this.of(a), ...this.of(b)]);
    if (op.is(arith.SubI)) return minus(this.of(a), this.of(b));
    if (op.is(arith.MulI)) return times(this.of(a), this.of(b));
    if (op.is(arith.DivSI) || op.is(arith.FloorDivSI)) return exactQuotient(this.of(a), this.of(b));
    if (op.is(arith.MinSI) || op.is(arith.MaxSI)) {
      const wins = op.is(arith.MinSI) ? 'sle' : 'sge';
      if (this.holds(a, wins, b)) return this.of(a);
      if (this.holds(b, wins, a)) return this.of(b);
    }
    return undefined;
  }

  private boundsOf(value: Value): Interval {
    const { op } = value;
    if (!op || !isWide(value)) return ANY;
    if (op.is(tensor.Dim) || op.is(linalg.Index)) return [0, Infinity];
    const [a = ANY, b = ANY] = op.operands.filter(isWide).map((operand) => this.intervalOf(this.of(operand)));
    if (op.is(arith.MinSI)) return [Math.min(a[0], b[0]), Math.min(a[1], b[1])];
    if (op.is(arith.MaxSI)) return [Math.max(a[0], b[0]), Math.max(a[1], b[1])];
    if (op.is(arith.Select)) return [Math.min(a[0], b[0]), Math.max(a[1], b[1])];
    const divides = op.is(arith.DivSI) || op.is(arith.FloorDivSI) || op.is(arith.CeilDivSI);
    return divides && a[0] >= 0 && b[0] >= 0 ? [Math.floor(a[0] / Math.max(b[1], 1)), a[1]] : ANY;
  }

  private recipeOf(value: Value): Value | string {
    const { op } = value;
    if (!op || op.operands.length === 0 || op.regions.length > 0 || !isEffectFree(op)) return value;
    const operands = op.operands.map((operand) => keyOf(this.of(operand)));
    return `${op.name} ${op.props} ${value.index} ${value.type} ${operands}`;
  }

  /** Whether a predicate of `arith.cmpi` holds, if that is known. */
  holds(a: Mixed, predicate: string, b: Mixed): boolean | undefined {
    const [least, greatest] = this.intervalOf(minus(this.of(a), this.of(b)));
    const [low, high] = DIFFERENCES[predicate === 'ne' ? 'eq' : predicate] ?? [];
    if (least >= low && greatest <= high) return predicate !== 'ne';
    return greatest < low || least > high ? predicate === 'ne' : undefined;
  }

  /** The truth of an `i1`, if it is known. */
  decide(condition: Value): boolean | undefined {
    const [known, { op }] = [constantInt(condition), condition];
    if (known !== undefined) return known !== 0n;
    if (this.truths.has(this.recipeOf(condition))) return true;
    if (op?.is(arith.CmpI) && isWide(op.lhs)) return this.holds(op.lhs, op.predicate, op.rhs);
    if (!op?.is(arith.XOrI) || !constantInt(op.rhs)) return undefined;
    const opposite = this.decide(op.lhs);
    return opposite === undefined ? undefined : !opposite;
  }

  /** Takes a condition for true from now on. */
  assume(condition: Value): void {
    const { op } = condition;
    this.truths.add(this.recipeOf(condition));
    if (op?.is(arith.AndI)) for (const part of op.operands) this.assume(part);
    if (!op?.is(arith.CmpI) || !isWide(op.lhs)) return;
    const difference = minus(this.of(op.lhs), this.of(op.rhs));
    const newest = Math.max(...difference.flatMap(({ factors }) => factors.map(({ name }) => name)));
    const [term, ...others] = difference.filter(({ factors }) => factors.some(({ name }) => name === newest));
    if (!term || others.length > 0 || term.factors.length > 1 || Math.abs(term.coefficient) !== 1) return;
    // The difference is solved for its newest unknown.
    const solved = times(minus([term], difference), constant(term.coefficient));
    if (op.predicate === 'eq') this.meanings.set(newest, solved);
    const isPositive = op.predicate === 'ne' && this.intervalOf(difference)[0] === 0;
    const [low, high] = DIFFERENCES[isPositive ? 'sgt' : op.predicate] ?? ANY;
    const [below, above] = term.coefficient > 0 ? [low, high] : [-high, -low];
    const [[least, greatest], before] = [this.intervalOf(solved), this.intervals.get(newest) ?? ANY];
    this.intervals.set(newest, [Math.max(before[0], least + below), Math.min(before[1], greatest + above)]);
  }
}
