/** Operators that take a regular part of a tensor. */
import { type Mixed, range } from '../../../api/index.ts';
import { type Code, HUGE } from '../arrays/code.ts';
import { reverse, type Span, slice } from '../arrays/layout.ts';
import type { Operand } from '../arrays/operand.ts';
import type { Node, Operators } from '../node.ts';
import { fromStart } from './gathers.ts';

/** The positions from `start` to just before `end`, in rising order. Bounds past either end of the axis are moved in. */
function spanOf(code: Code, length: Mixed, start: Mixed, end: Mixed, step: number): Span {
  const within = (bound: Mixed, low: Mixed, high: Mixed): Mixed =>
    bound === -HUGE ? code.min(low, high) : code.min(code.max(fromStart(code, bound, length), low), high);
  const [stride, last] = [Math.abs(step), code.sub(length, 1)];
  const count = (from: Mixed, to: Mixed): Mixed => code.ceilDiv(code.max(code.sub(to, from), 0), stride);
  if (step > 0) {
    const offset = within(start, 0, length);
    return { offset, size: count(offset, within(end, 0, length)), stride };
  }
  const top = within(start, 0, last);
  const size = count(within(end, -1, last), top);
  return { offset: code.max(code.sub(top, code.mul(code.max(code.sub(size, 1), 0), stride)), 0), size, stride };
}

function sliceOf(node: Node): Operand {
  const x = node.input(0);
  const [starts, ends] = ['starts', 'ends'].map((name, i) =>
    node.opset < 10 ? node.ints(name) : node.sizesIn(node.input(i + 1)),
  );
  const axes = node.axes(node.listed(3, 'axes') ?? range(starts.length), x.rank);
  const steps = node.listed(4, 'steps') ?? axes.map(() => 1);
  if ([starts, ends, steps].some(({ length }) => length !== axes.length))
    node.fail('starts, ends, axes and steps differ in length');
  if (steps.includes(0)) node.fail('a step is zero');
  const spans = axes.map((axis, i) => [axis, spanOf(node.code, x.sizes[axis], starts[i], ends[i], steps[i])]);
  const backwards = axes.filter((_, i) => steps[i] < 0);
  return reverse(slice(x, Object.fromEntries(spans)), backwards);
}

export const SLICES: Operators = {
  Slice: sliceOf,
};
