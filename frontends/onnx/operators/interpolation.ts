/** Reading a tensor between its elements. */
import * as math from '../../../api/dialects/math.ts';
import * as tensor from '../../../api/dialects/tensor.ts';
import { i64, index, type Mixed, type Value } from '../../../api/index.ts';
import type { Operand } from '../arrays/operand.ts';
import type { Scalars } from '../arrays/scalars.ts';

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

export const distanceBetween = (f: Scalars, a: Value, b: Value): Value => f.apply(math.AbsF, f.sub(a, b));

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

/** The indices are integers of any type, and in range. */
export function elementAt(f: Scalars, x: Operand, at: readonly Value[]): Value {
  return f.builder.emit(tensor.Extract, { tensor: x.value, indices: at.map((place) => f.convert(place, index)) });
}
