/** What each TOSA op computes, on cases that are worked out from the specification. */
import { expect, test } from 'vitest';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  Builder,
  DenseAttr,
  evaluateOp,
  i8,
  Poison,
  parseModule,
  parseTypeText,
  TensorType,
  verify,
} from '../../ir/index.ts';

/** An operand is a list for a shape, or `type=elements`. */
function constant(operand, name) {
  const [type, elements] = Array.isArray(operand) ? [`${operand.length}xindex`, `[${operand}]`] : operand.split('=');
  const result = Array.isArray(operand) ? `!tosa.shape<${operand.length}>` : `tensor<${type}>`;
  const stored = type.replace(/!quant.uniform<u8.*/, 'ui8');
  const op = Array.isArray(operand) ? 'const_shape' : 'const';
  return [`${name} = "tosa.${op}"() <{values = dense<${elements}> : tensor<${stored}>}> : () -> ${result}`, result];
}

/** The elements of all results of an op, as numbers. */
function run(head, operands, results) {
  const [, name, attrs] = /(\w+)(.*)/.exec(head);
  const names = operands.map((_, i) => `%a${i}`);
  const constants = operands.map((operand, i) => constant(operand, names[i]));
  const types = results.split(' ').map((type) => (type.startsWith('!tosa') ? type : `tensor<${type}>`));
  const signature = `(${constants.map(([, type]) => type)}) -> (${types})`;
  const module = parseModule(
    `${constants.map(([line]) => line).join('\n')}\ntosa.${name} ${names} {${attrs}} : ${signature}`,
  );
  verify(module);
  const evaluate = (op) =>
    evaluateOp(
      op,
      op.operands.map((operand) => evaluate(operand.op)[0]),
      { vscale: 1 },
    );
  return evaluate(module.body.entry.last).flatMap(({ data }) =>
    data.map((element) => (element instanceof Poison ? 'poison' : typeof element === 'object' ? NaN : Number(element))),
  );
}

const NAN = '0x7FC00000';
const ZERO = '1xf32=0.0';
const array = (name, ...values) => `${name} = array<i64: ${values}>`;
const sliding = (pad, stride, dilation, acc) =>
  `${array('pad', ...pad)}, ${array('stride', ...stride)}, ${array('dilation', ...dilation)}, acc_type = ${acc}`;
const pool = `${array('kernel', 1, 2)}, ${array('stride', 1, 1)}, ${array('pad', 0, 0, 1, 1)}`;
const rescale = (mode, { channels = false, unsigned = false } = {}) =>
  `rescale scale32 = true, rounding_mode = ${mode}, per_channel = ${channels}, input_unsigned = ${unsigned}, output_unsigned = false`;
const truths = ['4xi1=[false, false, true, true]', '4xi1=[false, true, false, true]'];
const matrix = '2x3xi32=[[1, 2, 3], [4, 5, 6]]';
const block = 'block_size = BLOCK_SIZE_32';
const times = (count, value) => Array(count).fill(value);

// biome-ignore format: a table
const CASES = [
  ['abs', ['2xi8=[-3, 4]'], '2xi8', [3, 4]],
  ['bitwise_not', ['2xui8=[0, 250]'], '2xui8', [255, 5]],
  ['clz', ['3xi32=[0, 1, -1]'], '3xi32', [32, 31, 0]],
  ['ceil', ['2xf32=[-0.5, 1.5]'], '2xf32', [-0, 2]],
  ['floor', ['2xf32=[-0.5, 1.5]'], '2xf32', [-1, 1]],
  ['cos', [ZERO], '1xf32', [1]],
  ['sin', ['1xf32=1.0'], '1xf32', [Math.fround(0.8414709848)]],
  ['exp', ['1xf16=1.0'], '1xf16', [2.71875]],
  ['log', ['2xf32=[1.0, 0.0]'], '2xf32', [0, -Infinity]],
  ['reciprocal', ['1xf32=4.0'], '1xf32', [0.25]],
  ['rsqrt', ['1xf32=4.0'], '1xf32', [0.5]],
  ['erf', ['1xf32=-9.0'], '1xf32', [-1]],
  ['tanh', ['1xf32=99.0'], '1xf32', [1]],
  ['sigmoid', ['2xf32=[0.0, -999.0]'], '2xf32', [0.5, 0]],
  ['add', ['2x1xi32=[[10], [20]]', '1x2xi32=[[1, 2]]'], '2x2xi32', [11, 12, 21, 22]],
  ['sub', ['2xf32=[1.0, 2.0]', '1xf32=0.5'], '?xf32', [0.5, 1.5]],
  ['pow', ['2xf32=[2.0, 9.0]', '2xf32=[3.0, 0.5]'], '2xf32', [8, 3]],
  ['intdiv', ['2xi32=[7, -7]', '1xi32=2'], '2xi32', [3, -3]],
  ['maximum', [`2xf32=[${NAN}, 1.0]`, '1xf32=2.0'], '2xf32', [NaN, 2]],
  ['minimum nan_mode = IGNORE', [`2xf32=[${NAN}, 1.0]`, '1xf32=2.0'], '2xf32', [2, 1]],
  ['bitwise_and', ['1xi8=12', '1xi8=10'], '1xi8', [8]],
  ['bitwise_or', ['1xi8=12', '1xi8=10'], '1xi8', [14]],
  ['bitwise_xor', ['1xi8=12', '1xi8=10'], '1xi8', [6]],
  ['logical_not', [truths[0]], '4xi1', [-1, -1, 0, 0]],
  ['logical_and', truths, '4xi1', [0, 0, 0, -1]],
  ['logical_or', truths, '4xi1', [0, -1, -1, -1]],
  ['logical_xor', truths, '4xi1', [0, -1, -1, 0]],
  ['logical_left_shift', ['1xi8=3', '2xi8=[6, 8]'], '2xi8', [-64, 'poison']],
  ['logical_right_shift', ['1xi8=-1', '1xi8=4'], '1xi8', [15]],
  ['arithmetic_right_shift round = false', ['2xi8=[6, -6]', '1xi8=2'], '2xi8', [1, -2]],
  ['arithmetic_right_shift round = true', ['3xi8=[6, -6, 127]', '3xi8=[2, 2, 0]'], '3xi8', [2, -1, 127]],
  ['equal', [`2xf32=[${NAN}, -0.0]`, `2xf32=[${NAN}, 0.0]`], '2xi1', [0, -1]],
  ['greater', ['2xui8=[200, 1]', '1xui8=1'], '2xi1', [-1, 0]],
  ['greater_equal', ['2xi8=[-1, 1]', '1xi8=1'], '2xi1', [0, -1]],
  ['mul', ['1xi8=-128', '1xi8=127', '1xi8=0'], '1xi32', [-16256]],
  ['mul', ['2xi32=[3, 2000000000]', '1xi32=2', '1xi8=2'], '2xi32', [2, 1000000000]],
  ['negate', ['2xi8=[-128, 5]', '1xi8=1', '1xi8=2'], '2xi8', [127, -2]],
  ['clamp min_val = 1.0 : f32, max_val = 2.0 : f32, nan_mode = IGNORE', [`2xf32=[${NAN}, 3.0]`], '2xf32', [1, 2]],
  ['clamp min_val = 1 : ui8, max_val = 100 : ui8', ['2x!quant.uniform<u8:f32,0.5>=[0, 250]'], '2x!quant.uniform<u8:f32,0.5>', [1, 100]],
  ['select', ['2xi1=[true, false]', '1xi32=1', '2xi32=[2, 3]'], '2xi32', [1, 3]],
  ['table', ['2xi8=[-128, 1]', `256xi8=[${times(256, 0).map((_, i) => i % 100)}]`], '2xi8', [0, 29]],
  ['table', ['1xi16=32', `513xi16=[${times(513, 0).map((_, i) => 2 * i)}]`], '1xi32', [512 * 128 + 64]],
  // The padding counts as the zero point, so it adds nothing.
  [`conv2d ${sliding([0, 0, 1, 0], [1, 1], [1, 1], 'i32')}`, ['1x1x2x1xi8=[[[[3], [5]]]]', '1x1x2x1xi8=[[[[2], [11]]]]', '1xi32=100', '1xi8=1', '1xi8=1'], '1x1x2x1xi32', [120, 142]],
  [`conv3d ${sliding(times(6, 0), [2, 1, 1], [2, 1, 1], 'f32')}`, ['1x5x1x1x1xf32=[[[[[1.0]]], [[[2.0]]], [[[3.0]]], [[[4.0]]], [[[5.0]]]]]', '1x2x1x1x1xf32=1.0', ZERO, ZERO, ZERO], '1x2x1x1x1xf32', [4, 8]],
  [`depthwise_conv2d ${sliding(times(4, 0), [1, 1], [1, 1], 'f32')}`, ['1x1x1x2xf32=[[[[1.0, 10.0]]]]', '1x1x2x2xf32=[[[[1.0, 2.0], [3.0, 4.0]]]]', '1xf32=0.5', ZERO, ZERO], '1x1x1x4xf32', [1.5, 2.5, 30.5, 40.5]],
  [`transpose_conv2d ${array('out_pad', 0, 0, -1, 1)}, ${array('stride', 1, 2)}, acc_type = f32`, ['1x1x2x1xf32=[[[[1.0], [10.0]]]]', '1x1x3x1xf32=[[[[1.0], [2.0], [3.0]]]]', ZERO, ZERO, ZERO], '1x1x5x1xf32', [2, 13, 20, 30, 0]],
  ['matmul', ['1x1x2xi8=[[[2, 3]]]', '1x2x2xi8=[[[1, 2], [3, 4]]]', '1xi8=1', '1xi8=-1'], '1x1x2xi32', [10, 13]],
  [`avg_pool2d ${pool}, acc_type = i32`, ['1x1x3x1xi8=[[[[2], [5], [-6]]]]', '1xi8=1', '1xi8=10'], '1x1x4x1xi8', [11, 13, 8, 3]],
  [`avg_pool2d ${pool}, acc_type = f32`, ['1x1x2x1xf32=[[[[2.0], [5.0]]]]', ZERO, ZERO], '1x1x3x1xf32', [2, 3.5, 5]],
  [`max_pool2d ${pool}`, ['1x1x2x1xi8=[[[[-2], [-5]]]]'], '1x1x3x1xi8', [-2, -2, -5]],
  ['fft2d inverse = true', ['1x1x1xf32=2.0', '1x1x1xf32=3.0'], '1x1x1xf32 1x1x1xf32', [2, 3]],
  ['rfft2d', ['1x1x4xf16=[[[0.0, 1.0, 0.0, 0.0]]]'], '1x1x3xf16 1x1x3xf16', [1, 0, -1, 0, -1, -0]],
  ['reduce_all axis = 0 : i32', [truths[0]], '1xi1', [0]],
  ['reduce_any axis = 0 : i32', [truths[0]], '1xi1', [-1]],
  ['reduce_max axis = 0 : i32', [matrix], '1x3xi32', [4, 5, 6]],
  ['reduce_min axis = 1 : i32', [matrix], '2x1xi32', [1, 4]],
  ['reduce_product axis = 1 : i32', [matrix], '2x1xi32', [6, 120]],
  ['reduce_sum axis = 0 : i32', [matrix], '1x3xi32', [5, 7, 9]],
  ['argmax axis = 0 : i32', [`4xf32=[1.0, 3.0, ${NAN}, 3.0]`], 'i32', [2]],
  ['argmax axis = 0 : i32, nan_mode = IGNORE', [`4xf32=[1.0, 3.0, ${NAN}, 3.0]`], 'i32', [1]],
  ['concat axis = 1 : i32', [matrix, '2x1xi32=0'], '2x4xi32', [1, 2, 3, 0, 4, 5, 6, 0]],
  ['pad', ['2xi32=[1, 2]', [1, 2], '1xi32=9'], '5xi32', [9, 1, 2, 9, 9]],
  ['reshape', [matrix, [-1, 2]], '?x?xi32', [1, 2, 3, 4, 5, 6]],
  ['reverse axis = 1 : i32', [matrix], '2x3xi32', [3, 2, 1, 6, 5, 4]],
  ['slice', [matrix, [1, 1], [1, -1]], '1x2xi32', [5, 6]],
  ['tile', ['2xi32=[1, 2]', [2]], '4xi32', [1, 2, 1, 2]],
  ['transpose perms = array<i32: 1, 2, 0>', ['2x1x2xi32=[[[1, 2]], [[3, 4]]]'], '1x2x2xi32', [1, 3, 2, 4]],
  ['identity', ['1xi32=7'], '1xi32', [7]],
  ['gather', ['1x3x1xi32=[[[5], [6], [7]]]', '1x2xi32=[[2, 0]]'], '1x2x1xi32', [7, 5]],
  ['scatter', ['1x3x1xi32=0', '1x2xi32=[[2, 0]]', '1x2x1xi32=[[[5], [6]]]'], '1x3x1xi32', [6, 0, 5]],
  ['resize mode = NEAREST_NEIGHBOR', ['1x1x2x1xi8=[[[[1], [5]]]]', [1, 1, 2, 1], [0, 0], [0, 0]], '1x1x3x1xi8', [1, 5, 5]],
  ['resize mode = BILINEAR', ['1x1x2x1xi8=[[[[1], [5]]]]', [1, 1, 4, 2], [0, -1], [0, 1]], '1x1x4x1xi32', [4, 8, 16, 20]],
  ['resize mode = BILINEAR', ['1x1x2x1xf32=[[[[1.0], [5.0]]]]', [1, 1, 4, 2], [0, -1], [0, 1]], '1x1x4x1xf32', [1, 2, 4, 5]],
  ['cast', [`5xf32=[0.5, 1.5, -300.0, 0x7F800000, ${NAN}]`], '5xi8', [0, 2, -128, 127, 0]],
  ['cast', ['2xi32=[256, 257]'], '2xi8', [0, 1]],
  ['cast', ['2xi32=[256, 0]'], '2xi1', [-1, 0]],
  ['cast', [truths[1]], '4xf32', [0, 1, 0, 1]],
  // 5 * 3/32 is below a half, and reaches it when rounded to quarters first.
  [rescale('SINGLE_ROUND'), ['1xi32=5', '1xi32=402653184', '1xi8=32', '1xi32=0', '1xi8=3'], '1xi8', [3]],
  [rescale('DOUBLE_ROUND'), ['1xi32=5', '1xi32=402653184', '1xi8=32', '1xi32=0', '1xi8=3'], '1xi8', [4]],
  [rescale('SINGLE_ROUND', { channels: true, unsigned: true }), ['2xi8=-1', '2xi32=1024', '2xi8=[9, 11]', '1xi8=-128', '1xi8=0'], '2xi8', [127, 64]],
  [`cast_from_block_scaled ${block}`, ['32xf4E2M1FN=1.5', '1xf8E8M0FNU=4.0'], '32xf32', times(32, 6)],
  [`cast_to_block_scaled ${block}`, ['32xf32=30.0'], '32xf4E2M1FN 1xf8E8M0FNU', [...times(32, 6), 4]],
  [`matmul_t_block_scaled ${block}`, ['1x1x32xf8E5M2=1.0', '1x1x1xf8E8M0FNU=2.0', '1x1x32xf8E5M2=3.0', '1x1x1xf8E8M0FNU=0.25'], '1x1x1xf32', [48]],
  ['dim axis = 1 : i32', [matrix], '!tosa.shape<1>', [3]],
  ...Object.entries({ add: 9, sub: 5, mul: 14, div_ceil: 4, div_floor: 3, mod: 1, max: 7, min: 2 }).map(([name, entry]) => [`${name}_shape`, [[7], [2]], '!tosa.shape<1>', [entry]]),
  ...Object.entries({ exp2: [16, 32], log2_ceil: [2, 3], log2_floor: [2, 2] }).map(([name, entries]) => [`${name}_shape`, [[4, 5]], '!tosa.shape<2>', entries]),
  ['concat_shape', [[1, 2], [3]], '!tosa.shape<3>', [1, 2, 3]],
  ['slice_shape', [[1, 2, 3], '1xi32=1', '1xi32=2'], '!tosa.shape<2>', [2, 3]],
];

test.each(CASES)('%s', (head, operands, results, expected) => {
  expect(run(head, operands, results)).toEqual(expected);
});

test.each([
  ['intdiv', ['1xi32=1', '1xi32=0'], '1xi32', 'division by zero'],
  ['gather', ['1x3x1xi32=0', '1x1xi32=3'], '1x1x1xi32', 'out of bounds'],
  ['scatter', ['1x3x1xi32=0', '1x1xi32=-1', '1x1x1xi32=0'], '1x3x1xi32', 'out of bounds'],
  ['exp', ['1xi32=1'], '1xi32', 'does not define this op on i32'],
  ['mod_shape', [[1], [0]], '!tosa.shape<1>', 'positive number'],
])('%s stops where it has no meaning', (head, operands, results, message) => {
  expect(() => run(head, operands, results)).toThrow(message);
});

test('builders infer result types, and say why they cannot', () => {
  const b = new Builder();
  const zeros = (shape, element) => b.emit(tosa.Const, { values: DenseAttr.splat(TensorType.get(shape, element), 0n) });
  const [a, zero] = [zeros([1, 2, 3], i8), zeros([1], i8)];
  const product = (other) => b.emit(tosa.MatMul, { a, b: other, aZp: zero, bZp: zero });
  expect(product(zeros([1, 3, 5], i8)).type).toBe(parseTypeText('tensor<1x2x5xi32>'));
  expect(() => product(a)).toThrow('the length of the sums: 3 and 2');
  expect(() => b.emit(tosa.Cast, { input: a })).toThrow('needs its result type');
});
