import { signedMax, signedMin, unsigned, type Width } from '../../../dialects/arith/index.ts';
import { elementTypeOf, isIntType, max, min, type Type } from '../../../ir/index.ts';

/** Inclusive. */
export type Interval = readonly [low: bigint, high: bigint];

export const signedLimits = (type: Width): Interval => [signedMin(type), signedMax(type)];
export const unsignedLimits = (type: Width): Interval => [0n, unsigned(-1n, type)];

export function hullOf(values: readonly bigint[]): Interval {
  return [values.reduce((a, b) => min(a, b)), values.reduce((a, b) => max(a, b))];
}

export const isWithin = (inner: Interval, outer: Interval): boolean => inner[0] >= outer[0] && inner[1] <= outer[1];

/** Undefined if they have no value in common. */
export function overlapOf(a: Interval, b: Interval): Interval | undefined {
  const [low, high] = [max(a[0], b[0]), min(a[1], b[1])];
  return low <= high ? [low, high] : undefined;
}

/** The width of an integer type or of the elements of a shaped one; zero for any other type. */
export function integerWidthOf(type: Type): number {
  const element = elementTypeOf(type);
  return isIntType(element) ? element.width : 0;
}

/** The values that an integer, or each element of a vector or tensor, can have unless it is poison. Both readings hold. */
export class IntRange {
  constructor(
    readonly width: number,
    readonly signed: Interval,
    readonly unsigned: Interval,
  ) {}

  static full(width: number): IntRange {
    return new IntRange(width, signedLimits({ width }), unsignedLimits({ width }));
  }

  /** What the numbers from `low` to `high` become when they are wrapped to `width` bits. */
  static of(width: number, [low, high]: Interval): IntRange {
    const wrapped = (wrap: (bits: number, value: bigint) => bigint, limits: Interval): Interval =>
      wrap(width, high) - wrap(width, low) === high - low ? [wrap(width, low), wrap(width, high)] : limits;
    return new IntRange(
      width,
      wrapped(BigInt.asIntN, signedLimits({ width })),
      wrapped(BigInt.asUintN, unsignedLimits({ width })),
    );
  }

  static exactly(width: number, value: bigint): IntRange {
    return IntRange.of(width, [value, value]);
  }

  /** The only value, with its sign. */
  get constant(): bigint | undefined {
    const [only] = [this.signed, this.unsigned].filter(([low, high]) => low === high);
    return only && BigInt.asIntN(this.width, only[0]);
  }

  get isNonNegative(): boolean {
    return this.signed[0] >= 0n;
  }

  /** The value may be given with its sign or without. */
  includes(value: bigint): boolean {
    return this.covers(IntRange.exactly(this.width, value));
  }

  covers(other: IntRange): boolean {
    return isWithin(other.signed, this.signed) && isWithin(other.unsigned, this.unsigned);
  }

  union(other: IntRange): IntRange {
    if (this.covers(other)) return this;
    return new IntRange(
      this.width,
      hullOf([...this.signed, ...other.signed]),
      hullOf([...this.unsigned, ...other.unsigned]),
    );
  }

  /** Where the two exclude each other the value is poison, of which anything holds. */
  intersect(other: IntRange): IntRange {
    return new IntRange(
      this.width,
      overlapOf(this.signed, other.signed) ?? this.signed,
      overlapOf(this.unsigned, other.unsigned) ?? this.unsigned,
    );
  }

  /** Each bound that `next` passes goes to its limit. */
  widenedTo(next: IntRange): IntRange {
    const widen = (known: Interval, wanted: Interval, limits: Interval): Interval => [
      wanted[0] < known[0] ? limits[0] : known[0],
      wanted[1] > known[1] ? limits[1] : known[1],
    ];
    return new IntRange(
      this.width,
      widen(this.signed, next.signed, signedLimits(this)),
      widen(this.unsigned, next.unsigned, unsignedLimits(this)),
    );
  }

  /** Extends with the sign or with zeros, or truncates. */
  resized(width: number, reading: Reading): IntRange {
    if (width === this.width) return this;
    if (width > this.width) return IntRange.of(width, this[reading]);
    return IntRange.of(width, this.signed).intersect(IntRange.of(width, this.unsigned));
  }
}

export type Reading = 'signed' | 'unsigned';
