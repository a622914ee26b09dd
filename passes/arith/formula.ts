import * as arith from '../../dialects/arith/index.ts';
import {
  type AnyOpDef,
  type Builder,
  IntegerType,
  type Operation,
  type OpMatcher,
  type Pattern,
  pattern,
  type Type,
  type Value,
  withElementType,
} from '../../ir/index.ts';

/** A number stands for a constant of the other operand's type. */
export type Term = Value | number | bigint;

/** Builds elementwise arithmetic in a form that reads like the formula. Float ops get the given fast-math flags. */
export class Formula {
  constructor(
    readonly builder: Builder,
    readonly fastmath: readonly arith.FastMathFlag[] = [],
  ) {}

  value(term: Term, type: Type): Value {
    return typeof term === 'object' ? term : this.builder.constant(term, type);
  }

  private pair(a: Term, b: Term): { lhs: Value; rhs: Value } {
    const model = typeof a === 'object' ? a : b;
    if (typeof model !== 'object') throw new TypeError('one of two terms must be a value');
    return { lhs: this.value(a, model.type), rhs: this.value(b, model.type) };
  }

  /** Any op on two integers. */
  int(def: AnyOpDef, a: Term, b: Term): Value {
    return this.builder.createNamed(def, this.pair(a, b)).results[0];
  }

  /** Any op on two floats. */
  float(def: arith.FloatBinaryDef, a: Term, b: Term): Value {
    return this.builder.emit(def, { ...this.pair(a, b), fastmath: this.fastmath });
  }

  apply(def: arith.FloatUnaryDef, operand: Value): Value {
    return this.builder.emit(def, { operand, fastmath: this.fastmath });
  }

  add(a: Term, b: Term): Value {
    return this.float(arith.AddF, a, b);
  }

  sub(a: Term, b: Term): Value {
    return this.float(arith.SubF, a, b);
  }

  mul(a: Term, b: Term): Value {
    return this.float(arith.MulF, a, b);
  }

  div(a: Term, b: Term): Value {
    return this.float(arith.DivF, a, b);
  }

  cmpi(a: Term, predicate: arith.IntPredicate, b: Term): Value {
    return this.builder.emit(arith.CmpI, { predicate, ...this.pair(a, b) });
  }

  cmpf(a: Term, predicate: arith.FloatPredicate, b: Term): Value {
    return this.builder.emit(arith.CmpF, { predicate, ...this.pair(a, b), fastmath: this.fastmath });
  }

  select(condition: Value, ifTrue: Term, ifFalse: Term): Value {
    const { lhs, rhs } = this.pair(ifTrue, ifFalse);
    return this.builder.emit(arith.Select, { condition, trueValue: lhs, falseValue: rhs });
  }

  /** Any cast, to another element type in the same shape. */
  cast(def: AnyOpDef, value: Value, element: Type): Value {
    return this.builder.createNamed(def, { in: value, out: withElementType(value.type, element) }).results[0];
  }

  /** Widens or rounds a float, unless it has that width already. */
  resize(value: Value, element: Type): Value {
    const growth = arith.widthOf(element) - arith.widthOf(value.type);
    return growth === 0 ? value : this.cast(growth > 0 ? arith.ExtF : arith.TruncF, value, element);
  }

  bitsOf(float: Value): Value {
    return this.cast(arith.Bitcast, float, IntegerType.get(arith.widthOf(float.type)));
  }
}

/** A pattern that replaces an op with a formula, unless `objection` gives a reason not to. */
export function expansion<O>(
  name: string,
  root: OpMatcher<O>,
  expand: (op: O & Operation, formula: Formula) => Value,
  objection?: (op: O & Operation) => string | undefined,
): Pattern {
  return pattern(name, root, {
    match: (op) => objection?.(op) ?? true,
    rewrite: (_, rw, op) => expand(op, new Formula(rw, arith.fastMathOf(op))),
  });
}

export function needsConstants(op: Operation): string | undefined {
  return arith.hasConstants(op.results[0].type) ? undefined : 'a tensor of unknown shape has no constants';
}
