/** What must be known of a reduction to gather its terms in parts, and to merge those at the end. */
import * as arith from '../../../dialects/arith/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Attribute,
  anyOp,
  type Builder,
  elementTypeOf,
  FloatType,
  type Operation,
  type Type,
  update,
  type Value,
} from '../../../ir/index.ts';

/** A value that goes from one iteration to the next. */
export interface Cycle {
  /** What an iteration starts from: an argument of the body, or a load. */
  readonly arg: Value;
  /** What it leaves to the next iteration. */
  readonly next: Value;
}

/** `lhs` if it compares so with `rhs`, else `rhs`. On x86 that is one instruction, and `maxnumf` three. */
export function selectIf(builder: Builder, lhs: Value, predicate: arith.FloatPredicate, rhs: Value): Value {
  const condition = builder.emit(arith.CmpF, { predicate, lhs, rhs });
  return builder.emit(arith.Select, { condition, trueValue: lhs, falseValue: rhs });
}

/** Takes from an op what it promises of its result's size. A part of a sum may overflow where the whole does not. */
export function dropPromisesOf(op: Operation): void {
  if (op.is(anyOp(arith.AddI, arith.SubI, arith.MulI))) update(op, { overflowFlags: [] });
  const flags = arith.fastMathOf(op);
  if (flags.length > 0 && !flags.includes('reassoc'))
    op.setAttr('fastmath', arith.FastMathAttr.get(flags.filter((flag) => flag !== 'ninf' && flag !== 'nnan')));
}

/** A cycle with which each iteration does nothing but combine it with terms, all in one way. */
export class Reduction implements Cycle {
  constructor(
    readonly arg: Value,
    readonly next: Value,
    readonly kind: vector.CombiningKind,
    /** The ops from `arg` to `next`. */
    readonly chain: readonly Operation[],
  ) {}

  /** The kind, as `affine.parallel` and the atomic ops name it. */
  get arithKind(): arith.AtomicKind {
    return vector.requireArithKind(this.kind, this.arg.type);
  }

  /** Set if the whole chain is `next = combine(arg, term)`, with the operands in either order. */
  get step(): { readonly combine: Operation; readonly term: Value } | undefined {
    const [combine, ...more] = this.chain;
    if (more.length > 0 || arith.kindOfOp(combine) === undefined) return undefined;
    return { combine, term: combine.operands[1 - combine.operands.indexOf(this.arg)] };
  }

  /** The ops of the chain that compute, as opposed to choosing between parts. */
  private get arithmetic(): Operation[] {
    return this.chain.filter((op) => !op.is(anyOp(arith.Select, scf.If)));
  }

  /** It is `x > arg ? x : arg` or the like, on floats. Unlike `maxnumf`, that keeps a NaN that it starts from. */
  private get comparesFloats(): boolean {
    return this.chain.some((op) => op.is(arith.CmpF));
  }

  /** It is a sum or a product, whose parts may be greater than the whole. */
  private get grows(): boolean {
    return this.kind === 'add' || this.kind === 'mul';
  }

  /**
   * An op that lacks the fast-math flag which would let the terms come in another order, and that flag. The order decides
   * how a float sum or product rounds, and which zero a comparison keeps. Undefined if the terms may be regrouped.
   */
  get keepsOrder(): { readonly op: Operation; readonly lacks: arith.FastMathFlag } | undefined {
    if (!(elementTypeOf(this.arg.type) instanceof FloatType) || !(this.grows || this.comparesFloats)) return undefined;
    const lacks = this.grows ? 'reassoc' : 'nsz';
    const op = this.arithmetic.find((each) => !arith.fastMathOf(each).includes(lacks));
    return op && { op, lacks };
  }

  /**
   * What a part, or a vector of parts, holds before its first term. It is no infinity or NaN where the chain promises to meet none. A float
   * sum's is -0, since +0 would turn a sum of negative zeros positive.
   */
  neutral(type: Type = this.arg.type): Attribute {
    const flags = this.arithmetic.flatMap(arith.fastMathOf);
    return arith.neutralAttr(this.arithKind, type, this.comparesFloats ? [...flags, 'nnan'] : flags);
  }

  /** Builds the total of two parts, which may be vectors of parts. `earlier` is the one that has the initial value. */
  merge(builder: Builder, earlier: Value, later: Value): Value {
    if (this.comparesFloats) return selectIf(builder, later, this.kind === 'maxnumf' ? 'ogt' : 'olt', earlier);
    const flags = this.arithmetic.map(arith.fastMathOf).reduce(arith.commonFlags);
    const total = arith.combine(builder, this.arithKind, later, earlier, flags);
    if (this.grows && total.op) dropPromisesOf(total.op);
    return total;
  }

  /** Drops the flags of the chain that hold only in the written order, such as `nsw`. Call it before regrouping. */
  dropPromises(): void {
    if (this.grows) this.chain.forEach(dropPromisesOf);
  }
}
