import type { Term } from '../../../api/dialects/arith.ts';
import * as arith from '../../../api/dialects/arith.ts';
import type { AnyOpDef, Builder, Value } from '../../../api/index.ts';
import { type DataType, FLOAT32 } from '../file/data-types.ts';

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

  /** NaN stays NaN, and `high` wins over `low`. */
  clamp(x: Value, low: Term | undefined, high: Term | undefined): Value {
    const raised = low === undefined ? x : this.select(this.is(x, '<', low), low, x);
    return high === undefined ? raised : this.select(this.is(raised, '>', high), high, raised);
  }

  /** An element of this type as one of another. */
  to(target: DataType, x: Value): Value {
    if (target === this.type) return x;
    if (target.kind === 'bool') return this.is(x, '!=', 0);
    const areFloats = this.kind === 'float' && target.kind === 'float';
    const isSigned = (this.kind === 'float' ? target.kind : this.kind) === 'signed';
    // No one op converts between two floats of one width.
    const from = areFloats && target.element.width === this.type.element.width ? this.to(FLOAT32, x) : x;
    return this.convert(from, target.element, isSigned);
  }
}
