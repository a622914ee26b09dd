/** Where a structured op's loops take it in an operand, at run time. */
import {
  type AffineMap,
  fault,
  Grid,
  indexersOf,
  type MemRef,
  range,
  rowMajorStrides,
  stridesOfMap,
} from '../../ir/index.ts';

/** A position among an operand's elements, and how far each loop moves it. */
export interface Walk {
  readonly start: number;
  readonly steps: readonly number[];
}

/** Undefined if the map is not linear, or an access may be out of bounds. */
export function walkOf(array: Grid | MemRef, map: AffineMap, ranges: readonly number[]): Walk | undefined {
  const strides = array instanceof Grid ? rowMajorStrides(array.shape) : array.strides;
  const steps = ranges.map(() => 0);
  let start = array instanceof Grid ? 0 : array.offset;
  for (const [dim, expr] of map.results.entries()) {
    const linear = expr.some(({ kind }) => kind === 'mod' || kind.endsWith('div'))
      ? undefined
      : stridesOfMap(map.withResults([expr]), ranges);
    if (!linear || linear.offset < 0 || linear.strides.some((step) => step < 0)) return undefined;
    const last = linear.strides.reduce((sum, step, loop) => sum + step * (ranges[loop] - 1), linear.offset);
    if (last >= array.shape[dim]) return undefined;
    start += linear.offset * strides[dim];
    for (const loop of range(ranges.length)) steps[loop] += linear.strides[loop] * strides[dim];
  }
  return { start, steps };
}

/** Gives the position of the element that an iteration takes. */
export type Locator = (point: readonly number[]) => number;

/** Needs no checks, since a walk is in bounds. */
export function locatorAlong({ start, steps }: Walk): Locator {
  return (point) => {
    let position = start;
    for (let loop = 0; loop < steps.length; loop++) position += steps[loop] * point[loop];
    return position;
  };
}

export function checkedLocator(array: Grid | MemRef, map: AffineMap): Locator {
  const indexers = indexersOf(map);
  const indices = indexers.map(() => 0);
  return (point) => {
    for (let dim = 0; dim < indexers.length; dim++) {
      indices[dim] = indexers[dim](point);
      if (Number.isNaN(indices[dim]))
        indices[dim] = Number(map.results[dim].evaluate(point.map(BigInt)) ?? fault(`${map} divides by zero`));
    }
    return array.positionOf(indices);
  };
}
