/** Operators that take a regular part of a tensor. */
import { counted, type Mixed, range } from '../../../api/index.ts';
import { map } from '../arrays/broadcasting.ts';
import { type Code, HUGE } from '../arrays/code.ts';
import { reverse, type Span, slice } from '../arrays/layout.ts';
import { counter } from '../arrays/loops.ts';
import { type Operand, spellSizes } from '../arrays/operand.ts';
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

/** Parts of one size, but for the last, which may be smaller from opset 18 on. */
function evenParts(node: Node, length: Mixed): Mixed[] {
  const { code, outputCount } = node;
  if (node.int('num_outputs', outputCount) !== outputCount) node.fail('num_outputs is not the number of its outputs');
  const size = node.opset < 18 ? code.floorDiv(length, outputCount) : code.ceilDiv(length, outputCount);
  return range(outputCount).map((i) =>
    node.opset < 18 ? size : code.min(size, code.max(code.sub(length, code.mul(size, i)), 0)),
  );
}

function split(node: Node): Operand[] {
  const [{ code }, x, given] = [node, node.input(0), node.optional(1)];
  const axis = node.axis(node.int('axis', 0), x.rank);
  const listed = given ? node.countsIn(given) : node.ints('split', []);
  const sizes: readonly Mixed[] = listed.length > 0 ? listed : evenParts(node, x.sizes[axis]);
  if (sizes.length !== node.outputCount || sizes.some((size) => typeof size === 'number' && size < 0))
    node.fail(`${spellSizes(sizes)} are not the sizes of ${counted(node.outputCount, 'part')}`);
  code.agree(code.add(...sizes), x.sizes[axis], `the sum of the parts and the size of axis ${axis}`);
  return sizes.map((size, i) => slice(x, { [axis]: { offset: code.add(...sizes.slice(0, i)), size } }));
}

function triangle(node: Node): Operand {
  const [{ code }, x, k] = [node, node.input(0), node.optional(1)];
  if (x.rank < 2) node.fail(`it needs matrices, not ${x}`);
  const [diagonal, side] = [k ? code.size(k.item) : 0, node.flag('upper', true) ? '>=' : '<='] as const;
  return map([x], (f, element) => {
    const distance = code.sub(counter(code, x.rank - 1), counter(code, x.rank - 2));
    return f.select(code.bit(code.compare(distance, side, diagonal)), element, 0);
  });
}

export const SLICES: Operators = { Slice: sliceOf, Split: split, Trilu: triangle };
