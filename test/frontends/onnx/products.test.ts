import { describe, test } from 'vitest';
import { range } from '../../../api/index.ts';
import { codeOf, float, floats, tensor } from './models.ts';
import { expectNode, expectRefusal, needsNativeCode, noise, reader, sumOver, tabulate } from './references.ts';

needsNativeCode();

describe('products', () => {
  const [x, y] = [noise([2, 1, 3, 3]), noise([4, 3, 2], 2)];
  const [a, b] = [x, y].map(reader);
  const batched = tabulate([2, 4, 3, 2], (m, n, i, j) => sumOver([3], (k) => a(m, 0, i, k) * b(n, k, j)));

  test('MatMul broadcasts its batch', () => expectNode('MatMul', [x, y], {}, batched));

  test('Gemm and FusedMatMul', () => {
    const inputs = [
      floats([[1], [2]]),
      floats([
        [3, 4],
        [5, 6],
      ]),
    ];
    const attributes = { transA: 1, transB: 1, alpha: float(2) };
    expectNode('Gemm', [...inputs, floats([2, 4])], { ...attributes, beta: 0.5 }, floats([[23, 36]]));
    expectNode('com.microsoft.FusedMatMul', inputs, attributes, floats([[22, 34]]));
    expectRefusal('Gemm', [...inputs, noise([2, 2])], attributes, 'cannot be broadcast');
  });

  test.for([
    ['...ik, ...kj', [x, y], batched],
    ['...ii->...', [x], tabulate([2, 1], (m) => sumOver([3], (i) => a(m, 0, i, i)))],
    ['cbA', [y], tabulate([2, 3, 4], (j, k, n) => b(n, k, j))],
    [
      'nkj,mzik,nij->m',
      [y, x, y],
      tabulate([2], (m) => sumOver([4, 3, 3, 2], (n, i, k, j) => b(n, k, j) * a(m, 0, i, k) * b(n, i, j))),
    ],
  ])('Einsum %s', ([equation, inputs, expected]) => expectNode('Einsum', inputs, { equation }, expected));

  test.for([
    ['ij', 'does not fit'],
    ['ijk,ijk', 'is not about 1 input'],
    ['ijk->l', 'stands in no input'],
    ['iik->i', 'along a diagonal'],
    ['i.jk', 'is no equation'],
  ])('Einsum refuses %s', ([equation, cause]) => expectRefusal('Einsum', [y], { equation }, cause));
});

describe('quantization', () => {
  const [bytes, signed] = ['uint8', 'int8'].map((type) => (values) => tensor(type, values));

  test('QuantizeLinear rounds to even before it adds the zero point, and saturates', () => {
    const inputs = [floats([1, 3, -1000, 1000, Infinity]), floats(2), bytes(7)];
    expectNode('QuantizeLinear', inputs, {}, bytes([7, 9, 0, 255, 255]));
  });

  test.for([
    ['int4', [-8, 2, 7]],
    ['float8e4m3fn', [-448, 2.25, 448]],
  ])('to and from %s', ([type, values]) => {
    expectNode(
      'QuantizeLinear',
      [floats([-2000, 4.6, 2000]), floats(2)],
      { output_dtype: codeOf(type) },
      tensor(type, values),
    );
    expectNode('DequantizeLinear', [tensor(type, values), floats(2)], {}, floats(values.map((value) => 2 * value)));
  });

  test('scales for each row, and for blocks of which the last is short', () => {
    const x = signed([
      [1, 2, 3],
      [4, 5, -128],
    ]);
    expectNode(
      'DequantizeLinear',
      [x, floats([1, 10]), signed([1, 2])],
      { axis: 0 },
      floats([
        [0, 1, 2],
        [20, 30, -1300],
      ]),
    );
    const scales = floats([
      [1, 2],
      [3, 4],
    ]);
    expectNode(
      'DequantizeLinear',
      [x, scales],
      { block_size: 2 },
      floats([
        [1, 2, 6],
        [12, 15, -512],
      ]),
    );
    expectRefusal('DequantizeLinear', [x, floats([1, 10])], {}, 'cannot be broadcast');
    expectRefusal('DequantizeLinear', [x, scales], { block_size: 3 }, 'the scale must have the shape');
  });

  test('DynamicQuantizeLinear', () => {
    expectNode('DynamicQuantizeLinear', [floats([-10, 3, 500])], {}, [bytes([0, 7, 255]), floats(2), bytes(5)]);
    expectNode('DynamicQuantizeLinear', [floats([0])], {}, [bytes([0]), floats(1), bytes(0)]);
  });

  test('products of bytes keep the sign of each', () => {
    const [a, b] = [
      bytes([
        [255, 0],
        [1, 2],
      ]),
      signed([
        [-128, 1],
        [127, 1],
      ]),
    ];
    expectNode(
      'MatMulInteger',
      [a, b],
      {},
      tensor('int32', [
        [-32640, 255],
        [126, 3],
      ]),
    );
    expectNode(
      'MatMulInteger',
      [a, b, bytes([0, 1]), signed([127, 0])],
      {},
      tensor('int32', [
        [-65025, 255],
        [0, 1],
      ]),
    );
    const inputs = [a, floats(0.5), bytes(0), b, floats([1, 4]), signed([0, 0]), floats(3), signed(-1)];
    expectNode(
      'QLinearMatMul',
      inputs,
      {},
      signed([
        [-128, 127],
        [20, 1],
      ]),
    );
  });

  test('the padding of an integer convolution is the zero point', () => {
    const [x, weights, pads] = [bytes([[[10, 20]]]), signed([[[1, 2]], [[3, 4]]]), [1, 0]];
    expectNode(
      'ConvInteger',
      [x, weights, bytes(8), signed([0, 1])],
      { pads },
      tensor('int32', [
        [
          [4, 26],
          [6, 40],
        ],
      ]),
    );
    const inputs = [x, floats(1), bytes(8), weights, floats([1, 2]), signed([0, 1]), floats(2), bytes(100)];
    expectNode(
      'QLinearConv',
      [...inputs, tensor('int32', [2, -6])],
      { pads },
      bytes([
        [
          [103, 114],
          [100, 134],
        ],
      ]),
    );
  });

  test.for([2, 4, 8])('MatMulNBits of %i bits', (bits) => {
    const [a, scales] = [noise([2, 20]), noise([3, 2], 2)];
    const [packed, zeros] = [
      [3, 2, 2 * bits],
      [3, Math.ceil(bits / 4)],
    ].map((dims) =>
      tensor(
        'uint8',
        noise(dims, 3).values.map((value) => Math.round(127 * (value + 1))),
        dims,
      ),
    );
    const numberAt = ({ values }, row, i) =>
      (values[(row * values.length) / 3 + ((i * bits) >> 3)] >> ((i * bits) % 8)) % 2 ** bits;
    const expected = (zeroAt) =>
      tabulate([2, 3], (m, n) =>
        sumOver(
          [20],
          (k) => reader(a)(m, k) * (numberAt(packed, n, k) - zeroAt(n, k >> 4)) * reader(scales)(n, k >> 4),
        ),
      );
    const attributes = { K: 20, N: 3, bits, block_size: 16 };
    expectNode(
      'com.microsoft.MatMulNBits',
      [a, packed, scales],
      attributes,
      expected(() => 2 ** (bits - 1)),
    );
    expectNode(
      'com.microsoft.MatMulNBits',
      [a, packed, scales, zeros],
      attributes,
      expected((n, block) => numberAt(zeros, n, block)),
    );
    expectRefusal(
      'com.microsoft.MatMulNBits',
      [a, packed, scales, zeros, tensor('int32', range(20))],
      attributes,
      'input 4 is not supported',
    );
  });
});
