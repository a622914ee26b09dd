import { expect, test } from 'vitest';
import { printOp, product, range } from '../../../api/index.ts';
import { floats, imported, near, node, run, tensor } from './models.ts';
import { expectNode, needsNativeCode } from './references.ts';

needsNativeCode();

/** The inputs of a `DequantizeLinear`, with a scale for each place of an axis or one for all. */
function quantized(name, type, dims, axis) {
  const least = type === 'int8' ? -128 : 0;
  const bytes = (shape) =>
    tensor(
      type,
      range(product(shape)).map((i) => least + ((i * 101 + 7) % 256)),
      shape,
    );
  const list = axis === undefined ? [] : [dims[axis]];
  const scale = floats(
    range(product(list)).map((i) => (i + 1) / 64),
    list,
  );
  return { [name]: bytes(dims), [`${name}.scale`]: scale, [`${name}.zero`]: bytes(list) };
}

test.for([
  ['Conv', { pads: [1, 1] }, [1, 2, 4], undefined, [3, 2, 3], 0, 'integers'],
  ['Conv', { group: 2 }, [1, 2, 4], undefined, [2, 1, 3], undefined, 'integers'],
  ['Conv', {}, [1, 2, 4], undefined, [2, 2, 3], 1, 'floats'],
  ['Conv', {}, [1, 2, 4], 1, [2, 2, 3], 0, 'floats'],
  ['MatMul', {}, [2, 3, 3], undefined, [3, 3], 1, 'integers'],
  ['MatMul', {}, [3, 3], undefined, [3, 3], 0, 'floats'],
  ['MatMul', {}, [3, 3], undefined, [3], 0, 'floats'],
  ['Gemm', { transB: 1 }, [3, 3], undefined, [3, 3], 0, 'integers'],
  ['Gemm', { transB: 1 }, [3, 3], undefined, [3, 3], 1, 'floats'],
])('%#: dequantized bytes are multiplied as integers if no scale changes within a sum', (row) => {
  const [operator, attributes, xDims, xAxis, wDims, wAxis, kind] = row;
  const [x, w] = [quantized('x', 'uint8', xDims, xAxis), quantized('w', 'int8', wDims, wAxis)];
  const nodes = [
    node('DequantizeLinear', Object.keys(x), 'a', { axis: xAxis ?? 0 }),
    node('DequantizeLinear', Object.keys(w), 'b', { axis: wAxis ?? 0 }),
    node(operator, ['a', 'b'], 'y', attributes),
  ];
  const [graph, feeds] = [
    { nodes, outputs: ['y', 'a', 'b'] },
    { ...x, ...w },
  ];
  const [y, a, b] = run(graph, feeds);
  expect(y).toEqual(near(run({ nodes: nodes.slice(2), outputs: ['y'] }, { a, b }, { engines: ['interpret'] })[0]));
  expect(printOp(imported(graph, feeds).module).includes('xi32>') ? 'integers' : 'floats').toBe(kind);
});

test('so are those with centered weights, whose padding is the zero point', () => {
  const [x, w] = [quantized('x', 'uint8', [1, 2, 4]), quantized('w', 'int8', [3, 2, 3], 0)];
  const nodes = [
    node('DequantizeLinear', Object.keys(x), 'a'),
    node('DequantizeLinear', ['w', 'w.scale'], 'b', { axis: 0 }),
    node('Conv', ['a', 'b', 'w.scale'], 'y', { pads: [1, 1] }),
  ];
  const [y, a, b] = run({ nodes, initializers: w, outputs: ['y', 'a', 'b'] }, x);
  expect(y).toEqual(near(run({ nodes: nodes.slice(2), initializers: w, outputs: ['y'] }, { a, b })[0]));
});

test('a sum that could overflow 32 bits stays in floats', () => {
  const nodes = [node('DequantizeLinear', ['x', 'scale'], 'a'), node('MatMul', ['a', 'a'], 'y')];
  const x = tensor('uint8', Array(40_000).fill(255));
  const [y] = run({ nodes, outputs: ['y'] }, { x, scale: floats(1) }, { engines: ['native'] });
  expect(y).toEqual(near(floats(40_000 * 255 ** 2), 1e-3));
});

const bytes = (values) => tensor('uint8', values);
/** It stands for -1 and 3. */
const given = (values = [8, 16]) => [bytes(values), floats(0.5), bytes(10)];
const wanted = [floats(0.25), bytes(20)];

test.for([
  ['DequantizeLinear', given(), {}, floats([-1, 3])],
  ['QLinearAdd', [...given(), ...given([12]), ...wanted], {}, bytes([20, 36])],
  ['QLinearMul', [...given(), ...given(), floats(0.25)], {}, bytes([4, 36])],
  ['QLinearSigmoid', [...given(), ...wanted], {}, bytes([21, 24])],
  ['QLinearLeakyRelu', [...given(), ...wanted], { alpha: 0.5 }, bytes([18, 32])],
  ['QLinearGlobalAveragePool', [...given([[[8, 16]]]), ...wanted], {}, bytes([[[24]]])],
  ['QLinearAveragePool', [...given([[[8, 16, 12]]]), ...wanted], { kernel_shape: [2] }, bytes([[[24, 28]]])],
  ['QLinearConcat', [...wanted, ...given(), ...given([12])], { axis: 0 }, bytes([16, 32, 24])],
  ['QGemm', [...given([[8, 16]]), ...given([[8, 16]]), tensor('int32', [4]), ...wanted], { transB: 1 }, bytes([[64]])],
])('com.microsoft.%s', ([name, inputs, attributes, expected]) =>
  expectNode(`com.microsoft.${name}`, inputs, attributes, expected),
);
