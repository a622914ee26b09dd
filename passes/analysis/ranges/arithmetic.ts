/** What the integer ops do to ranges. The keys are those of `intRules`, which says what they do to values. */
import type { IntPredicate, intRules, OverflowFlag } from '../../../dialects/arith/index.ts';
import { abs, bitLength, ceilDiv, floorDiv, max, min } from '../../../ir/index.ts';
import { hullOf, type Interval, IntRange, overlapOf, type Reading, signedLimits, unsignedLimits } from './int-range.ts';

export type BinaryRangeRule = (lhs: IntRange, rhs: IntRange, flags?: readonly OverflowFlag[]) => IntRange;
type Exact = (lhs: bigint, rhs: bigint) => bigint;

/** The bounds of a function that, in each operand, only rises or only falls. */
export function corners(compute: Exact, lhs: Interval, rhs: Interval): Interval {
  return hullOf(lhs.flatMap((a) => rhs.map((b) => compute(a, b))));
}

/** From the exact results in both readings. What breaks a promise not to wrap is poison, and does not count. */
function wrapping(width: number, signed: Interval, unsigned: Interval, flags: readonly OverflowFlag[] = []): IntRange {
  const fromSigned = (flags.includes('nsw') && overlapOf(signed, signedLimits({ width }))) || signed;
  const fromUnsigned = (flags.includes('nuw') && overlapOf(unsigned, unsignedLimits({ width }))) || unsigned;
  return IntRange.of(width, fromSigned).intersect(IntRange.of(width, fromUnsigned));
}

const overflowing =
  (compute: Exact): BinaryRangeRule =>
  (lhs, rhs, flags) =>
    wrapping(lhs.width, corners(compute, lhs.signed, rhs.signed), corners(compute, lhs.unsigned, rhs.unsigned), flags);

const monotone =
  (reading: Reading, compute: Exact): BinaryRangeRule =>
  (lhs, rhs) =>
    IntRange.of(lhs.width, corners(compute, lhs[reading], rhs[reading]));

/** The negative and the positive divisors, without zero, by which no program divides. */
function divisorsIn(divisors: Interval): Interval[] {
  return [overlapOf(divisors, [divisors[0], -1n]), overlapOf(divisors, [1n, divisors[1]])].filter(
    (part) => part !== undefined,
  );
}

/** A rule for divisors of one sign. */
const dividing =
  (reading: Reading, bound: (dividends: Interval, divisors: Interval) => Interval): BinaryRangeRule =>
  (lhs, rhs) => {
    const bounds = divisorsIn(rhs[reading]).flatMap((divisors) => bound(lhs[reading], divisors));
    return bounds.length > 0 ? IntRange.of(lhs.width, hullOf(bounds)) : IntRange.full(lhs.width);
  };

const quotient = (reading: Reading, divide: Exact): BinaryRangeRule =>
  dividing(reading, (dividends, divisors) => corners(divide, dividends, divisors));

function remainders([low, high]: Interval, [first, last]: Interval): Interval {
  if (first === last && low / first === high / first) return [low % first, high % first];
  const largest = max(abs(first), abs(last)) - 1n;
  return [low < 0n ? max(low, -largest) : 0n, high > 0n ? min(high, largest) : 0n];
}

/** A rule for amounts below the width: any other gives poison. */
const shifting =
  (shift: (value: IntRange, amounts: Interval, flags?: readonly OverflowFlag[]) => IntRange): BinaryRangeRule =>
  (value, amount, flags) => {
    const amounts = overlapOf(amount.unsigned, [0n, BigInt(value.width - 1)]);
    return amounts ? shift(value, amounts, flags) : IntRange.full(value.width);
  };

const shiftLeft: Exact = (value, amount) => value << amount;

const shiftRight = (reading: Reading): BinaryRangeRule =>
  shifting((value, amounts) =>
    IntRange.of(
      value.width,
      corners((a, b) => a >> b, value[reading], amounts),
    ),
  );

/** The least and the greatest number with the leading bits that all values of the range share. */
function bitBounds({ unsigned: [low, high] }: IntRange): Interval {
  const varying = (1n << BigInt(bitLength(low ^ high))) - 1n;
  return [low & ~varying, high | varying];
}

const bitwise =
  (bound: (lhs: Interval, rhs: Interval) => Interval): BinaryRangeRule =>
  (lhs, rhs) =>
    IntRange.of(lhs.width, bound(bitBounds(lhs), bitBounds(rhs)));

export const rangeRules: Readonly<Record<keyof typeof intRules, BinaryRangeRule>> = {
  add: overflowing((a, b) => a + b),
  sub: overflowing((a, b) => a - b),
  mul: overflowing((a, b) => a * b),
  divs: quotient('signed', (a, b) => a / b),
  divu: quotient('unsigned', (a, b) => a / b),
  ceildivs: quotient('signed', ceilDiv),
  ceildivu: quotient('unsigned', ceilDiv),
  floordivs: quotient('signed', floorDiv),
  rems: dividing('signed', remainders),
  remu: dividing('unsigned', remainders),
  maxs: monotone('signed', max),
  maxu: monotone('unsigned', max),
  mins: monotone('signed', min),
  minu: monotone('unsigned', min),
  and: bitwise((a, b) => [a[0] & b[0], a[1] & b[1]]),
  or: bitwise((a, b) => [a[0] | b[0], a[1] | b[1]]),
  xor: bitwise((a, b) => {
    const varying = (a[0] ^ a[1]) | (b[0] ^ b[1]);
    return [(a[0] ^ b[0]) & ~varying, (a[0] ^ b[0]) | varying];
  }),
  shl: shifting(({ width, signed, unsigned }, amounts, flags) =>
    wrapping(width, corners(shiftLeft, signed, amounts), corners(shiftLeft, unsigned, amounts), flags),
  ),
  shrs: shiftRight('signed'),
  shru: shiftRight('unsigned'),
};

function decide(predicate: IntPredicate, lhs: IntRange, rhs: IntRange): boolean | undefined {
  if (predicate === 'eq' || predicate === 'ne') {
    if (!overlapOf(lhs.signed, rhs.signed) || !overlapOf(lhs.unsigned, rhs.unsigned)) return predicate === 'ne';
    return lhs.constant !== undefined && lhs.constant === rhs.constant ? predicate === 'eq' : undefined;
  }
  const reading = predicate[0] === 's' ? 'signed' : 'unsigned';
  const [lesser, greater] = predicate[1] === 'l' ? [lhs[reading], rhs[reading]] : [rhs[reading], lhs[reading]];
  const gap = predicate[2] === 't' ? 1n : 0n;
  if (lesser[1] + gap <= greater[0]) return true;
  return lesser[0] + gap > greater[1] ? false : undefined;
}

export function compareRanges(predicate: IntPredicate, lhs: IntRange, rhs: IntRange): IntRange {
  const outcome = decide(predicate, lhs, rhs);
  return outcome === undefined ? IntRange.full(1) : IntRange.exactly(1, BigInt(outcome));
}
