// Small random graphs mean the same in the interpreter, as native code, and after MLIR has lowered their IR.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { interpret, product, range } from '../../../api/index.ts';
import { requireTools, terrace } from '../../support/commands.ts';
import { floats, ints, model, near, node, run } from './models.ts';

const waves = (dims, phase) =>
  floats(
    range(product(dims)).map((i) => Math.fround(Math.sin(1.7 * i + phase))),
    dims,
  );
const resized = (dims, axis, size) => dims.with(axis, size);

/** Each takes the four sizes of its first input and a number. It gives the node, and the sizes of its output if they change. */
const STEPS = [
  (_, n) => ({ operator: ['Relu', 'Tanh', 'Sigmoid', 'Erf', 'HardSwish', 'Softplus', 'Neg'][n % 7] }),
  (dims, n) => ({ operator: ['Add', 'Mul', 'Max', 'PRelu'][n % 4], more: [waves(resized(dims, (n >> 2) % 4, 1), n)] }),
  (_, n) => ({ operator: ['Add', 'Sub'][n % 2], isResidual: true }),
  (_, n) => ({ operator: ['Softmax', 'LogSoftmax'][n % 2], attributes: { axis: (n >> 1) % 4 } }),
  (dims, n) => ({ operator: 'LayerNormalization', more: [waves([dims[3]], n)], attributes: { epsilon: 0.25 } }),
  (dims, n) => ({ operator: 'MatMul', more: [waves([dims[3], 2 + (n % 4)], n)], dims: resized(dims, 3, 2 + (n % 4)) }),
  ([batch, channels, height, width], n) => {
    const [group, stride] = [n % 2 ? channels : 1, 1 + ((n >> 1) % 2)];
    return {
      operator: 'Conv',
      more: [waves([2 * group, channels / group, 3, 3], n), waves([2 * group], n)],
      attributes: { group, pads: [1, 1, 1, 1], strides: [stride, 1] },
      dims: [batch, 2 * group, Math.ceil(height / stride), width],
    };
  },
  (_, n) => ({ operator: ['MaxPool', 'AveragePool'][n % 2], attributes: { kernel_shape: [2, 3], pads: [1, 1, 0, 1] } }),
  (dims, n) => {
    const perm = [
      [0, 2, 3, 1],
      [0, 1, 3, 2],
      [1, 0, 2, 3],
    ][n % 3];
    return { operator: 'Transpose', attributes: { perm }, dims: perm.map((axis) => dims[axis]) };
  },
  ([a, b, c, d]) => ({ operator: 'Reshape', more: [ints([0, -1, 0, 1])], dims: [a, b * d, c, 1] }),
  (dims, n) => ({
    operator: ['ReduceMean', 'ReduceMax', 'ReduceL2'][n % 3],
    more: [ints([n % 4])],
    dims: resized(dims, n % 4, 1),
  }),
  (dims, n) => ({
    operator: 'Gather',
    more: [ints([-1, 0, 0])],
    attributes: { axis: n % 4 },
    dims: resized(dims, n % 4, 3),
  }),
  (dims, n) => ({
    operator: 'Slice',
    more: [-1, -100, n % 4, -2].map((item) => ints([item])),
    dims: resized(dims, n % 4, Math.ceil(dims[n % 4] / 2)),
  }),
  (dims, n) => ({
    operator: 'Concat',
    isResidual: true,
    attributes: { axis: n % 4 },
    dims: resized(dims, n % 4, 2 * dims[n % 4]),
  }),
  (dims, n) => ({
    operator: 'Pad',
    more: [ints([0, 0, 0, 1, 0, 0, 0, 2])],
    attributes: { mode: ['constant', 'edge'][n % 2] },
    dims: resized(dims, 3, dims[3] + 3),
  }),
];

/** A chain of steps. One that is residual also reads the earliest value of its shape. */
function graphOf([inputDims, choices]) {
  const [values, nodes, initializers] = [[{ name: 'x', dims: inputDims }], [], {}];
  for (const [i, [step, n]] of choices.entries()) {
    const last = values.at(-1);
    const { operator, more = [], attributes, isResidual, dims = last.dims } = STEPS[step](last.dims, n);
    const stored = Object.fromEntries(more.map((weight, k) => [`w${i}_${k}`, weight]));
    const other = isResidual ? [values.find((value) => `${value.dims}` === `${last.dims}`).name] : [];
    nodes.push(node(operator, [last.name, ...other, ...Object.keys(stored)], `v${i}`, attributes));
    Object.assign(initializers, stored);
    values.push({ name: `v${i}`, dims });
  }
  const x = waves(inputDims, 0);
  return { x, dims: values.at(-1).dims, graph: { inputs: { x }, nodes, initializers, outputs: [values.at(-1).name] } };
}

const sizes = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 4, maxLength: 4 });
const choices = fc.array(fc.tuple(fc.nat(STEPS.length - 1), fc.nat(999)), { minLength: 4, maxLength: 6 });
const cases = fc.sample(fc.noBias(fc.tuple(sizes, choices)), { seed: 17, numRuns: 10 }).map(graphOf);

const meaningOf = ({ graph, x }) => near(run(graph, { x }, { engines: ['interpret'] })[0], 1e-3);

test.for(range(cases.length))('graph %i is the same as native code', (i, context) => {
  requireTools(context, 'libllvm');
  const { graph, x, dims } = cases[i];
  expect(run(graph, { x }, { engines: ['native'], dynamic: i % 3 === 0 })).toEqual([{ ...meaningOf(cases[i]), dims }]);
});

test("graphs are the same after MLIR's lowering to loops", async (context) => {
  requireTools(context, 'mlir-opt-22');
  const texts = [];
  for (const [i, { graph }] of cases.entries()) {
    const dims = i % 3 === 1 ? ['', '', '', ''] : graph.inputs.x.dims;
    const input = model({ ...graph, inputs: { x: { type: 'float32', dims } } });
    const { stdout, stderr } = await terrace(['translate', '--import-onnx'], { input });
    expect(stderr).toBe('');
    texts.push(stdout);
  }
  const passes = ['--split-input-file', '--one-shot-bufferize', '--convert-linalg-to-loops'];
  const lowered = execFileSync('mlir-opt-22', passes, {
    input: texts.join('// -----\n'),
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  }).split('// -----');
  for (const [i, { x }] of cases.entries()) {
    const { data, shape } = interpret(lowered[i]).function('main')({
      data: Float32Array.from(x.values),
      shape: x.dims,
    });
    expect(floats([...data], shape), `graph ${i}`).toEqual(meaningOf(cases[i]));
  }
});
