// Generated programs of any length, for the scaling benchmark.

const tensor = (shape) => `tensor<${shape.join('x')}xf32>`;
const mapOf = (rank, dims) =>
  `affine_map<(${Array.from({ length: rank }, (_, dim) => `d${dim}`)}) -> (${dims.map((dim) => `d${dim}`)})>`;

/** Writes one function, op by op. A value is its name and its shape. */
class Graph {
  lines = ['%zero = arith.constant 0.0 : f32', '%c0 = arith.constant 0 : index'];
  seed = 1;

  constructor(shape) {
    this.input = { name: '%x', shape };
    this.latest = this.input;
  }

  add(shape, text) {
    const name = `%v${this.lines.length}`;
    this.lines.push(`${name} = ${text}`);
    return { name, shape };
  }

  random() {
    this.seed = (this.seed * 48271) % 2147483647;
    return this.seed / 2147483647 - 0.5;
  }

  weights(shape) {
    const count = shape.reduce((a, b) => a * b);
    const data = Float32Array.from({ length: count }, () => this.random() * Math.sqrt(shape.at(-1) / count));
    return this.add(shape, `arith.constant dense<"0x${Buffer.from(data.buffer).toString('hex')}"> : ${tensor(shape)}`);
  }

  empty(shape) {
    const rows = () => this.add([], `tensor.dim ${this.latest.name}, %c0 : ${tensor(this.latest.shape)}`).name;
    return this.add(shape, `tensor.empty(${shape[0] === '?' ? rows() : ''}) : ${tensor(shape)}`);
  }

  zeros(shape) {
    return this.structured('linalg.fill', [], this.empty(shape), 'ins(%zero : f32)');
  }

  structured(op, inputs, { name, shape }, ins = Graph.ins(inputs), body = '') {
    return this.add(shape, `${op} ${ins} outs(${name} : ${tensor(shape)}) ${body} -> ${tensor(shape)}`);
  }

  static ins(inputs) {
    return `ins(${inputs.map(({ name }) => name)} : ${inputs.map(({ shape }) => tensor(shape))})`;
  }

  /** `dims` has the loops of each input and of the output. The body takes %a, %b... and %out, and defines %r. */
  generic(inputs, init, dims, body) {
    const loops = dims[0].map((_, loop) => (dims.at(-1).includes(loop) ? '"parallel"' : '"reduction"'));
    const attrs = `{indexing_maps = [${dims.map((own) => mapOf(loops.length, own))}], iterator_types = [${loops}]}`;
    const args = [...inputs.map((_, i) => `%${'abc'[i]}: f32`), '%out: f32'];
    const region = `{ ^bb0(${args}):\n${body.map((line) => `${line} : f32`).join('\n')}\nlinalg.yield %r : f32 }`;
    return this.structured(`linalg.generic ${attrs}`, inputs, init, Graph.ins(inputs), region);
  }

  /** `along` has the loops of a second operand that is broadcast. */
  binary(op, a, b, along = [...b.shape.keys()]) {
    const all = [...a.shape.keys()];
    return this.generic([a, b], this.empty(a.shape), [all, along, all], [`%r = ${op} %a, %b`]);
  }

  unary(text, a) {
    const all = [...a.shape.keys()];
    return this.generic([a], this.empty(a.shape), [all, all], [`%r = ${text}`]);
  }

  matmul(a, b, op = 'linalg.matmul') {
    return this.structured(op, [a, b], this.zeros(a.shape.with(-1, b.shape.at(-1))));
  }

  dense(a, width) {
    return this.binary('arith.addf', this.matmul(a, this.weights([a.shape[1], width])), this.weights([width]), [1]);
  }

  transpose(a, order) {
    const shape = order.map((dim) => a.shape[dim]);
    const outs = `outs(${this.empty(shape).name} : ${tensor(shape)})`;
    return this.add(shape, `linalg.transpose ${Graph.ins([a])} ${outs} permutation = [${order}]`);
  }

  normalize(a) {
    const body = ['%s = arith.mulf %a, %a', '%r = arith.addf %s, %out'];
    const sums = this.generic([a], this.zeros([a.shape[0]]), [[0, 1], [0]], body);
    const scaled = this.binary('arith.mulf', a, this.unary('math.rsqrt %a', sums), [0]);
    return this.binary('arith.mulf', scaled, this.weights([a.shape[1]]), [1]);
  }

  attend(x, heads) {
    const [tokens, width] = x.shape;
    const split = [tokens, heads, width / heads];
    const project = (order) => {
      const { name } = this.dense(x, width);
      const text = `${name} [[0], [1, 2]] output_shape [${split}] : ${tensor(x.shape)} into ${tensor(split)}`;
      return this.transpose(this.add(split, `tensor.expand_shape ${text}`), order);
    };
    const scores = this.matmul(project([1, 0, 2]), project([1, 2, 0]), 'linalg.batch_matmul');
    const shares = this.structured('linalg.softmax dimension(2)', [scores], this.empty(scores.shape));
    const { name } = this.transpose(this.matmul(shares, project([1, 0, 2]), 'linalg.batch_matmul'), [1, 0, 2]);
    const text = `tensor.collapse_shape ${name} [[0], [1, 2]] : ${tensor(split)} into ${tensor(x.shape)}`;
    return this.dense(this.add(x.shape, text), width);
  }

  convolve(x) {
    const [batch, height, width, channels] = x.shape;
    const shape = [batch, height + 2, width + 2, channels];
    const region = '{ ^bb0(%n: index, %h: index, %w: index, %c: index): tensor.yield %zero : f32 }';
    const types = `${tensor(x.shape)} to ${tensor(shape)}`;
    const padded = this.add(shape, `tensor.pad ${x.name} low[0, 1, 1, 0] high[0, 1, 1, 0] ${region} : ${types}`);
    const filter = this.weights([3, 3, channels, channels]);
    const sums = this.structured('linalg.conv_2d_nhwc_hwcf', [padded, filter], this.zeros(x.shape));
    return this.binary('arith.addf', sums, this.weights([channels]), [3]);
  }

  /** Adds layers until there are this many ops, and gives the function's text. */
  stack(ops, layer) {
    while (this.lines.length < ops) this.latest = layer(this.latest);
    const x = this.latest;
    const [from, to] = [this.input, x].map(({ shape }) => tensor(shape));
    return `func.func @main(%x: ${from}) -> ${to} {\n${this.lines.join('\n')}\nreturn ${x.name} : ${to}\n}`;
  }
}

export function transformer(ops, width = 128) {
  const g = new Graph([64, width]);
  return g.stack(ops, (x) => {
    const mixed = g.binary('arith.addf', x, g.attend(g.normalize(x), 4));
    const hidden = g.unary('math.tanh %a', g.dense(g.normalize(mixed), 2 * width));
    return g.binary('arith.addf', mixed, g.dense(hidden, width));
  });
}

export function residual(ops) {
  const g = new Graph([1, 28, 28, 32]);
  const rectify = (x) => g.unary('arith.maximumf %a, %zero', x);
  return g.stack(ops, (x) => rectify(g.binary('arith.addf', x, g.convolve(rectify(g.convolve(x))))));
}

/** Each elementwise op takes the one before it, and the input. */
export function chain(ops) {
  const g = new Graph([64, 64]);
  return g.stack(ops, (x) => g.binary('arith.mulf', g.binary('arith.addf', x, g.input), g.input));
}

/** Each elementwise op has two users. */
export function ladder(ops) {
  const g = new Graph([64, 64]);
  return g.stack(ops, (x) => g.binary('arith.addf', g.unary('math.absf %a', x), g.unary('arith.negf %a', x)));
}

/** Each layer asks the one before it how many rows there are. */
export function dynamic(ops) {
  const g = new Graph(['?', 32]);
  return g.stack(ops, (x) => g.binary('arith.addf', x, g.unary('math.tanh %a', g.dense(g.normalize(x), 32))));
}

const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

/** Each load needs a check of its own. */
export const loads = (ops) => `func.func @main(%table: memref<?xindex>, %i0: index) -> index {
${repeat(ops, (i) => `%i${i + 1} = memref.load %table[%i${i}] : memref<?xindex>`)}
return %i${ops} : index
}`;

export function calls(ops) {
  const count = Math.ceil(ops / 3);
  const link = (i) => `func.func ${i === 0 ? '' : 'private '}@f${i}(%x: f32) -> f32 {
    %y = math.sin %x : f32
    %z = call @f${i + 1}(%y) : (f32) -> f32
    return %z : f32
  }`;
  return `${repeat(count, link)}\nfunc.func private @f${count}(f32) -> f32`;
}

/** Each loop reads what the one before it wrote. */
export function loops(ops) {
  const count = Math.ceil(ops / 6);
  const loop = (i) => `%m${i + 1} = memref.alloc() : memref<64xf32>
  affine.for %i = 0 to 64 {
    %x = affine.load %m${i}[%i] : memref<64xf32>
    %y = math.sin %x : f32
    affine.store %y, %m${i + 1}[%i] : memref<64xf32>
  }`;
  return `func.func @main(%m0: memref<64xf32>) -> memref<64xf32> {\n${repeat(count, loop)}\nreturn %m${count} : memref<64xf32>\n}`;
}

/** Each op on tensors takes the one before it, and the same input. */
export const arithmetic = (ops) => `func.func @main(%v0: tensor<4096xf32>, %w: tensor<4096xf32>) -> tensor<4096xf32> {
${repeat(ops, (i) => `%v${i + 1} = arith.${i % 2 ? 'addf' : 'mulf'} %v${i}, %w : tensor<4096xf32>`)}
return %v${ops} : tensor<4096xf32>
}`;
