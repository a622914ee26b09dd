import * as arith from '../../../api/dialects/arith.ts';
import * as memref from '../../../api/dialects/memref.ts';
import {
  type AnyOpDef,
  type Builder,
  constantInt,
  elementTypeOf,
  FloatType,
  IntegerType,
  i1,
  i64,
  index,
  type Type,
  type Value,
  withElementType,
} from '../../../api/index.ts';
import type { OverflowsOp } from './ops.ts';

/** A number is a constant of the other operand's type. */
export type Operand = Value | number | bigint;
export type IntPredicate = 'eq' | 'ne' | 'slt' | 'sle' | 'sgt' | 'sge' | 'ult' | 'ule' | 'ugt' | 'uge';

export const isAlways = (condition: Value): boolean => (constantInt(condition) ?? 0n) !== 0n;
export const isNever = (condition: Value): boolean => constantInt(condition) === 0n;

export function widthOf(type: Type): number {
  const element = elementTypeOf(type);
  return element instanceof IntegerType || element instanceof FloatType ? element.width : 64;
}

/** Terse integer arithmetic on scalars or vectors, folded as it is built. */
export class Code {
  constructor(readonly b: Builder) {}

  like(operand: Operand, type: Type = i64): Value {
    return typeof operand === 'object' ? operand : this.b.constant(operand, type);
  }

  bool(value: boolean): Value {
    return this.b.constant(value ? -1 : 0, i1);
  }

  binary(def: AnyOpDef, lhs: Value, rhs: Operand): Value {
    return this.b.foldNamed(def, { lhs, rhs: this.like(rhs, lhs.type) });
  }

  add(lhs: Value, rhs: Operand): Value {
    return this.binary(arith.AddI, lhs, rhs);
  }

  sub(lhs: Value, rhs: Operand): Value {
    return this.binary(arith.SubI, lhs, rhs);
  }

  mul(lhs: Value, rhs: Operand): Value {
    return this.binary(arith.MulI, lhs, rhs);
  }

  and(lhs: Value, rhs: Operand): Value {
    return this.binary(arith.AndI, lhs, rhs);
  }

  or(lhs: Value, rhs: Operand): Value {
    return this.binary(arith.OrI, lhs, rhs);
  }

  xor(lhs: Value, rhs: Operand): Value {
    return this.binary(arith.XOrI, lhs, rhs);
  }

  not(value: Value): Value {
    return this.xor(value, -1);
  }

  shiftLeft(lhs: Value, rhs: Operand): Value {
    return this.binary(arith.ShLI, lhs, rhs);
  }

  shiftRight(lhs: Value, rhs: Operand): Value {
    return this.binary(arith.ShRUI, lhs, rhs);
  }

  compare(lhs: Value, predicate: IntPredicate, rhs: Operand): Value {
    return this.b.fold(arith.CmpI, { predicate, lhs, rhs: this.like(rhs, lhs.type) });
  }

  select(condition: Value, whenTrue: Operand, falseValue: Value): Value {
    return this.b.fold(arith.Select, { condition, trueValue: this.like(whenTrue, falseValue.type), falseValue });
  }

  /** An integer or index as an integer of another width. */
  resize(value: Value, bits: number, isSigned = false): Value {
    const args = { in: value, out: withElementType(value.type, IntegerType.get(bits)) };
    if (value.type === args.out) return value;
    if (value.type === index) return this.b.fold(arith.IndexCast, args);
    if (widthOf(value.type) > bits) return this.b.fold(arith.TruncI, args);
    return isSigned ? this.b.fold(arith.ExtSI, args) : this.b.fold(arith.ExtUI, args);
  }

  index(value: Operand): Value {
    if (typeof value !== 'object') return this.b.index(value);
    return value.type === index ? value : this.b.fold(arith.IndexCast, { in: value, out: index });
  }

  load(buffer: Value, position: Operand): Value {
    return this.b.emit(memref.Load, { memref: buffer, indices: [this.index(position)] });
  }

  store(buffer: Value, position: Operand, value: Operand): void {
    this.b.create(memref.Store, { value: this.like(value), memref: buffer, indices: [this.index(position)] });
  }

  /** What `col.overflows` gives. Sums of vectors go by sign bits, which needs no wider lanes. */
  overflows({ operation, unsigned }: Pick<OverflowsOp, 'operation' | 'unsigned'>, a: Value, b: Value): Value {
    const bits = widthOf(a.type);
    if (operation === 'mul' || (bits < 64 && a.type instanceof IntegerType)) {
      const widen = (value: Value): Value => this.resize(value, 2 * bits, !unsigned);
      const exact = this[operation](widen(a), widen(b));
      return this.compare(widen(this.resize(exact, bits)), 'ne', exact);
    }
    if (unsigned) return operation === 'add' ? this.compare(this.add(a, b), 'ult', a) : this.compare(a, 'ult', b);
    const result = operation === 'add' ? this.add(a, b) : this.sub(a, b);
    return this.compare(this.and(this.xor(a, result), this.xor(b, operation === 'add' ? result : a)), 'slt', 0);
  }
}
