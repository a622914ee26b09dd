import * as arith from '../../../api/dialects/arith.ts';
import * as memref from '../../../api/dialects/memref.ts';
import {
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
} from '../../../api/index.ts';
import type { OverflowsOp } from './ops.ts';

export type Operand = arith.Term;
export type IntPredicate = 'eq' | 'ne' | 'slt' | 'sle' | 'sgt' | 'sge' | 'ult' | 'ule' | 'ugt' | 'uge';

export const isAlways = (condition: Value): boolean => (constantInt(condition) ?? 0n) !== 0n;
export const isNever = (condition: Value): boolean => constantInt(condition) === 0n;

export function widthOf(type: Type): number {
  const element = elementTypeOf(type);
  return element instanceof IntegerType || element instanceof FloatType ? element.width : 64;
}

/** Arithmetic with what columns add to it: words of 64 bits, flat buffers and tests for overflow. */
export class Code extends arith.Arithmetic {
  constructor(readonly b: Builder) {
    super(b);
  }

  like(operand: Operand, type: Type = i64): Value {
    return this.operand(operand, type);
  }

  bool(value: boolean): Value {
    return this.b.constant(value ? -1 : 0, i1);
  }

  /** An integer or index as an integer of another width. */
  resize(value: Value, bits: number, isSigned = false): Value {
    return this.convert(value, IntegerType.get(bits), isSigned);
  }

  index(value: Operand): Value {
    return this.convert(this.operand(value), index);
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
