import type { Term } from '../../../api/dialects/arith.ts';
import * as arith from '../../../api/dialects/arith.ts';
import * as math from '../../../api/dialects/math.ts';
import { type AnyOpDef, type Builder, i64, type Mixed, type Value } from '../../../api/index.ts';
import { type DataType, FLOAT32, INT32, INT64, workingType } from '../file/data-types.ts';

const PREDICATES = {
  '==': { float: 'oeq', signed: 'eq', unsigned: 'eq' },
  '!=': { float: 'une', signed: 'ne', unsigned: 'ne' },
  '<': { float: 'olt', signed: 'slt', unsigned: 'ult' },
  '<=': { float: 'ole', signed: 'sle', unsigned: 'ule' },
  '>': { float: 'ogt', signed: 'sgt', unsigned: 'ugt' },
  '>=': { float: 'oge', signed: 'sge', unsigned: 'uge' },
} as const;

export type Relation = keyof typeof PREDICATES;

/** Arithmetic on the elements of one type, which picks the float, signed or unsigned form of each op. */
export class Scalars extends arith.Arithmetic {
  constructor(
    builder: Builder,
    readonly type: DataType,
  ) {
    super(builder);
  }

  private get kind(): 'float' | 'signed' | 'unsigned' {
    return this.type.kind === 'bool' ? 'unsigned' : this.type.kind;
  }

  constant(number: number | bigint): Value {
    return this.builder.constant(number, this.type.element);
  }

  /** A size or an index as an element. */
  ofSize(size: Mixed): Value {
    return typeof size === 'number' ? this.constant(size) : this.convert(this.convert(size, i64), this.type.element);
  }

  /** The least and the greatest element; the infinities, for floats. */
  get limits(): [least: number | bigint, greatest: number | bigint] {
    if (this.kind === 'float') return [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
    const span = 1n << BigInt(this.type.element.width);
    return this.kind === 'signed' ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
  }

  byKind(float: AnyOpDef, signed: AnyOpDef, unsigned: AnyOpDef, a: Term, b: Term): Value {
    return this.binary({ float, signed, unsigned }[this.kind], a, b);
  }

  is(a: Term, relation: Relation, b: Term): Value {
    const { kind } = this;
    return kind === 'float'
      ? this.compareFloats(a, PREDICATES[relation][kind], b)
      : this.compare(a, PREDICATES[relation][kind], b);
  }

  /** Integers round towards zero. */
  override div(a: Term, b: Term): Value {
    return this.byKind(arith.DivF, arith.DivSI, arith.DivUI, a, b);
  }

  /** NaN if either is. */
  max(a: Term, b: Term): Value {
    return this.byKind(arith.MaximumF, arith.MaxSI, arith.MaxUI, a, b);
  }

  /** NaN if either is. */
  min(a: Term, b: Term): Value {
    return this.byKind(arith.MinimumF, arith.MinSI, arith.MinUI, a, b);
  }

  /** The relation holds, or only `a` is NaN: so NaN lies beyond every number. */
  exceeds(a: Value, b: Value, relation: '<' | '>' = '>'): Value {
    const plain = this.is(a, relation, b);
    return this.kind === 'float' ? this.or(plain, this.and(this.is(a, '!=', a), this.is(b, '==', b))) : plain;
  }

  /** NaN stays NaN, and `high` wins over `low`. */
  clamp(x: Value, low: Term | undefined, high: Term | undefined): Value {
    const raised = low === undefined ? x : this.select(this.is(x, '<', low), low, x);
    return high === undefined ? raised : this.select(this.is(raised, '>', high), high, raised);
  }

  negate(x: Value): Value {
    return this.kind === 'float' ? this.apply(arith.NegF, x) : this.sub(0, x);
  }

  abs(x: Value): Value {
    if (this.kind === 'unsigned') return x;
    return this.kind === 'float' ? this.apply(math.AbsF, x) : this.max(x, this.negate(x));
  }

  /** An element of this type as one of another. */
  to(target: DataType, x: Value): Value {
    if (target === this.type) return x;
    const wide = new Scalars(this.builder, workingType(this.type));
    // No one op converts between two floats of one width, and narrow floats cannot hold the limits of integers.
    if (wide.type !== this.type && target !== FLOAT32) return wide.to(target, this.to(FLOAT32, x));
    if (target.kind === 'bool') return this.is(x, '!=', 0);
    if (this.kind === 'float' && target.kind !== 'float') return this.toInteger(target, x);
    return this.convert(x, target.element, this.kind === 'signed');
  }

  /** The integer of another type that is nearest to this float, or the limit that it lies beyond. */
  saturated(target: DataType, x: Value): Value {
    const [least, greatest] = new Scalars(this.builder, target).limits.map(Number);
    return this.to(target, this.clamp(this.apply(math.RoundEven, x), least, greatest));
  }

  /** Rounds towards zero. As in C, a narrow integer is the low bits of a wide one; that saturates, and NaN gives 0. */
  private toInteger(target: DataType, x: Value): Value {
    const { width } = target.element;
    const wide = width < 32 ? INT32 : width === 32 && target.kind === 'unsigned' ? INT64 : target;
    const [least, greatest] = new Scalars(this.builder, wide).limits;
    const isAbove = this.is(x, '>=', Number(BigInt(greatest) + 1n));
    const safe = this.select(this.or(isAbove, this.is(x, '!=', x)), 0, this.clamp(x, Number(least), undefined));
    const whole = this.select(isAbove, greatest, this.convert(safe, wide.element, wide.kind === 'signed'));
    return this.convert(whole, target.element);
  }
}
