import { expect, test } from 'vitest';
import { range } from '../../../api/index.ts';
import { bools, codeOf, counting, float, floats, ints, near, node, run, runNode, tensor } from './models.ts';

const [LEAST, MOST] = [-(2n ** 63n), 2n ** 63n - 1n];
const int32s = (values) => tensor('int32', values);
const matrix = counting([2, 3]);

/** Several nodes of one input each, built as one program. */
function expectEach(references, xs, type = 'float32') {
  const names = Object.keys(references);
  const graph = { opset: 24, nodes: names.map((name) => node(name, 'x', name)), outputs: names };
  // Adding zero hides the sign of zero.
  const wanted = names.map((name) =>
    near(
      tensor(
        type,
        xs.map((x) => references[name](x) + 0),
      ),
    ),
  );
  const results = run(graph, { x: tensor(type, xs) }).map(({ values }) =>
    tensor(
      type,
      values.map((y) => y + 0),
    ),
  );
  expect(results).toEqual(wanted);
}

test('functions of one element', () => {
  const names = 'Abs Acos Acosh Asin Asinh Atan Atanh Ceil Cos Cosh Exp Floor Log Sign Sin Sinh Sqrt Tan Tanh';
  const references = Object.fromEntries(names.split(' ').map((name) => [name, Math[name.toLowerCase()]]));
  expectEach({ ...references, Neg: (x) => -x, Reciprocal: (x) => 1 / x }, [-2.5, -0.5, 0, 0.25, 3, Number.NaN]);
});

test.for(['float32', 'float16'])('activations in %s', (type) => {
  const [softplus, unit] = [(x) => Math.log1p(Math.exp(x)), (x) => Math.min(Math.max(x, 0), 1)];
  const references = {
    Celu: (x) => (x < 0 ? Math.expm1(x) : x),
    Elu: (x) => (x < 0 ? Math.expm1(x) : x),
    HardSigmoid: (x) => unit(x / 5 + 0.5),
    HardSwish: (x) => x * unit(x / 6 + 0.5),
    LeakyRelu: (x) => (x < 0 ? x / 100 : x),
    Mish: (x) => x * Math.tanh(softplus(x)),
    Relu: (x) => Math.max(x, 0),
    Selu: (x) => 1.050701 * (x < 0 ? 1.673263 * Math.expm1(x) : x),
    Shrink: (x) => (Math.abs(x) > 0.5 ? x : 0),
    Sigmoid: (x) => 1 / (1 + Math.exp(-x)),
    Softplus: softplus,
    Softsign: (x) => x / (1 + Math.abs(x)),
    Swish: (x) => x / (1 + Math.exp(-x)),
    ThresholdedRelu: (x) => (x > 1 ? x : 0),
  };
  expectEach(references, [-200, -2.5, -0.5, 0, 0.25, 3, 200, Number.NaN], type);
});

/** The operator, its inputs, its attributes, its output or outputs, and an opset. */
const CASES = [
  ['Add', [matrix, floats([10, 20])], { broadcast: 1, axis: 0 }, floats([10, 11, 12, 23, 24, 25], [2, 3]), 6],
  ['Div', [ints([7, -7, LEAST]), ints([2, 2, -1])], {}, ints([3, -3, LEAST])],
  ['Mod', [ints([7, -7, 6, LEAST]), ints([-3, 3, -3, -1])], {}, ints([-2, 2, 0, 0])],
  ['Mod', [floats([7, -7]), floats([-3, 3])], { fmod: 1 }, floats([1, -1])],
  ['Pow', [ints([3, -1, 2, 0]), int32s([39, -3, -1, 0])], {}, ints([3n ** 39n, -1, 0, 1])],
  ['Pow', [floats([-2, 4]), ints([3, -1])], {}, floats([-8, 0.25])],
  ['Pow', [ints([3, 5, 7, 10]), floats([6, 3, 11, 15])], {}, ints([729, 125, 7 ** 11, 1e15])],
  ['Mean', [floats([1, 2]), floats([3]), floats(5)], {}, floats([3, 10 / 3])],
  ['Max', [tensor('uint8', [200, 1]), tensor('uint8', [100])], {}, tensor('uint8', [200, 100])],
  ['Less', [tensor('uint8', [200, 1]), tensor('uint8', [100])], {}, bools([0, 1])],
  ['BitShift', [tensor('uint8', [3, 3]), tensor('uint8', [7, 8])], { direction: 'LEFT' }, tensor('uint8', [128, 0])],
  ['BitShift', [int32s([-8, -8, 8]), int32s([1, 40, -1])], { direction: 'RIGHT' }, int32s([-4, -1, 0])],
  ['IsInf', [floats([Infinity, -Infinity, 1])], { detect_negative: 0 }, bools([1, 0, 0])],
  ['Where', [bools([[1], [0]]), matrix, floats(9)], {}, floats([0, 1, 2, 9, 9, 9], [2, 3])],
  ['Clip', [floats([-5, 5, Number.NaN]), floats(2), floats(1)], {}, floats([1, 1, Number.NaN])],
  ['Clip', [floats([-5, 5])], { max: float(1) }, floats([-5, 1]), 6],
  ['Gelu', [floats([-1, 2])], { approximate: 'tanh' }, floats([-0.158808, 1.954598])],
  ['Dropout', [floats([1, 2]), floats(0), bools(1)], {}, [floats([1, 2]), bools([1, 1])]],
  ['Cast', [floats([-1.9, 3e9, -Infinity, Number.NaN])], { to: 6 }, int32s([-1, 2 ** 31 - 1, -(2 ** 31), 0])],
  ['Cast', [tensor('float16', [-7.5, 7])], { to: codeOf('int4') }, tensor('int4', [-7, 7])],
  ['Cast', [floats([1e6, -Infinity, 0.3])], { to: 17 }, tensor('float8e4m3fn', [448, -448, 0.3125])],
  ['Cast', [floats([1e6, 1])], { to: 17, saturate: 0 }, tensor('float8e4m3fn', [Number.NaN, 1])],
  ['Cast', [floats([1e6, Infinity])], { to: 18 }, tensor('float8e4m3fnuz', [240, Number.NaN])],
  ['Cast', [floats([1e6, -1.3])], { to: 23 }, tensor('float4e2m1', [6, -1.5])],
  ['Cast', [floats([1.1, 4, Number.NaN])], { to: 24 }, tensor('float8e8m0', [2, 4, Number.NaN])],
  ['Cast', [tensor('float16', [1.5])], { to: 16 }, tensor('bfloat16', [1.5])],
  ['CastLike', [bools([1, 0]), floats(0)], {}, floats([1, 0])],
  ['BitCast', [floats([1])], { to: 6 }, int32s([0x3f800000])],
  ['ReduceMean', [int32s([2 ** 31 - 1, 2 ** 31 - 3])], {}, int32s([2 ** 31 - 2])],
  ['ReduceL2', [floats([[3, 4]])], { axes: [-1], keepdims: 0 }, floats([5]), 13],
  [
    'ReduceLogSumExp',
    [floats([1000, 1000, -Infinity, -Infinity], [2, 2]), ints([1])],
    {},
    floats([[1000 + Math.LN2], [-Infinity]]),
  ],
  ['ReduceMin', [floats([], [0, 1]), ints([0])], {}, floats([[Infinity]])],
  ['ReduceMax', [bools([0, 1])], { keepdims: 0 }, bools(1)],
  ['ReduceSumSquare', [floats([2, 3])], { noop_with_empty_axes: 1 }, floats([4, 9])],
  ['ArgMax', [floats([5, 1, 5, 0])], { select_last_index: 1 }, ints([2])],
  ['ArgMin', [floats([5, Number.NaN, 0])], { keepdims: 0 }, ints(1)],
  ['CumSum', [matrix, ints(1)], { exclusive: 1, reverse: 1 }, floats([3, 2, 0, 9, 5, 0], [2, 3])],
  ['CumProd', [int32s([2, 3, 4]), ints(0)], {}, int32s([2, 6, 24])],
  ['Det', [floats([0, 2, 1, 1, 0, 3, 4, 1, 0, ...range(9).map(() => 1)], [2, 3, 3])], {}, floats([25, 0])],
  ['Slice', [counting([6]), ints([MOST]), ints([LEAST]), ints([0]), ints([-2])], {}, floats([5, 3, 1])],
  ['Slice', [matrix], { starts: [-2], ends: [100], axes: [1] }, floats([1, 2, 4, 5], [2, 2]), 9],
  ['Slice', [counting([3]), ints([5]), ints([9])], {}, floats([], [0])],
  ['Slice', [matrix, ints([1]), ints([MOST]), ints([0]), ints([MOST])], {}, floats([[3, 4, 5]])],
  ['Split', [counting([5])], { num_outputs: 3 }, [floats([0, 1]), floats([2, 3]), floats([4])]],
  ['Trilu', [matrix, ints(1)], { upper: 0 }, floats([0, 1, 0, 3, 4, 5], [2, 3])],
  ['Gather', [matrix, int32s([-1, 0])], { axis: 1 }, floats([2, 0, 5, 3], [2, 2])],
  ['GatherElements', [matrix, ints([[1, -2]])], {}, floats([[3, 1]])],
  ['GatherND', [matrix, ints([[2], [-3]])], { batch_dims: 1 }, floats([2, 3])],
  ['OneHot', [ints([-1, 5]), floats(2), floats([7, 9])], { axis: 0 }, floats([7, 7, 9, 7], [2, 2])],
  ['ReverseSequence', [matrix, ints([2, 0])], { batch_axis: 0, time_axis: 1 }, floats([1, 0, 2, 3, 4, 5], [2, 3])],
  ['ScatterElements', [floats([1, 2]), ints([1, -1]), floats([3, 4])], { reduction: 'mul' }, floats([1, 24])],
  ['ScatterND', [matrix, ints([[-1]]), floats([[7, 8, 9]])], {}, floats([0, 1, 2, 7, 8, 9], [2, 3])],
  ['TensorScatter', [matrix, floats([[7], [8]]), ints([2, 0])], { axis: 1 }, floats([0, 1, 7, 8, 4, 5], [2, 3])],
  [
    'TensorScatter',
    [counting([1, 3]), floats([[7, 8]]), ints([5])],
    { axis: 1, mode: 'circular' },
    floats([[8, 1, 7]]),
  ],
  ['Compress', [matrix, bools([0, 1])], { axis: 1 }, floats([[1], [4]])],
  ['Compress', [matrix, bools([], [0])], {}, floats([], [0])],
  ['NonZero', [floats([0, 3, 0, 1, 0, 2], [2, 3])], {}, ints([0, 1, 1, 1, 0, 2], [2, 3])],
  [
    'Unique',
    [floats([2, 1, 1, 3, 2])],
    { sorted: 0 },
    [floats([2, 1, 3]), ints([0, 1, 3]), ints([0, 1, 1, 2, 0]), ints([2, 2, 1])],
  ],
  ['Unique', [floats([1, 1, 1, 2, 0, 2], [2, 3])], { axis: 1 }, [floats([1, 1, 0, 2], [2, 2]), ints([1, 0])]],
  ['Pad', [counting([3]), ints([-1, 2]), floats(9)], {}, floats([1, 2, 9, 9])],
  ['Pad', [counting([3]), ints([5, 1])], { mode: 'reflect' }, floats([1, 0, 1, 2, 1, 0, 1, 2, 1])],
  ['Pad', [counting([3]), ints([3, -1])], { mode: 'wrap' }, floats([1, 0, 1, 0, 1])],
  ['Pad', [counting([2])], { mode: 'edge', pads: [1, 2] }, floats([0, 0, 1, 1, 1]), 6],
  ['CenterCropPad', [counting([1, 4]), ints([2, 1])], {}, floats([[1], [0]])],
  ['Tile', [floats([[1, 2]]), ints([2, 2])], {}, floats([1, 2, 1, 2, 1, 2, 1, 2], [2, 4])],
  ['Range', [ints(10), ints(3), ints(-3)], {}, ints([10, 7, 4])],
  ['Range', [floats(1), floats(2), floats(0.375)], {}, floats([1, 1.375, 1.75])],
  ['EyeLike', [matrix], { k: 1, dtype: 9 }, bools([0, 1, 0, 0, 0, 1], [2, 3])],
  ['Constant', [], { value_ints: [1, MOST] }, ints([1, MOST])],
  ['HannWindow', [ints(4)], {}, floats([0, 0.5, 1, 0.5])],
  ['BlackmanWindow', [ints(5)], { periodic: 0 }, floats([0, 0.34, 1, 0.34, 0])],
  ['MelWeightMatrix', [ints(1), ints(8), ints(9), floats(0), floats(4.9)], {}, floats([0, 1, 0.5, 0, 0], [5, 1])],
];

test.for(CASES)('%s, case %#', ([operator, inputs, attributes, outputs, opset]) => {
  const wanted = [outputs].flat().map((output) => near(output));
  const options = { opset, outputs: wanted.length };
  expect(runNode(operator, inputs, attributes, options)).toEqual(wanted);
  const dynamic = inputs[0]?.dims.length > 0 ? ['x0'] : [];
  expect(runNode(operator, inputs, attributes, { ...options, dynamic, engines: ['interpret'] })).toEqual(wanted);
});

test.for([
  ['Div', [ints([1, 2]), ints([1, 0])], {}, 'divided by zero'],
  ['Mod', [counting([40], 'uint8'), counting([40], 'uint8')], {}, 'divided by zero'],
  ['Gather', [matrix, ints(2)], {}, 'index is out of range'],
  ['Gather', [matrix, ints([...Array(40).fill(0), LEAST])], {}, 'index is out of range'],
  ['GatherND', [matrix, ints([[0, 3]])], {}, 'index is out of range for axis 1'],
  ['ScatterElements', [floats([1]), ints([MOST]), floats([1])], {}, 'index is out of range'],
  ['ScatterND', [matrix, ints([[0]]), floats([[1]])], {}, 'updates must be'],
  ['TensorScatter', [matrix, matrix, ints([0, 1])], { axis: 1 }, 'does not lie within'],
  ['ReverseSequence', [matrix, ints([1, 3, 1])], {}, 'length is out of range'],
  ['Compress', [floats([1]), bools([0, 1])], {}, 'chooses more'],
  ['TopK', [matrix, ints([4])], {}, 'k is out of range'],
  ['Range', [ints(0), ints(3), ints(0)], {}, 'delta is zero'],
  ['Range', [ints(MOST - 3n), ints(MOST), ints(1)], {}, 'not supported'],
  ['Slice', [matrix, ints([0]), ints([1]), ints([0]), ints([0])], {}, 'step is zero'],
  ['Split', [matrix, ints([1])], {}, 'sum of the parts'],
  ['Pad', [floats([1]), ints([-1, -1])], {}, 'more is cut off'],
  ['Dropout', [matrix, floats(0.5), bools(1)], {}, 'at random'],
  ['Sqrt', [ints([4])], {}, 'not defined on int64'],
])('%s names itself when its inputs are wrong, case %#', ([operator, inputs, attributes, message]) => {
  for (const engine of ['interpret', 'native'])
    expect(() => runNode(operator, inputs, attributes, { engines: [engine] })).toThrow(
      new RegExp(`n \\(${operator}\\).*${message}`),
    );
});

test.for([
  [0, 1],
  [7, 1],
  [50, 0],
])('TopK finds %i of 50 with largest = %i, and keeps the order of equals', ([k, largest]) => {
  const xs = range(50).map((i) => (i * i * 7) % 13);
  const best = range(50)
    .sort((a, b) => (largest ? xs[b] - xs[a] : xs[a] - xs[b]))
    .slice(0, k);
  const wanted = [
    floats(
      best.map((i) => xs[i]),
      [k],
    ),
    ints(best, [k]),
  ];
  expect(runNode('TopK', [floats(xs), ints([k])], { largest }, { outputs: 2, dynamic: k === 7 })).toEqual(wanted);
});

test('NonMaxSuppression treats each class apart', () => {
  const boxes = floats([0, 0, 1, 1, 1, 1.1, 0, 0.1, 0, 5, 1, 6, 0, 9, 1, 10], [1, 4, 4]);
  const scores = floats([0.8, 0.9, 0.5, 0.4, 0.9, 0.8, 0.1, 0.1], [1, 2, 4]);
  expect(runNode('NonMaxSuppression', [boxes, scores, ints([2]), floats([0.5]), floats([0.2])])).toEqual([
    ints([0, 0, 1, 0, 0, 2, 0, 1, 0], [3, 3]),
  ]);
});

/** Of a real signal, as real and imaginary parts. */
const spectrumOf = (xs) =>
  xs.map((_, k) =>
    [Math.cos, Math.sin].map((part) => xs.reduce((sum, x, n) => sum + x * part((-2 * Math.PI * k * n) / xs.length), 0)),
  );

test.for([6, 37, 66])('DFT of %i numbers, and back from one side', (length) => {
  const xs = range(length).map((i) => (i * i) % 7);
  const [signal, spectrum] = [floats(xs, [1, length, 1]), spectrumOf(xs)];
  expect(runNode('DFT', [signal])).toEqual([near(floats([spectrum]))]);
  const half = floats([spectrum.slice(0, length / 2 + 1)]);
  expect(runNode('DFT', [half, ints(length)], { inverse: 1, onesided: 1 }, { engines: ['interpret'] })).toEqual([
    near(signal),
  ]);
});

test('STFT transforms each weighted frame', () => {
  const frames = [
    [0, 2, 2, 0],
    [0, 6, 4, 0],
  ].map((frame) => spectrumOf(frame).slice(0, 3));
  expect(runNode('STFT', [counting([1, 7, 1]), ints(2), floats([0, 2, 1, 0])])).toEqual([near(floats([frames]))]);
});
