/**
 * Contractions and convolutions of floats are where interpreted programs spend their time, so these get a loop over
 * plain arrays. It does the same operations in the same order as running the body would.
 */
import {
  type AffineMap,
  f32,
  f64,
  Grid,
  type MemRef,
  range,
  rowMajorStrides,
  sameElements,
  stridesOfMap,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import type { StructuredOp } from './structured.ts';

/** The body is `out + a * b`, on f32 or f64. */
function isMultiplyAccumulate({ body, inputs, inits }: StructuredOp): boolean {
  const [multiply, add, terminator, ...more] = body.ops;
  if (inputs.length !== 2 || inits.length !== 1 || more.length > 0) return false;
  if (!multiply.is(arith.MulF) || !add.is(arith.AddF) || terminator.operands[0] !== add.result) return false;
  const [a, b, out] = body.args;
  const combines = [out, multiply.result].every((value) => add.operands.includes(value));
  return combines && sameElements(multiply.operands, [a, b]) && (out.type === f32 || out.type === f64);
}

/** An operand's elements, and how far each loop moves through them. */
interface Walk {
  readonly data: Float64Array;
  readonly start: number;
  readonly steps: readonly number[];
}

/** Undefined if the map is not linear, an access is out of bounds or an element is poison. */
function walkOf(array: Grid | MemRef, map: AffineMap, ranges: readonly number[]): Walk | undefined {
  const strides = rowMajorStrides(array.shape);
  const steps = ranges.map(() => 0);
  let start = 0;
  for (const [dim, expr] of map.results.entries()) {
    const linear = expr.some(({ kind }) => kind === 'mod' || kind.endsWith('div'))
      ? undefined
      : stridesOfMap(map.withResults([expr]), ranges);
    if (!linear || linear.offset < 0 || linear.strides.some((step) => step < 0)) return undefined;
    if (
      linear.strides.reduce((last, step, loop) => last + step * (ranges[loop] - 1), linear.offset) >= array.shape[dim]
    )
      return undefined;
    start += linear.offset * strides[dim];
    for (const loop of range(ranges.length)) steps[loop] += linear.strides[loop] * strides[dim];
  }
  const { data } = array instanceof Grid ? array : array.toGrid();
  return data.every((element) => typeof element === 'number')
    ? { data: Float64Array.from(data), start, steps }
    : undefined;
}

/** The new contents of the init, or undefined if the op must be run through its body. */
export function multiplyAccumulate(
  view: StructuredOp,
  arrays: readonly (Grid | MemRef)[],
  ranges: readonly number[],
): Grid | undefined {
  const allocations = arrays.map((array) => (array instanceof Grid ? undefined : array.allocation));
  if (!isMultiplyAccumulate(view) || (allocations[2] && allocations.indexOf(allocations[2]) < 2)) return undefined;
  const [a, b, out] = arrays.map((array, i) => walkOf(array, view.maps[i], ranges));
  if (!a || !b || !out) return undefined;
  const isSingle = view.body.args[2].type === f32;
  const [as, bs, sums] = [a.data, b.data, out.data];
  const visit = (loop: number, i: number, j: number, k: number): void => {
    const [di, dj, dk, isInnermost] = [a.steps[loop], b.steps[loop], out.steps[loop], loop === ranges.length - 1];
    for (let left = ranges[loop]; left > 0; left--, i += di, j += dj, k += dk) {
      if (!isInnermost) visit(loop + 1, i, j, k);
      else sums[k] = isSingle ? Math.fround(sums[k] + Math.fround(as[i] * bs[j])) : sums[k] + as[i] * bs[j];
    }
  };
  visit(0, a.start, b.start, out.start);
  return new Grid(arrays[2].shape, Array.from(sums));
}
