/** Code that finds out at run time what `mayOverlap` leaves open. */
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  type AnyOpDef,
  type Builder,
  ComplexType,
  elementTypeOf,
  isNumberType,
  MemRefType,
  type Mixed,
  memo,
  strideInBytes,
  type Value,
} from '../../../ir/index.ts';

/** On a loop that runs only if a caller's buffers overlap, and so is not worth tuning. */
export const FALLBACK_ATTR = 'terrace.fallback';

/** The bytes from `low` up to `high` hold some elements of a buffer. The one with the first indices is at `first`. */
export interface Extent {
  readonly first: Value;
  readonly low: Value;
  readonly high: Value;
}

/** The first and the last index along a dim, which may run backwards. Undefined stands for all of the dim. */
type IndexRange = readonly [Value, Value] | undefined;

/** Where a buffer lies, in bytes. */
interface Placement {
  readonly start: Mixed;
  readonly elementSize: number;
  readonly sizes: readonly Mixed[];
  readonly strides: readonly Mixed[];
}

/** The value is a buffer that `AddressTests` can place. */
export function hasAddresses(value: Value): value is Value<MemRefType> {
  if (!value.is(MemRefType) || !value.type.strided) return false;
  const scalar = elementTypeOf(value.type.element);
  return isNumberType(scalar) || scalar instanceof ComplexType;
}

/** The value is a buffer whose elements are not one run of bytes. */
export const hasGaps = ({ type }: Value): boolean =>
  type instanceof MemRefType && !memref.areTrailingDimsContiguous(type);

/** Builds tests at the builder's point, which must not leave its block in between. Each gives an `i1`. */
export class AddressTests {
  private readonly placements = new Map<Value, Placement>();
  private readonly extents = new Map<Value, Extent>();
  private readonly math: arith.Arithmetic;

  constructor(private readonly builder: Builder) {
    this.math = new arith.Arithmetic(builder);
  }

  /** The two buffers share no byte. False may also mean that their elements interleave in an irregular way. */
  areApart(a: Value, b: Value): Value {
    const [x, y] = [a, b].map((buffer) => memo(this.extents, buffer, () => this.extentOf(buffer)));
    const follow = this.extentsAreApart(x, y);
    if (!hasGaps(a) || !hasGaps(b)) return follow;
    // The second test divides, so it runs only where it is needed.
    const interleave = (): Value[] => [this.lieSideBySide(a, b, this.apply(arith.SubI, y.low, x.low))];
    return scf.ifThenElse(this.builder, follow, () => [follow], interleave).results[0];
  }

  /** Equal indices name the same element in both. The two must have one rank and one element type. */
  areIdentical(a: Value, b: Value): Value {
    const [x, y] = [a, b].map((buffer) => this.placementOf(buffer));
    const strides = x.strides.map((stride, dim) => this.compare(stride, 'eq', y.strides[dim]));
    return this.all([this.compare(x.start, 'eq', y.start), ...strides]);
  }

  /** Different indices name different elements, since each stride steps over all that the shorter ones reach. */
  hasDistinctElements(buffer: Value): Value {
    const { elementSize, sizes, strides } = this.placementOf(buffer);
    const steps = strides.map((stride) => this.magnitude(stride));
    const reaches = steps.map((step, dim) => this.mul(this.add(sizes[dim], -1), step));
    const stepsClear = steps.map((step, dim) => {
      const shorter = reaches.map((reach, other) =>
        other === dim ? elementSize : this.unless(this.compare(steps[other], 'sgt', step), reach),
      );
      const taken = shorter.reduce((sum, reach) => this.add(sum, reach));
      return this.any([this.compare(sizes[dim], 'sle', 1), this.compare(taken, 'sle', step)]);
    });
    return this.all(stepsClear);
  }

  extentOf(buffer: Value, ranges: readonly IndexRange[] = []): Extent {
    const { start, elementSize, sizes, strides } = this.placementOf(buffer);
    let [first, low, high]: Mixed[] = [0, 0, elementSize];
    for (const [dim, stride] of strides.entries()) {
      const [from, to] = (ranges[dim] ?? [0, this.add(sizes[dim], -1)]).map((end) => this.mul(end, stride));
      const [least, most] = this.ordered(from, to);
      [first, low, high] = [this.add(first, from), this.add(low, least), this.add(high, most)];
    }
    const address = (offset: Mixed): Value => this.builder.index(this.add(start, offset));
    return { first: address(first), low: address(low), high: address(high) };
  }

  extentsAreApart(a: Extent, b: Extent): Value {
    return this.any([this.compare(a.high, 'sle', b.low), this.compare(b.high, 'sle', a.low)]);
  }

  all(tests: readonly Value[]): Value {
    return tests.reduce((lhs, rhs) => this.math.and(lhs, rhs));
  }

  any(tests: readonly Value[]): Value {
    return tests.reduce((lhs, rhs) => this.math.or(lhs, rhs));
  }

  /** With memory cut into rows as long as those of `a`, the two take different columns, as blocks of one matrix do. */
  private lieSideBySide(a: Value, b: Value, distance: Value): Value {
    const { strides } = this.placementOf(a);
    const pitch = this.apply(arith.MaxSI, this.magnitude(strides[Math.max(strides.length - 2, 0)]), 1);
    const column = this.apply(arith.RemSI, this.add(this.apply(arith.RemSI, distance, pitch), pitch), pitch);
    return this.all([
      this.compare(this.widthWithin(a, pitch), 'sle', column),
      this.compare(this.add(column, this.widthWithin(b, pitch)), 'sle', pitch),
    ]);
  }

  /** How many bytes of a row the buffer spans. A dim that steps by whole rows adds none. */
  private widthWithin(buffer: Value, pitch: Value): Mixed {
    const { elementSize, sizes, strides } = this.placementOf(buffer);
    return strides.reduce((width: Mixed, stride, dim) => {
      const staysInColumn = this.compare(this.apply(arith.RemSI, stride, pitch), 'eq', 0);
      const reach = this.mul(this.add(sizes[dim], -1), this.magnitude(stride));
      return this.add(width, this.unless(staysInColumn, reach));
    }, elementSize);
  }

  private placementOf(source: Value): Placement {
    return memo(this.placements, source, () => {
      const { builder } = this;
      const { offsets, sizes, strides } = memref.metadataOf(builder.create(memref.ExtractStridedMetadata, { source }));
      const elementSize = strideInBytes(source.as(MemRefType).type.element);
      const base = builder.emit(memref.ExtractAlignedPointerAsIndex, { source });
      const start = this.add(base, this.mul(offsets[0], elementSize));
      return { start, elementSize, sizes, strides: strides.map((stride) => this.mul(stride, elementSize)) };
    });
  }

  private apply(def: AnyOpDef, a: Mixed, b: Mixed): Value {
    return this.math.binary(def, this.math.operand(a), b);
  }

  private compare(a: Mixed, predicate: arith.IntPredicate, b: Mixed): Value {
    return this.math.compare(this.math.operand(a), predicate, b);
  }

  /** 0 if the condition holds. */
  private unless(condition: Value, amount: Mixed): Value {
    return this.math.select(condition, 0, this.math.operand(amount));
  }

  // Most sizes and strides are static, and those are worked out here without a constant for each step.
  private add(a: Mixed, b: Mixed): Mixed {
    if (a === 0 || b === 0) return a || b;
    return typeof a === 'number' && typeof b === 'number' ? a + b : this.apply(arith.AddI, a, b);
  }

  private mul(a: Mixed, b: Mixed): Mixed {
    if (a === 0 || b === 0) return 0;
    return typeof a === 'number' && typeof b === 'number' ? a * b : this.apply(arith.MulI, a, b);
  }

  private ordered(a: Mixed, b: Mixed): [least: Mixed, most: Mixed] {
    if (typeof a === 'number' && typeof b === 'number') return [Math.min(a, b), Math.max(a, b)];
    return [this.apply(arith.MinSI, a, b), this.apply(arith.MaxSI, a, b)];
  }

  private magnitude(a: Mixed): Mixed {
    return this.ordered(a, this.mul(a, -1))[1];
  }
}
