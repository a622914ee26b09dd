import * as test from '../../dialects/test/index.ts';
import {
  elementTypeOf,
  IntegerAttr,
  IntegerType,
  index,
  type Operation,
  type PassContext,
  type Signedness,
  update,
  type Value,
} from '../../ir/index.ts';
import type { Solution } from '../analysis/dataflow/index.ts';
import { type IntRange, integerRanges, rangeOfConstant } from '../analysis/ranges/index.ts';

/** The ranges that the analysis found, kept up to date while patterns rewrite the IR. */
export class KnownRanges {
  private readonly solution: Solution<IntRange>;
  private readonly added = new Map<Value, IntRange>();

  constructor(root: Operation, context: PassContext) {
    this.solution = context.analysis(integerRanges, root);
    for (const probe of root.findAll(test.ReflectBounds)) this.reflect(probe);
  }

  /** Undefined for a value that is no integer, is never computed, or is new. */
  of(value: Value): IntRange | undefined {
    const range = this.added.get(value) ?? this.solution.factOf(value) ?? rangeOfConstant(value);
    return range?.width === 0 ? undefined : range;
  }

  /** Notes that a new value stands for an old one, and gives it. */
  inherit(replacement: Value, original: Value): Value {
    const range = this.of(original);
    if (range) this.added.set(replacement, range);
    return replacement;
  }

  private reflect(probe: test.ReflectBoundsOp): void {
    const range = this.of(probe.value);
    if (!range) return;
    const isIndex = elementTypeOf(probe.value.type) === index;
    const bounds = (reading: Exclude<Signedness, 'signless'>): IntegerAttr[] =>
      range[reading].map((bound) => IntegerAttr.get(bound, isIndex ? index : IntegerType.get(range.width, reading)));
    const [[smin, smax], [umin, umax]] = [bounds('signed'), bounds('unsigned')];
    update(probe, { smin, smax, umin, umax });
  }
}
