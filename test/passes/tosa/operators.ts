/** A generator of short chains of TOSA ops, whose results the specification decides. */
import { product, range } from '../../../ir/index.ts';
import { Graph, QI8, QU8, stored } from './graph.ts';

const INTEGERS = ['i8', 'i16', 'i32'];
const NUMBERS = ['f32', 'f32', ...INTEGERS];
const ANY = [...NUMBERS, 'i1', 'ui8', QI8, QU8];
const NETWORK = ['f32', 'f32', 'i8', QI8, QU8];
const WITH_AXES = [1, 2, 3, 4];

const operator = (name, elements, build, ranks = [0, 1, 2, 3]) => ({ name, elements, ranks, build });
const array = (values) => `array<i64: ${values.join(', ')}>`;
const inexact = (g, result) => Object.assign(g, { isInexact: true }) && result;
const departs = (g, reason) => Object.assign(g, { mlirDeparts: reason });

/** An operand that broadcasts with `x`, and the shape of both together. */
function partner(g, x, element = x.element, number?) {
  const shape = x.shape.map((size) => (size === 1 ? g.between(1, 3) : g.oneIn(3) ? 1 : size));
  return [g.input(shape, element, number), shape.map((size, dim) => Math.max(size, x.shape[dim]))];
}

const unary = (name, elements) => operator(name, elements, (g, x) => g.op(name, [x]));
const smooth = (name) => operator(name, ['f32'], (g, x) => inexact(g, g.op(name, [x])));
const binary = (name, elements, { attributes = () => '', number, element } = {}) =>
  operator(name, elements, (g, x) => {
    const [y, shape] = partner(g, x, x.element, number && (() => number(g, x)));
    return g.op(name, number || g.oneIn(2) ? [x, y] : [y, x], attributes(g), shape, element);
  });
const shiftAmount = (g, x) => g.below(Number(x.element.slice(1)));
const nanMode = (g) => `nan_mode = ${g.oneOf(['PROPAGATE', 'IGNORE'])}`;

/** `x` with some NaNs and infinities. */
function withSpecials(g, x) {
  if (x.element !== 'f32' || g.oneIn(3)) return x;
  departs(g, 'it starts from the largest finite number, and pads with it');
  const specials = [0, 0, Number.NaN, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  return g.op('add', [x, g.input(x.shape, 'f32', () => g.oneOf(specials))]);
}

const reduction = (name, elements, attributes?) =>
  operator(
    name,
    elements,
    (g, x) => {
      const axis = g.below(x.shape.length);
      const given = [`axis = ${axis} : i32`, ...(attributes ? [attributes(g)] : [])];
      const shape = name === 'argmax' ? x.shape.toSpliced(axis, 1) : x.shape.with(axis, 1);
      const result = g.op(
        name,
        [attributes ? withSpecials(g, x) : x],
        given,
        shape,
        name === 'argmax' ? 'i32' : x.element,
      );
      return x.element === 'f32' && name !== 'argmax' ? inexact(g, result) : result;
    },
    WITH_AXES,
  );

/** Windows that cover the padded axes of `x` exactly. */
function windows(g, x, isPooling) {
  const axes = x.shape.slice(1, -1).map((size) => {
    for (;;) {
      const [kernel, stride, dilation] = [g.between(1, 3), g.between(1, 3), isPooling ? 1 : g.between(1, 2)];
      const pad = [g.below(isPooling ? kernel : 3), g.below(isPooling ? kernel : 3)];
      const steps = (size + pad[0] + pad[1] - (kernel - 1) * dilation - 1) / stride;
      if (steps >= 0 && Number.isInteger(steps)) return { kernel, stride, dilation, pad, places: steps + 1 };
    }
  });
  const all = (key) => axes.flatMap((axis) => axis[key]);
  const keys = ['stride', 'pad', isPooling ? 'kernel' : 'dilation'];
  return { kernel: all('kernel'), places: all('places'), attributes: keys.map((key) => `${key} = ${array(all(key))}`) };
}

const accumulatorOf = (x) => (x.element === 'f32' ? 'f32' : 'i32');

function convolve(g, name, x, weights, filters, places, attributes) {
  const sum = accumulatorOf(x);
  const bias = g.oneIn(2) ? g.input([g.oneIn(4) ? 1 : filters], sum) : g.constant([filters], sum);
  const weight = g.oneIn(3) ? g.input(weights, x.element) : g.constant(weights, x.element);
  const operands = [x, weight, bias, g.zeroPoint(x.element), g.zeroPoint(x.element)];
  if (bias.type.includes('?') && bias.shape[0] !== filters) departs(g, 'it repeats no bias of dynamic size');
  return g.op(name, operands, [...attributes, `acc_type = ${sum}`], [x.shape[0], ...places, filters], sum);
}

const convolution = (name, rank) =>
  operator(
    name,
    NETWORK,
    (g, x) => {
      const { kernel, places, attributes } = windows(g, x, false);
      const [channels, count] = [x.shape.at(-1), g.between(1, 3)];
      return name.startsWith('depthwise')
        ? convolve(g, name, x, [...kernel, channels, count], channels * count, places, attributes)
        : convolve(g, name, x, [count, ...kernel, channels], count, places, attributes);
    },
    [rank],
  );

function transposedConvolution(g, x) {
  const [filters, kernel, stride] = [g.between(1, 3), ...[4, 3].map((most) => range(2).map(() => g.between(1, most)))];
  const pad = kernel.flatMap((length) => range(2).map(() => g.between(Math.ceil((1 - length) / 2), 2)));
  const places = kernel.map((length, i) => (x.shape[i + 1] - 1) * stride[i] + length + pad[2 * i] + pad[2 * i + 1]);
  const attributes = [`out_pad = ${array(pad)}`, `stride = ${array(stride)}`];
  return convolve(g, 'transpose_conv2d', x, [filters, ...kernel, x.shape[3]], filters, places, attributes);
}

function pool(g, name, x) {
  const { places, attributes } = windows(g, x, true);
  const shape = [x.shape[0], ...places, x.shape[3]];
  if (name === 'max_pool2d') return g.op(name, [withSpecials(g, x)], [...attributes, nanMode(g)], shape);
  const operands = [x, g.zeroPoint(x.element), g.zeroPoint(x.element)];
  return inexact(g, g.op(name, operands, [...attributes, `acc_type = ${accumulatorOf(x)}`], shape));
}

function rescale(g, x) {
  const [isPerChannel, isWide] = [x.shape.length > 0 && g.oneIn(2), !g.oneIn(3)];
  const element = g.oneOf(['i8', 'i8', 'i16', 'i32', QI8]);
  const isUnsigned = [x.element === 'i8' && element !== 'i32' && g.oneIn(3)];
  isUnsigned.push(!isUnsigned[0] && element === 'i8' && x.element !== 'i32' && g.oneIn(3));
  const [shape, bits] = [[isPerChannel ? x.shape.at(-1) : 1], isWide ? 30 : 14];
  const multiplier = g.parameter(shape, isWide ? 'i32' : 'i16', () => 2 ** bits + g.below(2 ** bits));
  const shift = g.parameter(shape, 'i8', () => bits + g.between(0, 8));
  if (!isPerChannel && `${multiplier.name}${shift.name}`.includes('%a'))
    departs(g, 'it takes one factor only as a constant');
  const attributes = [
    `scale32 = ${isWide}, rounding_mode = ${isWide && g.oneIn(2) ? 'DOUBLE' : 'SINGLE'}_ROUND`,
    `per_channel = ${isPerChannel}, input_unsigned = ${isUnsigned[0]}, output_unsigned = ${isUnsigned[1]}`,
  ];
  return g.op(
    'rescale',
    [x, multiplier, shift, g.zeroPoint(x.element), g.zeroPoint(element)],
    attributes,
    x.shape,
    element,
  );
}

function resize(g, x) {
  const axes = x.shape.slice(1, 3).map((size) => {
    for (;;) {
      const [n, d] = size === 1 ? [1, 1] : [g.between(1, 6), g.between(1, 4)];
      const [offset, border] = [g.between(-n, n), g.between(-n, n - 1)];
      const steps = ((size - 1) * n - offset + border) / d;
      if (steps >= 0 && Number.isInteger(steps)) return { scale: [n, d], offset, border, places: steps + 1 };
    }
  });
  const mode = g.oneOf(['NEAREST_NEIGHBOR', 'BILINEAR']);
  if (x.element !== 'f32' && axes.some(({ offset }) => offset < 0)) departs(g, 'it rounds places before the image up');
  const operands = [x, ...['scale', 'offset', 'border'].map((key) => g.shape(axes.flatMap((axis) => axis[key])))];
  const shape = [x.shape[0], axes[0].places, axes[1].places, x.shape[3]];
  return inexact(
    g,
    g.op('resize', operands, `mode = ${mode}`, shape, mode === 'BILINEAR' ? accumulatorOf(x) : x.element),
  );
}

function reshape(g, x) {
  const shape = [];
  for (let left = product(x.shape); left > 1 || g.oneIn(3); left /= shape.at(-1))
    shape.push(shape.length >= 3 ? left : g.oneOf(range(1, left + 1).filter((size) => left % size === 0)));
  return g.op(
    'reshape',
    [x, g.shape(shape.length > 0 && g.oneIn(2) ? shape.with(g.below(shape.length), -1) : shape)],
    '',
    shape,
  );
}

function fourier(g, name) {
  const shape = [g.between(1, 2), 2 ** g.below(3), 2 ** g.below(4)];
  const [re, im] = range(name === 'fft2d' ? 2 : 1).map(() => g.input(shape, 'f32'));
  const results = im
    ? g.ops(2, name, [re, im], `inverse = ${g.oneIn(2)}`, shape, 'f32')
    : g.ops(2, name, [re], '', shape.with(2, Math.floor(shape[2] / 2) + 1), 'f32');
  return inexact(g, g.oneOf(results));
}

const layout = (name, build) => operator(name, ANY, (g, x) => build(g, x, g.below(x.shape.length)), WITH_AXES);

export const OPERATORS = [
  ...['exp', 'log', 'rsqrt', 'reciprocal', 'sin', 'cos', 'erf', 'tanh', 'sigmoid'].map(smooth),
  ...['ceil', 'floor'].map((name) => unary(name, ['f32'])),
  unary('abs', ['f32', 'i32']),
  unary('bitwise_not', INTEGERS),
  unary('clz', ['i32']),
  unary('logical_not', ['i1']),
  unary('identity', ANY),
  ...['add', 'sub'].map((name) => binary(name, ['f32', 'i32'])),
  ...['and', 'or', 'xor'].flatMap((kind) => [binary(`bitwise_${kind}`, INTEGERS), binary(`logical_${kind}`, ['i1'])]),
  ...['equal', 'greater', 'greater_equal'].map((name) => binary(name, ['f32', 'i32'], { element: 'i1' })),
  ...['maximum', 'minimum'].map((name) => {
    const plain = binary(name, ['f32', 'i32'], { attributes: nanMode });
    return { ...plain, build: (g, x) => plain.build(g, withSpecials(g, x)) };
  }),
  ...['left', 'right'].map((side) => binary(`logical_${side}_shift`, ['i8', 'i16'], { number: shiftAmount })),
  binary('arithmetic_right_shift', INTEGERS, { number: shiftAmount, attributes: (g) => `round = ${g.oneIn(2)}` }),
  binary('intdiv', ['i32'], { number: (g) => g.number('i8') || 1 }),
  operator('pow', ['f32'], (g, x) => inexact(g, g.op('pow', [g.input(x.shape, 'f32', () => g.between(1, 8) / 4), x]))),
  operator('mul', NUMBERS, (g, x) => {
    const [y, shape] = partner(g, x);
    const shift = x.element === 'i32' ? g.parameter([1], 'i8', () => g.below(6)) : g.constant([1], 'i8', () => 0);
    return g.op('mul', [x, y, shift], '', shape, accumulatorOf(x));
  }),
  operator('negate', [...NUMBERS, QI8, QU8], (g, x) =>
    g.op('negate', [x, g.zeroPoint(x.element), g.zeroPoint(x.element)]),
  ),
  operator('select', ANY, (g, x) => {
    const [condition, shape] = partner(g, x, 'i1');
    return g.op('select', [condition, x, g.input(shape, x.element)], '', shape, x.element);
  }),
  operator('clamp', ['f32', 'i8', 'i16', 'ui8', QI8, QU8], (g, x) => {
    const bounds = [g.number(x.element), g.number(x.element)].sort((a, b) => a - b);
    const [low, high] = bounds.map((bound) => `${bound.toFixed(x.element === 'f32' ? 2 : 0)} : ${stored(x.element)}`);
    return g.op('clamp', [withSpecials(g, x)], `min_val = ${low}, max_val = ${high}, ${nanMode(g)}`);
  }),
  operator('cast', [...NUMBERS, 'i1', 'ui8'], (g, x) => {
    const [zero, element] = [g.constant([1], 'i8', () => 0), g.oneOf([...NUMBERS, 'i1', 'ui8'])];
    const factor = () => g.input(x.shape, 'f32', () => g.oneOf([1, 1, 2, 64, 2 ** 14, 2 ** 30]));
    return inexact(g, g.op('cast', [x.element === 'f32' ? g.op('mul', [x, factor(), zero]) : x], '', x.shape, element));
  }),
  operator('rescale', [...INTEGERS, QI8, QU8], rescale),
  operator('table', ['i8', 'i16'], (g, x) => {
    const entries = g.input([x.element === 'i8' ? 256 : 513], x.element, () => g.number(x.element) >> 1);
    return g.op('table', [x, entries], '', x.shape, x.element === 'i8' ? 'i8' : 'i32');
  }),
  ...['all', 'any'].map((kind) => reduction(`reduce_${kind}`, ['i1'])),
  ...['reduce_max', 'reduce_min', 'argmax'].map((name) => reduction(name, [...NUMBERS, QI8, QU8], nanMode)),
  reduction('reduce_sum', ['f32', 'i32']),
  reduction('reduce_product', ['f32']),
  convolution('conv2d', 4),
  convolution('conv3d', 5),
  convolution('depthwise_conv2d', 4),
  operator('transpose_conv2d', NETWORK, transposedConvolution, [4]),
  ...['max_pool2d', 'avg_pool2d'].map((name) => operator(name, [...NETWORK, 'i16'], (g, x) => pool(g, name, x), [4])),
  operator(
    'matmul',
    NETWORK,
    (g, x) => {
      const [[batch, rows, depth], columns] = [x.shape, g.between(1, 9)];
      const operands = [x, g.input([batch, depth, columns], x.element), g.zeroPoint(x.element), g.zeroPoint(x.element)];
      return g.op('matmul', operands, '', [batch, rows, columns], accumulatorOf(x));
    },
    [3],
  ),
  operator('resize', NETWORK, resize, [4]),
  ...['fft2d', 'rfft2d'].map((name) => operator(name, ['f32'], (g) => fourier(g, name), [0])),
  operator('reshape', ANY, reshape),
  layout('reverse', (g, x, axis) => g.op('reverse', [x], `axis = ${axis} : i32`)),
  layout('transpose', (g, x) => {
    const perms = g.shuffled(range(x.shape.length));
    return g.op(
      'transpose',
      [x],
      `perms = array<i32: ${perms}>`,
      perms.map((dim) => x.shape[dim]),
    );
  }),
  layout('concat', (g, x, axis) => {
    const parts = g.shuffled([
      x,
      ...range(g.below(3)).map(() => g.input(x.shape.with(axis, g.between(1, 3)), x.element)),
    ]);
    const length = parts.reduce((sum, { shape }) => sum + shape[axis], 0);
    return g.op('concat', parts, `axis = ${axis} : i32`, x.shape.with(axis, length));
  }),
  layout('pad', (g, x) => {
    const amounts = x.shape.flatMap(() => [g.below(3), g.below(2)]);
    const shape = x.shape.map((size, dim) => size + amounts[2 * dim] + amounts[2 * dim + 1]);
    return g.op('pad', [x, g.shape(amounts), g.parameter([1], x.element)], '', shape);
  }),
  layout('slice', (g, x) => {
    const start = x.shape.map((size) => g.below(size));
    const shape = x.shape.map((size, dim) => g.between(1, size - start[dim]));
    const sizes = shape.map((size, dim) => (start[dim] + size === x.shape[dim] && g.oneIn(3) ? -1 : size));
    return g.op('slice', [x, g.shape(start), g.shape(sizes)], '', shape);
  }),
  layout('tile', (g, x) => {
    const multiples = x.shape.map(() => g.between(1, 2));
    return g.op(
      'tile',
      [x, g.shape(multiples)],
      '',
      x.shape.map((size, dim) => size * multiples[dim]),
    );
  }),
  operator(
    'gather',
    ANY,
    (g, x) => {
      const indices = g.input([x.shape[0], g.between(1, 4)], 'i32', () => g.below(x.shape[1]));
      return g.op('gather', [x, indices], '', x.shape.with(1, indices.shape[1]));
    },
    [3],
  ),
  operator(
    'scatter',
    ANY,
    (g, x) => {
      const [batch, rows, count] = [...x.shape.slice(0, 2), g.between(1, x.shape[1])];
      const targets = range(batch).flatMap(() => g.shuffled(range(rows)).slice(0, count));
      const indices = g.input([batch, count], 'i32', () => targets.shift());
      return g.op('scatter', [x, indices, g.input(x.shape.with(1, count), x.element)]);
    },
    [3],
  ),
];

/** The seeds take turns over the first op. Up to two more follow it. */
export function generate(seed) {
  const g = new Graph(seed);
  const first = OPERATORS[seed % OPERATORS.length];
  const rank = g.oneOf(first.ranks);
  const shape = range(rank).map((dim) => g.between(1, dim === rank - 1 && g.oneIn(4) ? 19 : 4));
  let value = first.build(g, g.input(shape, g.oneOf(first.elements)));
  for (let more = g.below(3); more > 0 && !g.isInexact && product(value.shape) < 500; more--) {
    const { element, shape } = value;
    const fitting = OPERATORS.filter(
      ({ elements, ranks }) => elements.includes(element) && ranks.includes(shape.length),
    );
    if (fitting.length > 0) value = g.oneOf(fitting).build(g, value);
  }
  const name = `seed${seed}`;
  return { name, text: g.finish(name, value), args: g.args, mlirDeparts: g.mlirDeparts };
}
