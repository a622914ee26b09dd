/** Operators that extend a tensor by a border or by copies of itself. */
import { counted, type Mixed, range } from '../../../api/index.ts';
import type { Code } from '../arrays/code.ts';
import { pad, reshape, slice } from '../arrays/layout.ts';
import { compute, generate } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import type { Node, Operators } from '../node.ts';

/** The amounts before and after each axis. A negative one cuts elements off. */
type Borders = readonly (readonly [low: Mixed, high: Mixed])[];

/** For each mode, the position that stands for `i`, which may lie outside of `size`. */
const FOLDS = {
  edge: (code: Code, i: Mixed, size: Mixed): Mixed => code.min(code.max(i, 0), code.sub(size, 1)),
  wrap: (code: Code, i: Mixed, size: Mixed): Mixed => code.mod(i, size),
  reflect(code: Code, i: Mixed, size: Mixed): Mixed {
    const period = code.max(code.mul(code.sub(size, 1), 2), 1);
    const phase = code.mod(i, period);
    return code.min(phase, code.sub(period, phase));
  },
};

const outward = (code: Code, borders: Borders, side: 0 | 1): Mixed[] => borders.map((pair) => code.max(pair[side], 0));

function cropped(x: Operand, borders: Borders): Operand {
  const { code } = x;
  const spans = borders.map(([low, high], axis) => {
    const size = code.add(x.sizes[axis], code.min(low, 0), code.min(high, 0));
    code.require(code.compare(size, '>=', 0), `more is cut off axis ${axis} than it has`);
    return { offset: code.max(code.sub(0, low), 0), size };
  });
  return slice(x, spans);
}

function bordered(x: Operand, borders: Borders, value: Parameters<typeof pad>[3]): Operand {
  return cropped(pad(x, outward(x.code, borders, 0), outward(x.code, borders, 1), value), borders);
}

function folded(whole: Operand, borders: Borders, mode: keyof typeof FOLDS): Operand {
  const [{ code }, x] = [whole, cropped(whole, borders)];
  const [low, high] = [outward(code, borders, 0), outward(code, borders, 1)];
  const sizes = x.sizes.map((size, axis) => code.add(size, low[axis], high[axis]));
  for (const [axis, size] of x.sizes.entries()) {
    const isFine = code.any(code.compare(size, '>', 0), code.compare(sizes[axis], '==', size));
    code.require(isFine, `axis ${axis} has no elements to make a border of`);
  }
  const source = (i: Mixed, axis: number): Mixed =>
    code.same(sizes[axis], x.sizes[axis]) ? i : FOLDS[mode](code, code.sub(i, low[axis]), x.sizes[axis]);
  return generate(code, x.type, sizes, (_, at) => x.at(at.map(source)));
}

function padOf(node: Node): Operand {
  const [x, value] = [node.input(0), node.optional(2)];
  const amounts = node.opset < 11 ? node.ints(node.opset < 2 ? 'paddings' : 'pads') : node.sizesIn(node.input(1));
  const axes = node.axes(node.listed(3, 'axes') ?? range(x.rank), x.rank);
  if (amounts.length !== 2 * axes.length)
    node.fail(`it needs ${counted(2 * axes.length, 'pad')}, not ${amounts.length}`);
  const borders = x.sizes.map((_, axis): Borders[number] => {
    const i = axes.indexOf(axis);
    return i < 0 ? [0, 0] : [amounts[i], amounts[i + axes.length]];
  });
  const mode = node.choice('mode', ['constant', 'edge', 'reflect', 'wrap']);
  if (mode !== 'constant') return folded(x, borders, mode);
  if (value && value.type !== x.type) node.fail(`the value ${value} has not the element type of ${x}`);
  return bordered(x, borders, value && value.count !== 0 ? value.item : node.float('value', 0));
}

function centerCropPad(node: Node): Operand {
  const [{ code }, x, shape] = [node, node.input(0), node.countsIn(node.input(1))];
  const axes = node.axes(node.ints('axes', range(x.rank)), x.rank);
  if (shape.length !== axes.length) node.fail(`it needs ${counted(axes.length, 'size')}, not ${shape.length}`);
  const sizes = x.sizes.map((size, axis) => shape[axes.indexOf(axis)] ?? size);
  const borders = x.sizes.map((size, axis): Borders[number] => {
    const growth = code.sub(sizes[axis], size);
    const low = code.select(code.compare(growth, '<', 0), code.ceilDiv(growth, 2), code.floorDiv(growth, 2));
    return [low, code.sub(growth, low)];
  });
  return x.with(bordered(x, borders, 0).value, sizes);
}

/** Each repeated axis gets a dim before it, along which `x` is broadcast, and then the two are merged. */
function tile(node: Node): Operand {
  const [{ code }, x, repeats] = [node, node.input(0), node.countsIn(node.input(1))];
  if (repeats.length !== x.rank) node.fail(`${x} needs ${counted(x.rank, 'repeat')}, not ${repeats.length}`);
  if (repeats.every((times) => times === 1)) return x;
  const groups = x.sizes.map((size, axis) => (repeats[axis] === 1 ? [size] : [repeats[axis], size]));
  const loops = groups.map((_, axis) => groups.slice(0, axis + 1).flat().length - 1);
  const copies = compute(code, x.type, groups.flat(), [[x, loops]], (_, element) => element);
  return reshape(
    copies,
    groups.map((sizes) => code.mul(...sizes)),
  );
}

export const PADDINGS: Operators = { CenterCropPad: centerCropPad, Pad: padOf, Tile: tile };
