import * as math from '../../../api/dialects/math.ts';
import { dimExpr, type Mixed, range, type Value } from '../../../api/index.ts';
import { mapFormula } from '../arrays/broadcasting.ts';
import { unsqueeze } from '../arrays/layout.ts';
import { type Access, type Body, counter, generate, nest, reduce, widened } from '../arrays/loops.ts';
import { empty, filled, type Operand } from '../arrays/operand.ts';
import { Scalars } from '../arrays/scalars.ts';
import { INT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';
import { padded, slidingSubscripts, type Window, windowsOf } from './windows.ts';

/** Combines the elements of each window. The body takes an element and the total so far. */
type Fold = (x: Operand, start: number | bigint, body: Body) => Operand;

const windowsIn = (node: Node): Window[] => windowsOf(node, node.input(0), node.ints('kernel_shape'));

/** Loops: batch, channel, places; window. The second operand only gives the window's loops their sizes. */
function slidingAccesses(x: Operand, windows: readonly Window[], border: number | bigint): Access[] {
  const kernel = windows.map(({ size }) => size);
  return [
    [padded(x, windows, border), [0, 1, ...slidingSubscripts(windows, 2, x.rank)]],
    [empty(x.code, x.type, kernel), kernel.map((_, axis) => x.rank + axis)],
  ];
}

const sliding =
  (windows: readonly Window[]): Fold =>
  (x, start, body) => {
    const totals = filled(x.code, x.type, [...x.sizes.slice(0, 2), ...windows.map(({ count }) => count)], start);
    const inputs = slidingAccesses(x, windows, start);
    return nest(inputs, [[totals, range(x.rank)]], (f, element, _, total) => body(f, element, total))[0];
  };

const global: Fold = (x, start, body) => {
  x.code.require(x.rank >= 2, `${x} has no channels`);
  const axes = range(x.rank).slice(2);
  return unsqueeze(reduce(x, axes, start, body), axes);
};

function greatest(x: Operand, fold: Fold): Operand {
  const [least] = new Scalars(x.code.builder, x.type).limits;
  return fold(x, least, (f, element, best) => f.max(best, element));
}

const sum = (x: Operand, fold: Fold): Operand => fold(widened(x), 0, (f, element, total) => f.add(total, element));

/** `|x| ** p` */
export function magnitudeTo(f: Scalars, x: Value, p: number): Value {
  if (p === 2) return f.mul(x, x);
  return p === 1 ? f.apply(math.AbsF, x) : f.binary(math.PowF, f.apply(math.AbsF, x), p);
}

/** `x ** (1 / p)` */
export function root(f: Scalars, x: Value, p: number): Value {
  if (p === 2) return f.apply(math.Sqrt, x);
  return p === 1 ? x : f.binary(math.PowF, x, 1 / p);
}

function norm(node: Node, fold: Fold): Operand {
  const [[x], p] = [node.alike(1, ['float']), node.opset < 2 ? node.float('p', 2) : node.int('p', 2)];
  if (!(p > 0)) node.fail('p must be positive');
  const sums = fold(widened(x), 0, (f, element, total) => f.add(total, magnitudeTo(f, element, p)));
  return mapFormula([sums], (f, total) => root(f, total, p), x.type);
}

function averagePool(node: Node): Operand {
  const { code } = node;
  const [[x], windows, countsPadding] = [node.alike(1, ['float']), windowsIn(node), node.flag('count_include_pad')];
  const sums = sum(x, sliding(windows));
  const isWhole = ({ low, high, overhang }: Window): boolean =>
    overhang === 0 && (countsPadding || (low === 0 && high === 0));
  function counted(window: Window, axis: number, place: Mixed): Mixed {
    const { size, stride, dilation, low, high } = window;
    if (isWhole(window)) return size;
    const before = (limit: Mixed): Mixed =>
      code.min(code.max(code.ceilDiv(code.sub(limit, code.mul(place, stride)), dilation), 0), size);
    const end = code.add(low, x.sizes[axis + 2]);
    return countsPadding ? before(code.add(end, high)) : code.sub(before(end), before(low));
  }
  const count = (f: Scalars, places: readonly Mixed[]): Value =>
    f.ofSize(code.mul(...windows.map((window, axis) => counted(window, axis, places[axis]))));
  if (windows.every(isWhole)) return mapFormula([sums], (f, total) => f.div(total, count(f, [])), x.type);
  const counts = generate(code, sums.type, sums.sizes.slice(2), (_, at) =>
    count(new Scalars(code.builder, sums.type), at),
  );
  return mapFormula([sums, counts], (f, total, divisor) => f.div(total, divisor), x.type);
}

/** Where in the flattened input each window first holds its maximum. */
function positionsOf(node: Node, maxima: Operand, windows: readonly Window[]): Operand {
  const { code } = node;
  const x = node.input(0);
  const spatial = range(x.rank).slice(2);
  const order = [0, 1, ...(node.flag('storage_order') ? spatial.toReversed() : spatial)];
  const loops = range(x.rank).map(dimExpr);
  const inputs: Access[] = [...slidingAccesses(x, windows, 0), [maxima, loops]];
  return nest(inputs, [[filled(code, INT64, maxima.sizes, -1), loops]], (f, element, _, maximum, found) => {
    const within = windows.map(({ stride, dilation, low }, axis) =>
      code.sub(
        code.add(code.mul(counter(code, axis + 2), stride), code.mul(counter(code, x.rank + axis), dilation)),
        low,
      ),
    );
    const at = [counter(code, 0), counter(code, 1), ...within];
    const position = order.reduce<Mixed>((outer, dim) => code.add(code.mul(outer, x.sizes[dim]), at[dim]), 0);
    const isFirst = code.all(
      ...spatial.flatMap((dim) => [code.compare(at[dim], '>=', 0), code.compare(at[dim], '<', x.sizes[dim])]),
      f.or(f.is(element, '==', maximum), f.is(element, '!=', element)),
      f.compare(found, 'slt', 0),
    );
    return f.select(code.bit(isFirst), new Scalars(code.builder, INT64).ofSize(position), found);
  })[0];
}

export const POOLS: Operators = {
  AveragePool: averagePool,
  LpPool: (node) => norm(node, sliding(windowsIn(node))),
  MaxPool(node) {
    const [[x], windows] = [node.alike(1, ['float', 'signed', 'unsigned']), windowsIn(node)];
    const maxima = greatest(x, sliding(windows));
    return [maxima, node.wants(1) ? positionsOf(node, maxima, windows) : undefined];
  },
  GlobalAveragePool(node) {
    const [x] = node.alike(1, ['float']);
    const count = node.code.mul(...x.sizes.slice(2));
    return mapFormula([sum(x, global)], (f, total) => f.div(total, f.ofSize(count)), x.type);
  },
  GlobalLpPool: (node) => norm(node, global),
  GlobalMaxPool: (node) => greatest(node.alike(1, ['float'])[0], global),
};
