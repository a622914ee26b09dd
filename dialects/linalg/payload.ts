/** The scalar functions that the bodies of named ops are made of, for whichever element type they meet. */
import {
  type AnyOpDef,
  type Builder,
  ComplexType,
  FloatType,
  IndexType,
  IntegerType,
  type NamedArgs,
  type Operation,
  opDefNamed,
  type Type,
  type Value,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import '../complex/index.ts';
import '../math/index.ts';
import { type BinaryFn, type CastFn, type ElementwiseKind, isUnaryFn, type UnaryFn } from './attributes.ts';

/** The ops behind the unary functions that take one. */
const UNARY_OPS: Partial<Record<UnaryFn, string>> = {
  exp: 'math.exp',
  log: 'math.log',
  abs: 'math.absf',
  ceil: 'math.ceil',
  floor: 'math.floor',
  negf: 'arith.negf',
  round: 'math.round',
  sqrt: 'math.sqrt',
  rsqrt: 'math.rsqrt',
  tanh: 'math.tanh',
  erf: 'math.erf',
};

type NumberKind = 'float' | 'integer' | 'boolean' | 'complex';

const BINARY_OPS: Record<BinaryFn, Partial<Record<NumberKind, string>>> = {
  add: { float: 'arith.addf', complex: 'complex.add', integer: 'arith.addi', boolean: 'arith.ori' },
  sub: { float: 'arith.subf', complex: 'complex.sub', integer: 'arith.subi' },
  mul: { float: 'arith.mulf', complex: 'complex.mul', integer: 'arith.muli', boolean: 'arith.andi' },
  div: { float: 'arith.divf', complex: 'complex.div', integer: 'arith.divsi' },
  div_unsigned: { integer: 'arith.divui' },
  max_signed: { float: 'arith.maximumf', integer: 'arith.maxsi', boolean: 'arith.maxsi' },
  min_signed: { float: 'arith.minimumf', integer: 'arith.minsi', boolean: 'arith.minsi' },
  max_unsigned: { integer: 'arith.maxui', boolean: 'arith.maxui' },
  min_unsigned: { integer: 'arith.minui', boolean: 'arith.minui' },
  powf: { float: 'math.powf' },
};

function kindOf(type: Type): NumberKind | undefined {
  if (type instanceof ComplexType) return type.part instanceof FloatType ? 'complex' : undefined;
  if (type instanceof IntegerType) return type.width === 1 ? 'boolean' : 'integer';
  return type instanceof FloatType ? 'float' : undefined;
}

/** The op that computes a binary function on this type, if it is defined there. */
export function binaryOpFor(fn: BinaryFn, type: Type): AnyOpDef | undefined {
  const kind = kindOf(type);
  const name = kind && BINARY_OPS[fn][kind];
  return name ? opDefNamed(name) : undefined;
}

/** The op that computes a unary function on floats, unless it is made of binary ones. */
export function unaryOpFor(fn: UnaryFn): AnyOpDef | undefined {
  const name = UNARY_OPS[fn];
  return name ? opDefNamed(name) : undefined;
}

/** The op that converts a number to another type, if there is one. */
export function castOpFor(from: Type, to: Type, cast: CastFn): AnyOpDef | undefined {
  const isSigned = cast === 'cast_signed';
  if (to instanceof IntegerType) {
    if (from instanceof IndexType) return arith.IndexCast;
    if (from instanceof FloatType) return isSigned ? arith.FPToSI : arith.FPToUI;
    if (!(from instanceof IntegerType) || from.width === to.width) return undefined;
    if (from.width > to.width) return arith.TruncI;
    return isSigned ? arith.ExtSI : arith.ExtUI;
  }
  if (!(to instanceof FloatType)) return undefined;
  if (from instanceof IntegerType) return isSigned ? arith.SIToFP : arith.UIToFP;
  if (!(from instanceof FloatType) || from.width === to.width) return undefined;
  return from.width > to.width ? arith.TruncF : arith.ExtF;
}

/** Builds a body. After a function that its operands' types do not have, it goes on, and notes the first such problem. */
export class Payload {
  problem: string | undefined = undefined;

  constructor(readonly builder: Builder) {}

  cast(value: Value, type: Type, cast: CastFn = 'cast_signed'): Value {
    if (value.type === type) return value;
    const def = castOpFor(value.type, type, cast);
    return def
      ? this.emit(def, { in: value, out: type })
      : this.refuse(value, `cannot convert ${value.type} to ${type}`);
  }

  unary(fn: UnaryFn, operand: Value): Value {
    const { type } = operand;
    if (!(type instanceof FloatType))
      return this.refuse(operand, `cannot apply ${fn} to ${type}, which is not a float`);
    const def = unaryOpFor(fn);
    if (def) return this.emit(def, { operand });
    return fn === 'square'
      ? this.binary('mul', operand, operand)
      : this.binary('div', this.builder.constant(1, type), operand);
  }

  binary(fn: BinaryFn, lhs: Value, rhs: Value): Value {
    const def = lhs.type === rhs.type ? binaryOpFor(fn, lhs.type) : undefined;
    return def ? this.emit(def, { lhs, rhs }) : this.refuse(lhs, `cannot apply ${fn} to ${lhs.type} and ${rhs.type}`);
  }

  apply(kind: ElementwiseKind, [first, second, third]: readonly Value[]): Value {
    if (kind === 'select')
      return this.builder.emit(arith.Select, { condition: first, trueValue: second, falseValue: third });
    return isUnaryFn(kind) ? this.unary(kind, first) : this.binary(kind, first, second);
  }

  /** `sum + lhs * rhs`, in the type of the sum. */
  multiplyAdd([lhs, rhs, sum]: readonly Value[], cast?: CastFn): Value {
    return this.binary('add', sum, this.binary('mul', this.cast(lhs, sum.type, cast), this.cast(rhs, sum.type, cast)));
  }

  private emit(def: AnyOpDef, args: NamedArgs): Value {
    return this.builder.createNamed(def, args).results[0];
  }

  private refuse(standIn: Value, problem: string): Value {
    this.problem ??= problem;
    return standIn;
  }
}

export type PayloadFn = (payload: Payload, args: readonly Value[]) => Value;

export function checkOperandCount(op: Operation, inits: readonly Value[], inputCount: number): string | undefined {
  const found = op.operands.length - inits.length;
  return found === inputCount && inits.length === 1
    ? undefined
    : `takes ${inputCount} ins and 1 outs, but has ${found} and ${inits.length}`;
}
