import * as arith from '../../../api/dialects/arith.ts';
import * as cf from '../../../api/dialects/cf.ts';
import * as tensor from '../../../api/dialects/tensor.ts';
import {
  type AnyOpDef,
  type Builder,
  constantInt,
  fail,
  i1,
  index,
  type Mixed,
  type Value,
} from '../../../api/index.ts';
import { Elements } from './elements.ts';
import { exactQuotient, keyOf, type Polynomial, Polynomials } from './polynomial.ts';

/** A truth that is known at import, or an `i1` that is computed. */
export type Flag = boolean | Value;

/** The flag as a boolean, if it is a constant. */
export function flagOf(flag: Flag): Flag {
  const known = typeof flag === 'boolean' ? undefined : constantInt(flag);
  return known === undefined ? flag : known !== 0n;
}

const COMPARISONS = {
  '==': ['eq', (a: number, b: number) => a === b],
  '!=': ['ne', (a: number, b: number) => a !== b],
  '<': ['slt', (a: number, b: number) => a < b],
  '<=': ['sle', (a: number, b: number) => a <= b],
  '>': ['sgt', (a: number, b: number) => a > b],
  '>=': ['sge', (a: number, b: number) => a >= b],
} as const;

/** Stands for "to the end" and the like. No size comes near it, and sums with it stay exact. */
export const HUGE = 2 ** 52;

/** The function that is being built, with arithmetic on sizes and indices. What can be known at import is a number. */
export class Code {
  readonly elements: Elements;
  private readonly polynomials = new Polynomials();
  private readonly arithmetic: arith.Arithmetic;

  constructor(readonly builder: Builder) {
    this.arithmetic = new arith.Arithmetic(builder);
    this.elements = new Elements(builder);
  }

  /** An error about the node that is being translated. */
  fail(message: string): never {
    fail(this.builder.loc, message);
  }

  /** Fails now if the condition is known to be false, and else when the program runs. */
  require(condition: Flag, message: string): void {
    const flag = flagOf(condition);
    if (flag === false) this.fail(message);
    if (flag !== true) this.builder.create(cf.Assert, { arg: flag, msg: message });
  }

  /** An integer as a size. */
  size(value: Value, isSigned = true): Mixed {
    const known = constantInt(value);
    if (known !== undefined) {
      const number = isSigned ? known : BigInt.asUintN(Number(`${value.type}`.slice(1)), known);
      return Math.max(-HUGE, Math.min(Number(number), HUGE));
    }
    const cast = isSigned ? arith.IndexCast : arith.IndexCastUI;
    const size = value.type === index ? value : this.arithmetic.cast(cast, value, index);
    const terms = this.polynomials.of(size);
    return terms.every(({ factors }) => factors.length === 0) ? (terms[0]?.coefficient ?? 0) : size;
  }

  private binary(def: AnyOpDef, onNumbers: (a: number, b: number) => number, a: Mixed, b: Mixed): Mixed {
    if (typeof a === 'number' && typeof b === 'number') return onNumbers(a, b) + 0;
    return this.size(this.arithmetic.binary(def, a, b));
  }

  add(...terms: Mixed[]): Mixed {
    return terms.reduce((a, b) => this.binary(arith.AddI, (x, y) => x + y, a, b), 0);
  }

  sub(a: Mixed, b: Mixed): Mixed {
    return this.binary(arith.SubI, (x, y) => x - y, a, b);
  }

  mul(...factors: Mixed[]): Mixed {
    return factors.reduce((a, b) => this.binary(arith.MulI, (x, y) => x * y, a, b), 1);
  }

  floorDiv(a: Mixed, b: Mixed): Mixed {
    return this.quotient(a, b) ?? this.binary(arith.FloorDivSI, (x, y) => Math.floor(x / y), a, b);
  }

  ceilDiv(a: Mixed, b: Mixed): Mixed {
    return this.quotient(a, b) ?? this.binary(arith.CeilDivSI, (x, y) => Math.ceil(x / y), a, b);
  }

  /** `a / b` where the factors cancel. */
  private quotient(a: Mixed, b: Mixed): Mixed | undefined {
    this.require(b !== 0, 'a size is divided by zero');
    const terms = exactQuotient(this.polynomials.of(a), this.polynomials.of(b));
    return terms && this.build(terms);
  }

  private build(terms: Polynomial): Mixed {
    return this.add(
      ...terms.map(({ coefficient, factors }) =>
        this.mul(...factors.map(({ value }) => this.size(value)), coefficient),
      ),
    );
  }

  min(a: Mixed, b: Mixed): Mixed {
    if (a === HUGE || b === HUGE || this.same(a, b)) return a === HUGE ? b : a;
    return this.binary(arith.MinSI, Math.min, a, b);
  }

  max(a: Mixed, b: Mixed): Mixed {
    return this.same(a, b) ? a : this.binary(arith.MaxSI, Math.max, a, b);
  }

  /** The two are equal whatever the inputs. */
  same(a: Mixed, b: Mixed): boolean {
    return a === b || keyOf(this.polynomials.of(a)) === keyOf(this.polynomials.of(b));
  }

  /** The size is a sum of products of the sizes of tensors, which are never negative. */
  private isCount(size: Mixed): boolean {
    return this.polynomials
      .of(size)
      .every(({ coefficient, factors }) => coefficient > 0 && factors.every(({ value }) => value.producer(tensor.Dim)));
  }

  compare(a: Mixed, relation: keyof typeof COMPARISONS, b: Mixed): Flag {
    const [predicate, holds] = COMPARISONS[relation];
    const difference = this.sub(a, b);
    if (typeof difference === 'number') return holds(difference, 0);
    if (typeof b === 'number' && b <= 0 && holds(0, b) === holds(1, b) && this.isCount(a)) return holds(0, b);
    return this.arithmetic.compare(a, predicate, b);
  }

  all(...flags: Flag[]): Flag {
    return flags.includes(false) ? false : this.joined(arith.AndI, flags, true);
  }

  any(...flags: Flag[]): Flag {
    return flags.includes(true) ? true : this.joined(arith.OrI, flags, false);
  }

  private joined(def: AnyOpDef, flags: readonly Flag[], ifNone: boolean): Flag {
    const values = flags.filter((flag) => typeof flag !== 'boolean');
    return values.length > 0 ? values.reduce((a, b) => this.arithmetic.binary(def, a, b)) : ifNone;
  }

  /** A flag as an `i1`. */
  bit(flag: Flag): Value {
    return typeof flag === 'boolean' ? this.builder.constant(flag ? -1 : 0, i1) : flag;
  }

  select(condition: Flag, ifTrue: Mixed, ifFalse: Mixed): Mixed {
    if (typeof condition === 'boolean' || this.same(ifTrue, ifFalse)) return condition ? ifTrue : ifFalse;
    return this.size(this.arithmetic.select(condition, this.builder.index(ifTrue), ifFalse));
  }

  /** The one of two sizes that says most, which must be equal. */
  agree(a: Mixed, b: Mixed, what: string): Mixed {
    const known = typeof a === 'number' && typeof b === 'number' ? `: ${a} and ${b}` : '';
    this.require(this.compare(a, '==', b), `${what} differ${known}`);
    return typeof b === 'number' ? b : a;
  }
}
