/** Operators that only move elements. */
import {
  addSizes,
  applyPermutation,
  ceilDiv,
  counted,
  DYNAMIC,
  i32,
  intArrayProp,
  invertPermutation,
  isDynamic,
  isPermutation,
  linearize,
  mulSizes,
  product,
  ResultShapes,
  range,
  type Value,
  variadic,
} from '../../ir/index.ts';
import { Dim } from '../tensor/index.ts';
import { axis } from './attributes.ts';
import { defineOperator } from './operator.ts';
import {
  agreedShape,
  checkAtLeast,
  checkAxis,
  checkSame,
  checkSameElements,
  declaredShape,
  ifKnown,
  type Known,
  object,
  type Shape,
  shapeOfType,
  sizesOf,
  spellShape,
  type Tensor,
  unknownShape,
} from './shapes.ts';
import { anyShape, singleton, storedType, tensor, tensorWithAxes } from './types.ts';
import { checkGoesWith } from './zero-points.ts';

const withAxes = tensorWithAxes();
const results = { output: withAxes };
const check = (op: { input1: Tensor; output: Tensor }): void => checkSameElements(op.input1, op.output);

/** The input's shape and a list that has `count` entries for each dimension, both with DYNAMIC for what is not known. */
function perDimension(known: Known, input: Value, name: string, list: Value, count = 1): [Shape, Shape] {
  const [length] = sizesOf(known, list, 1);
  const shape = sizesOf(known, input, ceilDiv(length, count));
  if (length !== shape.length * count)
    object(`needs ${shape.length * count} numbers in '${name}' for the shape ${spellShape(shape)}, but has ${length}`);
  return [shape, known.entriesOf(list) ?? unknownShape(length)];
}

/** MLIR writes -1 for an entry that is not known yet. */
function atLeastOrOpen(least: number, what: string, entries: Shape): Shape {
  const opened = entries.map((entry) => (entry === -1 ? DYNAMIC : entry));
  checkAtLeast(
    least,
    what,
    opened.filter((entry) => !isDynamic(entry)),
  );
  return opened;
}

export const Concat = defineOperator('concat', {
  summary: 'Joins tensors end to end along an axis.',
  operands: { input1: variadic(withAxes) },
  results,
  props: { axis },
  shape({ input1, axis }, known) {
    if (input1.length === 0) object('needs at least one input');
    const shapes = input1.map((input) => known.shapeOf(input));
    for (const shape of shapes) checkAxis(axis, shape);
    const length = shapes.map((shape) => shape?.[axis] ?? DYNAMIC).reduce(addSizes);
    return agreedShape(...shapes.map((shape) => shape?.with(axis, DYNAMIC)))?.with(axis, length);
  },
  check: (op) => checkSameElements(...op.input1, op.output),
  compute({ input1, axis }, run) {
    const sources = input1
      .map((input) => run.grid(input))
      .flatMap((grid) => range(grid.shape[axis]).map((i) => ({ grid, i })));
    return (at) => sources[at[axis]].grid.at(at.with(axis, sources[at[axis]].i));
  },
});

export const Pad = defineOperator('pad', {
  summary: 'Surrounds a tensor with a constant. The padding lists what goes before and after each dimension.',
  operands: { input1: withAxes, padding: anyShape, pad_const: singleton() },
  results,
  shape(op, known) {
    const [shape, entries] = perDimension(known, op.input1, 'padding', op.padding, 2);
    const padding = atLeastOrOpen(0, 'padding', entries);
    return shape.map((size, dim) => addSizes(size, addSizes(padding[2 * dim], padding[2 * dim + 1])));
  },
  check(op) {
    check(op);
    checkGoesWith('pad_const', op.padConst, op.input1);
  },
  compute(op, run) {
    const [input, padding, filler] = [run.grid(op.input1), run.entriesOf(op.padding), run.grid(op.padConst).at([0])];
    return (at) => {
      const source = at.map((i, dim) => i - padding[2 * dim]);
      return source.every((i, dim) => i >= 0 && i < input.shape[dim]) ? input.at(source) : filler;
    };
  },
});

function reshaped({ input1, shape }: { input1: Value; shape: Value }, known: Known): Shape {
  const entries = known.entriesOf(shape);
  if (!entries) return unknownShape(sizesOf(known, shape, 1)[0]);
  const sizes = atLeastOrOpen(1, 'sizes', entries);
  const open = sizes.filter(isDynamic).length;
  if (open > 1) object(`can work out only one size of [${entries.join(', ')}]`);
  const count = known.shapeOf(input1)?.reduce(mulSizes, 1) ?? DYNAMIC;
  const rest = ifKnown([count], () => count / product(sizes.filter((size) => !isDynamic(size))));
  if (!isDynamic(rest) && (open === 0 ? rest !== 1 : !Number.isInteger(rest)))
    object(`cannot give ${counted(count, 'element')} the shape [${entries.join(', ')}]`);
  return sizes.map((size) => (isDynamic(size) ? rest : size));
}

export const Reshape = defineOperator('reshape', {
  summary: 'The same elements in another shape. One size may be -1, for what the others leave.',
  operands: { input1: tensor, shape: anyShape },
  results: { output: tensor },
  shape: reshaped,
  check,
  compute(op, run) {
    const [{ data }, shape] = [run.grid(op.input1), reshaped(op, run)];
    return (at) => data[linearize(at, shape)];
  },
});

export const Reverse = defineOperator('reverse', {
  summary: 'Reverses the order along an axis.',
  operands: { input1: withAxes },
  results,
  props: { axis },
  shape(op, known) {
    const shape = known.shapeOf(op.input1);
    checkAxis(op.axis, shape ?? declaredShape(op));
    return shape;
  },
  check,
  compute({ input1, axis }, run) {
    const input = run.grid(input1);
    return (at) => input.at(at.with(axis, input.shape[axis] - 1 - at[axis]));
  },
});

export const Slice = defineOperator('slice', {
  summary: 'A box out of a tensor. A size of -1 reaches to the end.',
  operands: { input1: withAxes, start: anyShape, size: anyShape },
  results,
  shape(op, known) {
    const starts = atLeastOrOpen(0, 'starts', perDimension(known, op.input1, 'start', op.start)[1]);
    const [shape, sizes] = perDimension(known, op.input1, 'size', op.size);
    atLeastOrOpen(1, 'sizes', sizes);
    return sizes.map((size, dim) => {
      const room = ifKnown([shape[dim], starts[dim]], (whole, start) => whole - start);
      if (!isDynamic(room) && Math.max(size, 1) > room)
        object(`reaches past the end of dimension ${dim} of ${spellShape(shape)}`);
      return size === -1 ? room : size;
    });
  },
  check,
  compute(op, run) {
    const [input, starts] = [run.grid(op.input1), run.entriesOf(op.start)];
    return (at) => input.at(at.map((i, dim) => i + starts[dim]));
  },
});

export const Tile = defineOperator('tile', {
  summary: 'Repeats a tensor along each dimension.',
  operands: { input1: withAxes, multiples: anyShape },
  results,
  shape(op, known) {
    const [shape, multiples] = perDimension(known, op.input1, 'multiples', op.multiples);
    return atLeastOrOpen(1, 'multiples', multiples).map((multiple, dim) => mulSizes(shape[dim], multiple));
  },
  check,
  compute(op, run) {
    const input = run.grid(op.input1);
    return (at) => input.at(at.map((i, dim) => i % input.shape[dim]));
  },
});

export const Transpose = defineOperator('transpose', {
  summary: 'Reorders dimensions: dimension i of the result is dimension `perms[i]` of the input.',
  operands: { input1: withAxes },
  results,
  props: { perms: intArrayProp(i32) },
  shape({ input1, perms }, known) {
    const shape = sizesOf(known, input1, perms.length);
    if (perms.length !== shape.length || !isPermutation(perms))
      object(`needs a permutation of the dimensions of ${spellShape(shape)}, but has [${perms.join(', ')}]`);
    return applyPermutation(shape, perms);
  },
  check,
  compute(op, run) {
    const [input, inverse] = [run.grid(op.input1), invertPermutation(op.perms)];
    return (at) => input.at(applyPermutation(at, inverse));
  },
});

ResultShapes.implement(Transpose, ({ input1, perms, output }) => ({
  sizesOf: (builder) =>
    perms.map((source, dim) => {
      const size = shapeOfType(output.type)?.[dim] ?? DYNAMIC;
      return isDynamic(size) ? builder.fold(Dim, { source: input1, index: builder.index(source) }) : size;
    }),
}));

export const Identity = defineOperator('identity', {
  summary: 'Its input.',
  operands: { input1: tensor },
  results: { output: tensor },
  shape: (op, known) => known.shapeOf(op.input1),
  check: (op) => checkSame('its input and result', storedType(op.input1), storedType(op.output)),
  compute: (op, run) => (at) => run.grid(op.input1).at(at),
});
