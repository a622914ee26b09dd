import * as arith from '../../../api/dialects/arith.ts';
import * as cf from '../../../api/dialects/cf.ts';
import * as func from '../../../api/dialects/func.ts';
import {
  type AnyOpDef,
  type Builder,
  constantInt,
  fail,
  i1,
  i32,
  i64,
  index,
  type Mixed,
  type Value,
} from '../../../api/index.ts';
import { Elements } from './elements.ts';
import { Knowledge } from './knowledge.ts';
import { exactQuotient, keyOf, type Polynomial } from './polynomial.ts';

/** A truth that is known at import, or an `i1` that is computed. */
export type Flag = boolean | Value;

const PREDICATES = { '==': 'eq', '!=': 'ne', '<': 'slt', '<=': 'sle', '>': 'sgt', '>=': 'sge' } as const;

/** Stands for "to the end" and the like. No size comes near it, and sums with it stay exact. */
export const HUGE = 2 ** 52;

/** The function that is being built, with arithmetic on sizes and indices. What can be known at import is a number. */
export class Code {
  readonly elements: Elements;
  private readonly knowledge = new Knowledge();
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
    const flag = this.decide(condition);
    if (flag === false) this.fail(message);
    if (flag === true) return;
    const { parentOp } = this.builder.create(cf.Assert, { arg: flag, msg: message });
    // A check within a branch or a loop says nothing about what comes after it.
    if (parentOp?.is(func.Func)) this.knowledge.assume(flag);
  }

  /** An integer as a size. */
  size(value: Value, isSigned = true): Mixed {
    const known = constantInt(value);
    if (known !== undefined) {
      const number = isSigned ? known : BigInt.asUintN(Number(`${value.type}`.slice(1)), known);
      return Math.max(-HUGE, Math.min(Number(number), HUGE));
    }
    const whole = isSigned ? this.beforeNarrowing(value) : undefined;
    if (whole !== undefined) return whole;
    const cast = isSigned ? arith.IndexCast : arith.IndexCastUI;
    const size = value.type === index ? value : this.arithmetic.cast(cast, value, index);
    const [first, ...others] = this.knowledge.of(size);
    if (!first || (others.length === 0 && first.factors.length === 0)) return first?.coefficient ?? 0;
    const isUnknown = others.length === 0 && first.coefficient === 1 && first.factors.length === 1;
    return isUnknown && first.factors[0].value.type === index ? first.factors[0].value : size;
  }

  /** Some exporters pass all sizes through int32. Checking that they fit keeps them recognizable. */
  private beforeNarrowing(value: Value): Mixed | undefined {
    const narrow = value.producer(arith.ExtSI)?.in ?? value;
    const wide = narrow.type === i32 ? narrow.producer(arith.TruncI)?.in : undefined;
    if (!wide?.producer(arith.IndexCast) || !this.knowledge.holds(wide, 'sge', 0)) return undefined;
    const size = this.size(wide);
    this.require(this.compare(size, '<', 2 ** 31), 'a size does not fit in int32');
    return size;
  }

  /** A size as an `i64`. */
  integer(size: Mixed): Value {
    return this.arithmetic.convert(this.builder.index(size), i64);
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

  /** From 0 to just below `b`, which is positive wherever this is computed. */
  mod(a: Mixed, b: Mixed): Mixed {
    const rest = this.binary(arith.RemSI, (x, y) => x % y, a, b);
    return this.select(this.all(this.compare(a, '<', 0), this.compare(rest, '<', 0)), this.add(rest, b), rest);
  }

  /** `a / b` where the factors cancel. */
  private quotient(a: Mixed, b: Mixed): Mixed | undefined {
    const terms = exactQuotient(this.knowledge.of(a), this.knowledge.of(b));
    if (!terms) this.require(this.compare(b, '!=', 0), 'a size is divided by zero');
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
    if (a === HUGE || b === HUGE) return a === HUGE ? b : a;
    return this.binary(arith.MinSI, Math.min, a, b);
  }

  max(a: Mixed, b: Mixed): Mixed {
    return this.binary(arith.MaxSI, Math.max, a, b);
  }

  /** The two are equal whatever the inputs. */
  same(a: Mixed, b: Mixed): boolean {
    return a === b || keyOf(this.knowledge.of(a)) === keyOf(this.knowledge.of(b));
  }

  compare(a: Mixed, relation: keyof typeof PREDICATES, b: Mixed): Flag {
    const predicate = PREDICATES[relation];
    return (
      this.knowledge.holds(a, predicate, b) ?? this.decide(this.arithmetic.compare(this.builder.index(a), predicate, b))
    );
  }

  /** The flag as a boolean, if its truth is known. */
  decide(flag: Flag): Flag {
    return typeof flag === 'boolean' ? flag : (this.knowledge.decide(flag) ?? flag);
  }

  all(...flags: Flag[]): Flag {
    return flags.includes(false) ? false : this.joined(arith.AndI, flags, true);
  }

  any(...flags: Flag[]): Flag {
    return flags.includes(true) ? true : this.joined(arith.OrI, flags, false);
  }

  not(flag: Flag): Flag {
    return typeof flag === 'boolean' ? !flag : this.decide(this.arithmetic.not(flag));
  }

  private joined(def: AnyOpDef, flags: readonly Flag[], ifNone: boolean): Flag {
    const values = flags.filter((flag) => typeof flag !== 'boolean');
    return values.length > 0 ? this.decide(values.reduce((a, b) => this.arithmetic.binary(def, a, b))) : ifNone;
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
