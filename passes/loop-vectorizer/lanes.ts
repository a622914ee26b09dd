/** The values of one vector iteration. Each is turned into a vector or into scalars when that is first asked for. */
import * as arith from '../../dialects/arith/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  type Builder,
  DenseAttr,
  type Dim,
  i1,
  isIntType,
  memo,
  range,
  type Type,
  type Value,
} from '../../ir/index.ts';
import type { LoopAnalysis } from './analysis.ts';
import type { LoopCycle } from './cycles.ts';
import type { Plan } from './plan.ts';
import { buildElement, buildForm, constantStride, type Sequence } from './sequences.ts';
import type { Guard } from './steps.ts';

/** The iterations from `base + offset` on. The copies in an interleaved loop share `base`, and what is computed from it. */
export interface Position {
  readonly base: Value;
  readonly offset: Value;
  /** Which of them exist, in a tail. */
  readonly mask?: Value;
}

export class Lanes extends vector.Widener {
  readonly math: arith.Arithmetic;
  readonly dim: Dim;
  /** One scalar for each lane, or one for them all. */
  readonly scalars = new Map<Value, readonly Value[]>();
  private readonly masks = new Map<Guard, Value>();

  constructor(
    builder: Builder,
    readonly analysis: LoopAnalysis,
    readonly plan: Plan,
    private readonly position: Position,
    /** For each recurrence, the vector of its `next` in the iterations before. */
    private readonly earlier: ReadonlyMap<LoopCycle, Value>,
  ) {
    super(builder, [plan.lanes], (value) => this.varyingLanes(value));
    this.math = new arith.Arithmetic(builder);
    this.dim = plan.lanes;
  }

  shuffle(v1: Value, v2: Value, mask: readonly number[]): Value {
    return this.builder.emit(vector.Shuffle, { v1, v2, mask });
  }

  /** `0, 1, 2, ...` */
  numbers(element: Type): Value {
    const { builder, dim } = this;
    const type = this.typeOf(element);
    if (dim.scalable) return this.math.convert(this.positions(), element);
    const lanes = range(dim.min).map((lane) => (isIntType(element) ? element.wrap(BigInt(lane)) : lane));
    return builder.constant(DenseAttr.get(type, lanes), type);
  }

  /** A sequence in one lane, as an index. */
  indexAt(sequence: Sequence, lane: number): Value {
    const { math, position } = this;
    const advance = math.mul(math.add(position.offset, lane), buildForm(math, sequence.stride));
    return math.add(buildElement(math, sequence, position.base), advance);
  }

  vectorOfSequence(sequence: Sequence, element: Type): Value {
    const { math, position } = this;
    const spread = (value: Value): Value => this.splat(math.convert(value, element));
    const first = spread(buildElement(math, sequence, position.base));
    if (constantStride(sequence) === 0n) return first;
    const steps = math.add(this.numbers(element), spread(position.offset));
    return math.add(first, math.mul(steps, spread(buildForm(math, sequence.stride))));
  }

  private varyingLanes(value: Value): Value | undefined {
    const { loop, sequences } = this.analysis;
    if (!loop.encloses(value)) return undefined;
    const sequence = sequences.of(value);
    if (sequence) return this.vectorOfSequence(sequence, value.type);
    const elements = this.scalars.get(value);
    if (!elements) return this.shifted(value);
    if (elements.length === 1) return this.splat(elements[0]);
    return this.builder.emit(vector.FromElements, { elements, dest: this.typeOf(value.type) });
  }

  /** The last lane of the iterations before, and all but the last of these. */
  private shifted(arg: Value): Value {
    const count = this.dim.min;
    for (const [cycle, earlier] of this.earlier)
      if (cycle.arg === arg) return this.shuffle(earlier, this.get(cycle.next), range(count - 1, 2 * count - 1));
    throw new Error('a value is used before its step is emitted');
  }

  scalar(value: Value, lane: number): Value {
    if (!this.analysis.loop.encloses(value)) return value;
    const sequence = this.analysis.sequences.of(value);
    if (sequence) return this.math.convert(this.indexAt(sequence, lane), value.type);
    const elements = this.scalars.get(value);
    return elements ? (elements[lane] ?? elements[0]) : vector.extract(this.builder, this.get(value), [lane]);
  }

  /** The lanes that run under a guard; undefined if all do. */
  mask(guard: Guard | undefined): Value | undefined {
    if (!guard) return this.position.mask;
    return memo(this.masks, guard, () => {
      const all = (value: number): Value => this.builder.constant(value, this.typeOf(i1));
      const condition = this.get(guard.condition);
      const own = guard.isElse ? this.builder.emit(arith.XOrI, { lhs: condition, rhs: all(1) }) : condition;
      const outer = this.mask(guard.outer);
      // Not an `and`: the condition may be poison in lanes that do not reach it.
      return outer ? this.where(outer, own, all(0)) : own;
    });
  }
}
