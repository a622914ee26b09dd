/** Reading a tensor between its elements. */
import * as math from '../../../api/dialects/math.ts';
import { i64, type Mixed, range, type Value } from '../../../api/index.ts';
import type { Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';

/** Weighs the elements around a position. */
export interface Filter {
  /** From this distance on, the weight is zero. */
  readonly radius: number;
  /** For a distance that is not negative. */
  weight(f: Scalars, distance: Value): Value;
}

export const LINEAR: Filter = { radius: 1, weight: (f, distance) => f.max(f.sub(1, distance), 0) };

/** Keys' cubic, whose slope at distance 1 is `a`. */
export const cubic = (a: number): Filter => ({
  radius: 2,
  weight(f, distance) {
    const polynomial = (first: number, ...rest: number[]): Value =>
      rest.reduce((sum, coefficient) => f.add(f.mul(sum, distance), coefficient), f.constant(first));
    const outer = f.select(f.is(distance, '<', 2), polynomial(a, -5 * a, 8 * a, -4 * a), 0);
    return f.select(f.is(distance, '<=', 1), polynomial(a + 2, -a - 3, 0, 1), outer);
  },
});

/** Whether a position lies between the first and the last of `length` elements. NaN does not. */
export const isWithin = (f: Scalars, position: Value, length: Mixed): Value =>
  f.and(f.is(position, '>=', 0), f.is(position, '<=', f.sub(f.ofSize(length), 1)));

/** The element nearest to a whole position, as an `i64`. It exists whatever the position, unless `length` is 0. */
export function clampedPlace(f: Scalars, position: Value, length: Mixed): Value {
  const raised = f.select(f.is(position, '>', 0), position, 0);
  // The float that stands for a great length may be greater still.
  const place = f.convert(f.min(raised, f.ofSize(length)), i64);
  const last = f.sub(f.convert(f.builder.index(length), i64), 1);
  return f.select(f.compare(place, 'slt', last), place, last);
}

/** The indices are sizes or integers, and in range. */
export const elementAt = (x: Operand, at: readonly Mixed[]): Value =>
  x.at(at.map((place) => (typeof place === 'number' ? place : x.code.size(place))));

/** One of the elements along an axis that a position between them is made of. */
export interface Tap {
  readonly place: Value;
  /** None if it is the only tap. */
  readonly weight?: Value;
  /** Where this is false, the element counts as zero. */
  readonly exists?: Value;
}

/** The whole positions that a filter reaches from `position`, each with its weight. */
export function weighted(f: Scalars, filter: Filter, position: Value): [whole: Value, weight: Value][] {
  const below = f.apply(math.Floor, position);
  const fraction = f.sub(position, below);
  const steps = range(2 * filter.radius).map((tap) => tap + 1 - filter.radius);
  return steps.map((step) => [f.add(below, step), filter.weight(f, f.abs(f.sub(fraction, step)))]);
}

/** The tap at a whole position along an axis that has zeros around it. */
export const tapOrZero = (f: Scalars, length: Mixed, whole: Value, weight?: Value): Tap => ({
  place: clampedPlace(f, whole, length),
  weight,
  exists: isWithin(f, whole, length),
});

/** The weighted sum over the taps of the last axes of `x`, in the type of `f`. `at` indexes the axes before those. */
export function sample(f: Scalars, x: Operand, at: readonly Mixed[], [taps, ...rest]: readonly Tap[][]): Value {
  if (!taps) return new Scalars(f.builder, x.type).to(f.type, elementAt(x, at));
  const terms = taps.map(({ place, weight, exists }) => {
    const element = sample(f, x, [...at, place], rest);
    const term = weight ? f.mul(element, weight) : element;
    return exists ? f.select(exists, term, 0) : term;
  });
  return terms.reduce((a, b) => f.add(a, b));
}
