import {
  type AnyOpDef,
  type Builder,
  elementTypeOf,
  FloatType,
  IntegerType,
  index,
  type Type,
  type Value,
  withElementType,
} from '../../ir/index.ts';
import { widthOf } from './bits.ts';
import { Bitcast, ExtF, ExtSI, ExtUI, FPToSI, FPToUI, IndexCast, SIToFP, TruncF, TruncI, UIToFP } from './casts.ts';
import { CmpF, CmpI, type FloatPredicate, Select } from './compare.ts';
import type { FastMathFlag } from './fields.ts';
import { AddF, DivF, type FloatUnaryDef, MulF, SubF } from './float.ts';
import { AddI, AndI, MulI, OrI, ShLI, ShRUI, SubI, XOrI } from './integer.ts';
import type { IntPredicate } from './integer-rules.ts';

/** An operand for `Arithmetic`. A number stands for a constant of the other operand's type. */
export type Term = Value | number | bigint;

const holdsFloats = (type: Type): boolean => elementTypeOf(type) instanceof FloatType;

/**
 * Builds elementwise arithmetic in a form that reads like the formula: `f.add(f.mul(x, x), 1)`. It takes scalars, vectors
 * and tensors, of integers or floats, and folds as it goes. Float ops get the given fast-math flags.
 */
export class Arithmetic {
  constructor(
    readonly builder: Builder,
    readonly fastmath: readonly FastMathFlag[] = [],
  ) {}

  /** The term as a value: a number becomes a constant of `type`. */
  operand(term: Term, type: Type = index): Value {
    return typeof term === 'object' ? term : this.builder.constant(term, type);
  }

  private pair(a: Term, b: Term): { lhs: Value; rhs: Value } {
    const model = typeof a === 'object' ? a : b;
    if (typeof model !== 'object') throw new TypeError('one of two terms must be a value');
    return { lhs: this.operand(a, model.type), rhs: this.operand(b, model.type) };
  }

  /** Any op on one float. */
  apply(def: FloatUnaryDef, operand: Value): Value {
    return this.builder.fold(def, { operand, fastmath: this.fastmath });
  }

  /** Any op on an `lhs` and an `rhs`. */
  binary(def: AnyOpDef, a: Term, b: Term): Value {
    const operands = this.pair(a, b);
    return this.builder.foldNamed(
      def,
      holdsFloats(operands.lhs.type) ? { ...operands, fastmath: this.fastmath } : operands,
    );
  }

  private byType(onIntegers: AnyOpDef, onFloats: AnyOpDef, a: Term, b: Term): Value {
    const { lhs, rhs } = this.pair(a, b);
    return this.binary(holdsFloats(lhs.type) ? onFloats : onIntegers, lhs, rhs);
  }

  add(a: Term, b: Term): Value {
    return this.byType(AddI, AddF, a, b);
  }

  sub(a: Term, b: Term): Value {
    return this.byType(SubI, SubF, a, b);
  }

  mul(a: Term, b: Term): Value {
    return this.byType(MulI, MulF, a, b);
  }

  /** For floats. Integers have several divisions, which `binary` takes. */
  div(a: Term, b: Term): Value {
    return this.binary(DivF, a, b);
  }

  and(a: Term, b: Term): Value {
    return this.binary(AndI, a, b);
  }

  or(a: Term, b: Term): Value {
    return this.binary(OrI, a, b);
  }

  xor(a: Term, b: Term): Value {
    return this.binary(XOrI, a, b);
  }

  not(value: Value): Value {
    return this.xor(value, -1);
  }

  shiftLeft(a: Term, b: Term): Value {
    return this.binary(ShLI, a, b);
  }

  /** Fills with zeros. */
  shiftRight(a: Term, b: Term): Value {
    return this.binary(ShRUI, a, b);
  }

  /** For integers. */
  compare(a: Term, predicate: IntPredicate, b: Term): Value {
    return this.builder.fold(CmpI, { predicate, ...this.pair(a, b) });
  }

  compareFloats(a: Term, predicate: FloatPredicate, b: Term): Value {
    return this.builder.fold(CmpF, { predicate, ...this.pair(a, b), fastmath: this.fastmath });
  }

  select(condition: Value, ifTrue: Term, ifFalse: Term): Value {
    const { lhs, rhs } = this.pair(ifTrue, ifFalse);
    return this.builder.fold(Select, { condition, trueValue: lhs, falseValue: rhs });
  }

  /** Any cast, to another element type in the same shape. */
  cast(def: AnyOpDef, value: Value, element: Type): Value {
    return this.builder.foldNamed(def, { in: value, out: withElementType(value.type, element) });
  }

  /** The same numbers in another element type, by whichever cast that takes. Floats of equal width stay as they are. */
  convert(value: Value, element: Type, isSigned = true): Value {
    const from = elementTypeOf(value.type);
    if (from === element) return value;
    if (from === index || element === index) return this.cast(IndexCast, value, element);
    if (holdsFloats(from) !== holdsFloats(element)) {
      const [signed, unsigned] = holdsFloats(from) ? [FPToSI, FPToUI] : [SIToFP, UIToFP];
      return this.cast(isSigned ? signed : unsigned, value, element);
    }
    const growth = widthOf(element) - widthOf(from);
    if (holdsFloats(from)) return growth === 0 ? value : this.cast(growth > 0 ? ExtF : TruncF, value, element);
    return this.cast(growth < 0 ? TruncI : isSigned ? ExtSI : ExtUI, value, element);
  }

  /** The bits of floats, as integers of their width. */
  bitsOf(float: Value): Value {
    return this.cast(Bitcast, float, IntegerType.get(widthOf(float.type)));
  }
}
