/** Generated networks give at -O3 what they give as written. Their numbers are small and whole, so the results are exact. */
import { expect, test } from 'vitest';
import { product, range } from '../../api/index.ts';
import { compile, hostTarget } from '../../api/jit.ts';
import { changeTarget } from '../../api/passes.ts';
import { Random } from '../../runtime/checking/random.ts';
import { floats, imported, ints, node, runNode, tensor } from '../frontends/onnx/models.ts';

interface Flow {
  name: string;
  dims: number[];
}

class Network {
  readonly nodes = [];
  readonly initializers = {};
  readonly feeds = {};
  readonly flows: Flow[] = [];

  constructor(private readonly random: Random) {}

  below = (bound: number) => this.random.below(bound);
  pick = (items) => this.random.oneOf(items);
  numbers = (dims: number[]) =>
    floats(
      range(product(dims)).map(() => this.below(3) - 1),
      dims,
    );

  constant(tensor) {
    const name = `w${Object.keys(this.initializers).length}`;
    this.initializers[name] = tensor;
    return name;
  }

  input(dims: number[]): Flow {
    const name = `x${Object.keys(this.feeds).length}`;
    this.feeds[name] = this.numbers(dims);
    return { name, dims };
  }

  weights = (dims: number[]) => (this.below(8) === 0 ? this.input(dims).name : this.constant(this.numbers(dims)));

  add(operator: string, inputs: string[], dims: number[], attributes = {}): Flow {
    const flow = { name: `v${this.nodes.length}`, dims };
    this.nodes.push(node(operator, inputs, flow.name, attributes));
    return flow;
  }

  /** Keeps the numbers small. */
  clipped = ({ name, dims }: Flow) => this.add('Clip', [name, ...[-3, 4].map((x) => this.constant(floats(x)))], dims);
  reshaped = ({ name }: Flow, dims: number[]) => this.add('Reshape', [name, this.constant(ints(dims))], dims);
  transposed = ({ name, dims }: Flow, perm: number[]) =>
    this.add(
      'Transpose',
      [name],
      perm.map((dim) => dims[dim]),
      { perm },
    );

  window([n, , ...image]: number[], channels: number) {
    const pads = range(4).fill(this.below(2));
    const size = Math.min(this.pick([1, 1, 2, 3, 3]), ...image);
    if (size === 1) pads.fill(0);
    const stride = this.pick([1, 1, 2]);
    const dims = [n, channels, ...image.map((length) => Math.floor((length + 2 * pads[0] - size) / stride) + 1)];
    return { size, dims, attributes: { pads, strides: [stride, stride], kernel_shape: [size, size] } };
  }

  divisorOf = (size: number) => this.pick(range(1, size + 1).filter((divisor) => size % divisor === 0));

  /** An earlier flow that agrees with `dims` wherever they are not -1, or else a new input. */
  partner(dims: number[]): Flow {
    const fitting = this.flows.filter((flow) => flow.dims.every((size, dim) => [size, -1].includes(dims[dim])));
    return fitting.length > 0 && this.below(6) > 0
      ? this.pick(fitting)
      : this.input(dims.map((size) => Math.abs(size)));
  }
}

function convolve(net: Network, x: Flow) {
  const group = net.pick([1, 1, x.dims[1], net.divisorOf(x.dims[1])]);
  const filters = group * (group > 4 ? 1 : net.pick([3, 8, 9, 16, 24, 70]));
  const { size, dims, attributes } = net.window(x.dims, filters);
  const inputs = [
    x.name,
    net.weights([filters, x.dims[1] / group, size, size]),
    net.below(2) ? net.weights([filters]) : '',
  ];
  return net.clipped(net.add('Conv', inputs, dims, { ...attributes, group }));
}

/** Each makes an image of another. */
const LAYERS: ((net: Network, x: Flow) => Flow)[] = [
  convolve,
  convolve,
  convolve,
  (net, x) => {
    const { dims, attributes } = net.window(x.dims, x.dims[1]);
    return net.add('MaxPool', [x.name], dims, attributes);
  },
  (net, x) => net.add('Relu', [x.name], x.dims),
  (net, x) => net.clipped(net.add(net.pick(['Add', 'Mul', 'Sub']), [x.name, net.partner(x.dims).name], x.dims)),
  (net, x) => net.clipped(net.add('Add', [net.weights(x.dims.map((size) => net.pick([1, size]))), x.name], x.dims)),
  (net, x) => {
    const axis = net.pick([1, 1, 2, 3]);
    const parts = [x, ...range(1 + net.below(2)).map(() => net.partner(x.dims.with(axis, -1)))];
    const dims = x.dims.with(
      axis,
      parts.reduce((sum, part) => sum + part.dims[axis], 0),
    );
    const names = parts.map(({ name }) => name);
    return net.add('Concat', net.below(2) ? names : names.reverse(), dims, { axis });
  },
  (net, x) => {
    const pads = range(8).map((i) => (i % 4 === 0 ? 0 : net.pick([0, 0, 1, 2])));
    const dims = x.dims.map((size, dim) => size + pads[dim] + pads[dim + 4]);
    return net.add('Pad', [x.name, net.constant(ints(pads)), net.constant(floats(2))], dims);
  },
  (net, x) => {
    const axis = 1 + net.below(3);
    const start = net.below(Math.ceil(x.dims[axis] / 2));
    const lists = [start, x.dims[axis], axis].map((number) => net.constant(ints([number])));
    return net.add('Slice', [x.name, ...lists], x.dims.with(axis, x.dims[axis] - start));
  },
  (net, x) => {
    const [[n, channels, ...image], groups] = [x.dims, net.divisorOf(x.dims[1])];
    return net.reshaped(
      net.transposed(net.reshaped(x, [n, groups, channels / groups, ...image]), [0, 2, 1, 3, 4]),
      x.dims,
    );
  },
  (net, x) =>
    net.transposed(
      x,
      net.pick([
        [0, 2, 1, 3],
        [0, 1, 3, 2],
        [0, 2, 3, 1],
        [0, 3, 1, 2],
      ]),
    ),
  (net, x) => {
    const [n, channels, height, width] = x.dims;
    const rows = net.divisorOf(channels * height);
    return net.reshaped(x, [n, (channels * height) / rows, rows, width]);
  },
  (net, x) => {
    const [n, channels, height, width] = x.dims;
    const scales = net.constant(floats([1, 1, 2, 2]));
    const attributes = { mode: 'nearest', coordinate_transformation_mode: 'asymmetric', nearest_mode: 'floor' };
    return net.add('Resize', [x.name, '', scales], [n, channels, 2 * height, 2 * width], attributes);
  },
  (net, x) => {
    const [[n, channels, height, width], filters] = [x.dims, net.pick([1, 8, 20])];
    const inputs = [x.name, net.weights([channels, filters, 2, 2])];
    return net.clipped(net.add('ConvTranspose', inputs, [n, filters, 2 * height, 2 * width], { strides: [2, 2] }));
  },
  (net, x) => {
    const axes = net.pick([[1], [3], [2, 3]]);
    const kept = x.dims.map((size, dim) => (axes.includes(dim) ? 1 : size));
    const total = net.add(net.pick(['ReduceSum', 'ReduceMax']), [x.name, net.constant(ints(axes))], kept);
    return net.clipped(net.add('Sub', [x.name, net.clipped(total).name], x.dims));
  },
  (net, x) => {
    const columns = net.pick([5, 16, 40]);
    const other = net.below(2) ? net.weights([x.dims[3], columns]) : undefined;
    if (other) return net.clipped(net.add('MatMul', [x.name, other], x.dims.with(3, columns)));
    const keys = net.transposed(net.partner(x.dims), [0, 1, 3, 2]);
    return net.clipped(net.add('MatMul', [x.name, keys.name], x.dims.with(3, x.dims[2])));
  },
];

const MOST_ELEMENTS = 40_000;

function generate(seed: number) {
  const net = new Network(new Random(seed));
  net.flows.push(net.input([net.pick([1, 1, 2]), net.pick([3, 8, 20]), 1 + net.below(14), 1 + net.below(14)]));
  for (let layers = 3 + net.below(7); layers > 0; layers--) {
    const flow = net.pick(LAYERS)(net, net.below(4) ? net.flows.at(-1) : net.pick(net.flows));
    if (product(flow.dims) <= MOST_ELEMENTS) net.flows.push(flow);
  }
  const outputs = [net.flows.at(-1), ...net.flows.slice(1, -1).filter(() => net.below(6) === 0)];
  return { net, outputs: outputs.map(({ name }) => name) };
}

const [first, count] = (process.env.TERRACE_GRAPH_SEEDS ?? '0,16').split(',').map(Number);

test.each(range(first, first + count))('network %i keeps its result', (seed) => {
  const { net, outputs } = generate(seed);
  const { nodes, initializers, feeds } = net;
  const { module } = imported({ nodes, initializers, outputs }, feeds, { dynamic: seed % 5 === 4 && ['x0'] });
  // Small caches make small networks take the paths of large ones.
  const target =
    seed % 2
      ? hostTarget()
      : changeTarget(hostTarget(), (draft) => Object.assign(draft, { l1Bytes: 2048, l2Bytes: 16384 }));
  const args = Object.values(feeds).map(({ dims, values }) => ({ shape: dims, data: Float32Array.from(values) }));
  const [wanted, got] = [{ optLevel: 1 }, { target, threads: 1 + (seed % 3) }].map((options) => {
    const program = compile(module, options);
    const results = [program.function('main')(...args)].flat();
    program.dispose();
    return results.map(({ shape, data }) => `${shape}: ${data}`);
  });
  expect(got.map((text, i) => text === wanted[i])).not.toContain(false);
});

test.each([
  { tokens: 300, dynamic: false },
  { tokens: 131, dynamic: true },
])('attention by blocks keeps its result: %o', ({ tokens, dynamic }) => {
  const net = new Network(new Random(tokens));
  const [queries, keys, values] = range(3).map(() => net.transposed(net.input([1, tokens, 3, 8]), [0, 2, 1, 3]));
  const square = [1, 3, tokens, tokens];
  const scores = net.add('MatMul', [queries.name, net.transposed(keys, [0, 1, 3, 2]).name], square);
  const masked = net.add('Add', [scores.name, net.input([tokens, tokens]).name], square);
  const mixed = net.add('MatMul', [net.add('Softmax', [masked.name], square).name, values.name], values.dims);
  const { module } = imported({ nodes: net.nodes, outputs: [mixed.name] }, net.feeds, { dynamic });
  const args = Object.values(net.feeds).map(({ dims, values }) => ({ shape: dims, data: Float32Array.from(values) }));
  const [wanted, got] = [{ optLevel: 1 }, { threads: 2 }].map((options) =>
    compile(module, options).function('main')(...args),
  );
  expect(Math.max(...got.data.map((x, i) => Math.abs(x - wanted.data[i])))).toBeLessThan(1e-5);
});

test('the parts of a concatenation must agree in their other sizes', () => {
  const [part, whole] = ['tensor<2x?xf32>', 'tensor<4x?xf32>'];
  const concat = `%r = tensor.concat dim(0) %a, %b : (${part}, ${part}) -> ${whole}`;
  const program = compile(`
    func.func @surely(%a: ${part}, %b: ${part}) -> ${whole} {
      ${concat}
      return %r : ${whole}
    }
    func.func @maybe(%a: ${part}, %b: ${part}) -> ${whole} {
      cf.br ^later
    ^later:
      ${concat}
      return %r : ${whole}
    }`);
  const [wide, narrow] = [10, 6].map((count) => new Float32Array(count));
  expect(() => program.function('surely')(wide, narrow)).toThrow("'tensor.concat' needs equal sizes");
  expect(() => program.function('maybe')(wide, narrow)).toThrow('the inputs differ in size 1');
  expect(program.function('maybe')(wide, wide).shape).toEqual([4, 5]);
});

test('a convolution of bytes pads with its zero point, and takes that out again', () => {
  const bytes = (type: string, dims: number[], least: number) =>
    tensor(
      type,
      range(product(dims)).map((i) => least + ((i * i * 37) % 256)),
      dims,
    );
  const inputs = [bytes('uint8', [1, 16, 4, 5], 0), bytes('int8', [17, 16, 3, 3], -128), tensor('uint8', 99)];
  // A zero point for the weights that is not constant takes the way through 16 bits.
  const [wanted] = runNode(
    'ConvInteger',
    [...inputs, tensor('int8', 0)],
    { pads: [1, 0, 1, 2] },
    { engines: ['native'] },
  );
  expect(runNode('ConvInteger', inputs, { pads: [1, 0, 1, 2] })).toEqual([wanted]);
});
