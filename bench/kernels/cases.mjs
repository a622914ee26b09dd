// Each kernel as plain linalg with no schedule, and how its peer is called on the same arrays. The last array is the output.
const ROW_MAJOR = 101;
const transposeFlag = (isTransposed) => (isTransposed ? 112 : 111);

const typeOf = (shape, element, isDynamic) =>
  `memref<${shape.map((size) => `${isDynamic ? '?' : size}x`).join('')}${element}>`;

function kernel({ shapes, elements = shapes.map(() => 'f32'), isDynamic, body, peer }) {
  const types = shapes.map((shape, i) => typeOf(shape, elements[i], isDynamic));
  const operands = (from, to) => `${types.map((_, i) => `%a${i}`).slice(from, to)} : ${types.slice(from, to)}`;
  const zero = elements.at(-1).startsWith('f') ? '0.0' : '0';
  const clear = `%zero = arith.constant ${zero} : ${elements.at(-1)}\n linalg.fill ins(%zero : ${elements.at(-1)}) outs(${operands(-1)})`;
  const source = `func.func @kernel(${types.map((type, i) => `%a${i}: ${type}`)}) {\n ${body({ operands, clear, types })}\n return\n}`;
  return { shapes, elements, source, peer };
}

const maps = (loops, ...results) => `[${results.map((result) => `affine_map<(${loops}) -> (${result})>`)}]`;
const reduction =
  (op) =>
  ({ operands, clear }) =>
    `${clear}\n ${op} ins(${operands(0, 2)}) outs(${operands(-1)})`;

function matmul(m, n, k, { element = 'f32', transposeA, transposeB, isDynamic } = {}) {
  const shapes = [transposeA ? [k, m] : [m, k], transposeB ? [n, k] : [k, n], [m, n]];
  const indexing = maps('m, n, k', transposeA ? 'k, m' : 'm, k', transposeB ? 'n, k' : 'k, n', 'm, n');
  const peer = (c, [a, b, out]) =>
    c[element === 'f32' ? 'sgemm' : 'dgemm'](
      ROW_MAJOR,
      transposeFlag(transposeA),
      transposeFlag(transposeB),
      m,
      n,
      k,
      1,
      a,
      shapes[0][1],
      b,
      shapes[1][1],
      0,
      out,
      n,
    );
  return kernel({
    shapes,
    elements: shapes.map(() => element),
    isDynamic,
    body: reduction(`linalg.matmul indexing_maps = ${indexing}`),
    peer,
  });
}

function transpose(rows, columns) {
  return kernel({
    shapes: [
      [rows, columns],
      [columns, rows],
    ],
    body: ({ operands }) => `linalg.transpose ins(${operands(0, 1)}) outs(${operands(-1)}) permutation = [1, 0]`,
    peer: (c, [a, b]) => c.somatcopy(ROW_MAJOR, transposeFlag(true), rows, columns, 1, a, columns, b, rows),
  });
}

const elementwise = (loops, results, inputs, output, region) =>
  `linalg.generic {indexing_maps = ${maps(loops, ...results)}, iterator_types = [${loops.split(',').map(() => '"parallel"')}]} ins(${inputs}) outs(${output}) { ${region} }`;

export const CASES = {
  'matmul 1024': matmul(1024, 1024, 1024),
  'matmul 300x517x211': matmul(300, 517, 211),
  'matmul 150': matmul(150, 150, 150),
  'matmul 4x1024x1024': matmul(4, 1024, 1024),
  'matmul 512, dynamic': matmul(512, 512, 512, { isDynamic: true }),
  'matmul 512, A transposed': matmul(512, 512, 512, { transposeA: true }),
  'matmul 512, B transposed': matmul(512, 512, 512, { transposeB: true }),
  'matmul 512, f64': matmul(512, 512, 512, { element: 'f64' }),
  'matmul 256, i8 (C)': kernel({
    shapes: [
      [256, 256],
      [256, 256],
      [256, 256],
    ],
    elements: ['i8', 'i8', 'i32'],
    body: reduction('linalg.matmul'),
    peer: (c, arrays) => c.matmul_bytes(256, ...arrays),
  }),
  'batch matmul 16x128': kernel({
    shapes: [
      [16, 128, 128],
      [16, 128, 128],
      [16, 128, 128],
    ],
    body: reduction('linalg.batch_matmul'),
    peer: (c, arrays) => c.batch_matmul(16, 128, ...arrays),
  }),
  'matmul, bias, relu 384': kernel({
    shapes: [[384, 384], [384, 384], [384], [384, 384]],
    body: (parts) => `${reduction('linalg.matmul')(parts)}
      ${elementwise(
        'i, j',
        ['j', 'i, j'],
        parts.operands(2, 3),
        parts.operands(-1),
        `^bb0(%bias: f32, %x: f32):
        %0 = arith.addf %x, %bias : f32
        %1 = arith.maximumf %0, %zero : f32
        linalg.yield %1 : f32`,
      )}`,
    peer: (c, arrays) => c.dense_layer(384, ...arrays),
  }),
  'matvec 1000': kernel({
    shapes: [[1000, 1000], [1000], [1000]],
    body: reduction('linalg.matvec'),
    peer: (c, [a, x, y]) => c.sgemv(ROW_MAJOR, transposeFlag(false), 1000, 1000, 1, a, 1000, x, 1, 0, y, 1),
  }),
  'vecmat 1000': kernel({
    shapes: [[1000], [1000, 1000], [1000]],
    body: reduction('linalg.vecmat'),
    peer: (c, [x, a, y]) => c.sgemv(ROW_MAJOR, transposeFlag(true), 1000, 1000, 1, a, 1000, x, 1, 0, y, 1),
  }),
  'convolution 28x28x128': kernel({
    shapes: [
      [1, 30, 30, 128],
      [3, 3, 128, 128],
      [1, 28, 28, 128],
    ],
    body: reduction('linalg.conv_2d_nhwc_hwcf'),
    peer: (c, arrays) => c.convolve(28, 128, ...arrays),
  }),
  'softmax 512x777 (C)': kernel({
    shapes: [
      [512, 777],
      [512, 777],
    ],
    body: ({ operands }) => `linalg.softmax dimension(1) ins(${operands(0, 1)}) outs(${operands(-1)})`,
    peer: (c, arrays) => c.softmax_rows(512, 777, ...arrays),
  }),
  'transpose 1000x1500': transpose(1000, 1500),
  'transpose 2048': transpose(2048, 2048),
  'cos(x) exp(-x) (C)': kernel({
    shapes: [[100_003], [100_003]],
    body: ({ operands }) =>
      elementwise(
        'i',
        ['i', 'i'],
        operands(0, 1),
        operands(-1),
        `^bb0(%x: f32, %old: f32):
        %0 = math.cos %x : f32
        %1 = arith.negf %x : f32
        %2 = math.exp %1 : f32
        %3 = arith.mulf %0, %2 : f32
        linalg.yield %3 : f32`,
      ),
    peer: (c, arrays) => c.damped(100_003, ...arrays),
  }),
};
