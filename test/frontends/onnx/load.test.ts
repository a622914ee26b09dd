import { mkdirSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DiagnosticError, product, range } from '../../../api/index.ts';
import { InferenceSession, ModelError, Tensor } from '../../../frontends/onnx/index.ts';
import { loadModel } from '../../../frontends/onnx/load.ts';
import { OPERATORS } from '../../../frontends/onnx/operators/index.ts';
import { folderWith } from '../../support/commands.ts';
import { bytesOf, counting, floats, ints, message, model, node, run, writeTensor } from './models.ts';

const open = (given, options?) => InferenceSession.create(given, { executionProviders: ['interpret'], ...options });
const outputOf = async (given, options?) => [...(await (await open(given, options)).run({})).y.data];
const x = floats([1, 2]);
const withNodes = (nodes, more?) => model({ inputs: { x }, nodes, outputs: ['y'], ...more });
const constantModel = (y, more?) => model({ nodes: [], initializers: { y }, outputs: ['y'], ...more });

test('all that is not supported is in one message', async () => {
  const branch = { nodes: [node('Hidden', 'x', 'b')], outputs: ['b'] };
  const body = (operator) => ({ inputs: ['a'], outputs: ['b'], nodes: [node(operator, 'a', 'b')] });
  const bytes = model({
    opset: 99,
    inputs: { x, words: { type: 'string' }, brain: { type: 'bfloat16' } },
    functions: { 'local.Used': body('ai.onnx.ml.Unheard'), 'local.Unused': body('Harmless') },
    nodes: [
      node('Unheard', 'x', 'a', {}, 'first'),
      node('Unheard', 'x', 'second\x1b[2J'),
      node('Identity', 'x', 'c', { branch }, 'outer'),
      node('local.Used', 'x', 'y'),
    ],
    outputs: ['y'],
    fields: { 5: message({ 2: 8n, 6: 'word', 8: 'labels' }) },
  });
  const error = await open(bytes).catch((error) => error);
  expect(error).toBeInstanceOf(ModelError);
  expect(error.message.split('\n')).toEqual([
    'cannot load the model: there are 7 obstacles:',
    "  opset 99 is not supported (the newest is 27): the model, the function 'local.Used'",
    "  string tensors are not supported: the input 'words'",
    "  a Tensor cannot hold bfloat16: the input 'brain'",
    '  the operator Unheard is not supported: first (Unheard), second\ufffd[2J (Unheard)',
    '  the operator Hidden is not supported: b (Hidden) in outer (Identity)',
    "  the operator ai.onnx.ml.Unheard is not supported: b (ai.onnx.ml.Unheard) in the function 'local.Used'",
    "  the initializer 'labels': string tensors are not supported",
  ]);
});

/** Each function calls the next this many times. */
function chainOfCalls(length, calls) {
  const body = (i) =>
    range(calls).map((k) => node(i < length - 1 ? `local.F${i + 1}` : 'Identity', `v${k}`, `v${k + 1}`));
  const functions = range(length).map((i) => [
    `local.F${i}`,
    { inputs: ['v0'], outputs: [`v${calls}`], nodes: body(i) },
  ]);
  return withNodes([node('local.F0', 'x', 'y')], { functions: Object.fromEntries(functions) });
}

const nested = (depth) => ({
  nodes: [node('Identity', 'x', 'y', depth ? { g: nested(depth - 1) } : {})],
  outputs: ['y'],
});
const selfCall = [node('local.F', 'x', 'y')];
const good = withNodes([node('Add', ['x', 'x'], 'y')]);

test.for([
  ['it is empty', ''],
  ['Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n'],
  ['own format, .ort', '\x14\0\0\0ORTM\0\0\0\0'],
  ['zip archive', 'PK\x03\x04\x14\0\0\0'],
  ['gzip', gzipSync(good)],
  ['web page', '<!DOCTYPE html>\n<html></html>'],
  ['it is text', 'ir_version: 8\ngraph {\n}\n'],
  ['damaged, cut short or no ONNX model', good.subarray(0, 20)],
  ['it has no graph', good.subarray(0, 2)],
  ["the model states no opset for ONNX's own operators: y (Add)", good.subarray(0, good[3] + 4)],
  ['Cast is supported from opset 6', withNodes([node('Cast', 'x', 'y', { to: 'FLOAT' })], { opset: 5 })],
  ['depends on its own output', withNodes([node('Identity', 'z', 'y'), node('Identity', 'y', 'z')])],
  ["both y (Abs) and y (Neg) compute 'y'", withNodes([node('Abs', 'x', 'y'), node('Neg', 'x', 'y')])],
  ["x (Abs) computes 'x', which is an input", withNodes([node('Abs', 'y', 'x')], { initializers: { y: x } })],
  ["nothing computes 'z', which y (Abs) reads", withNodes([node('Abs', 'z', 'y')])],
  ["nothing computes 'y', which is an output", withNodes([])],
  ["the input 'x' has no type", withNodes([], { inputs: ['x'], outputs: ['x'] })],
  [
    "'local.F' calls itself",
    withNodes(selfCall, { functions: { 'local.F': { inputs: ['x'], outputs: ['y'], nodes: selfCall } } }),
  ],
  ['come to more than 200000 nodes', chainOfCalls(50, 2)],
  ['calls are nested more than 64 deep', chainOfCalls(3000, 1)],
  ['graphs are nested more than 64 deep', model({ inputs: { x }, ...nested(100) })],
  ["the initializer 'y': float32[3] takes 12 bytes, but it has 8", constantModel(floats([1, 2], [3]))],
  ["the initializer 'y': the shape [-1] has a negative size", constantModel(floats([], [-1]))],
  ['has more than 2^36 elements', constantModel(floats([], [0, 2 ** 40]))],
  ["2^36 elements: the input 'x'", withNodes([], { inputs: { x: floats([], [2 ** 20, 2 ** 20]) } })],
])('a file is refused: %s', async ([reason, contents]) => {
  const path = join(folderWith({ 'm.onnx': contents }), 'm.onnx');
  const error = await open(path).catch((error) => error);
  expect(error).toBeInstanceOf(ModelError);
  expect(error.message).toContain(`cannot load '${path}': `);
  expect(error.message).toContain(reason);
});

test('a path that is no file is refused', async () => {
  const folder = folderWith();
  await expect(open(join(folder, 'm.onnx'))).rejects.toThrow(/cannot read '.*m.onnx': no such file/);
  await expect(open(folder)).rejects.toThrow('it is not a regular file');
});

test('a node that makes an absurd shape, or a type other than the declared one, is refused', async () => {
  const initializers = { shape: ints([2 ** 40, 2]) };
  await expect(open(withNodes([node('Expand', ['x', 'shape'], 'y')], { initializers }))).rejects.toThrow(
    /^y \(Expand\): .*more than 2\^36 elements/,
  );
  await expect(open(withNodes([node('Abs', 'x', 'y')], { outputs: { y: ints([1, 2]) } }))).rejects.toThrow(
    "the output 'y' is declared as int64, but comes out as float32[2]",
  );
});

test('nodes are put in order, however long their chain', () => {
  const nodes = range(20_000).map((i) => node('Identity', `v${i}`, `v${i + 1}`));
  const graph = { nodes: [node('Add', ['v20000', 'v1'], 'y'), ...nodes.reverse()], outputs: ['y'] };
  expect(run(graph, { v0: x }, { engines: ['interpret'] })).toEqual([floats([2, 4])]);
});

describe('a sparse initializer', () => {
  const sparse = (indices, values = floats([5, 6])) =>
    model({
      nodes: [],
      outputs: ['y'],
      fields: { 15: message({ 1: writeTensor(values, 'y'), 2: writeTensor(indices), 3: [2n, 2n] }) },
    });

  test('is filled out from positions or coordinates', async () => {
    expect(await outputOf(sparse(ints([1, 2])))).toEqual([0, 5, 6, 0]);
    expect(await outputOf(sparse(ints([0, 1, 1, 1], [2, 2]), floats([7, 7])))).toEqual([0, 7, 0, 7]);
  });

  test('needs indices that fit', async () => {
    await expect(open(sparse(ints([0, 0, 0, 2], [2, 2])))).rejects.toThrow("'y': the index [0, 2] is outside");
    await expect(open(sparse(ints([1])))).rejects.toThrow('do not fit its 2 values');
  });
});

describe('external data', () => {
  const data = bytesOf(floats([1, 2, 3, 4]));
  const naming = (external) => constantModel({ ...x, external });

  /** A model in a folder of its own, with data beside, below and above it. */
  function saved(external) {
    const above = folderWith({ 'outside.bin': data });
    const folder = join(above, 'model');
    mkdirSync(join(folder, 'parts'), { recursive: true });
    writeFileSync(join(folder, 'parts/w.bin'), data);
    symlinkSync('parts/w.bin', join(folder, 'inward'));
    symlinkSync('../outside.bin', join(folder, 'outward'));
    writeFileSync(join(folder, 'm.onnx'), naming({ ...external, location: external.location.replace('ABOVE', above) }));
    return join(folder, 'm.onnx');
  }

  test("is read from the model's folder", async () => {
    expect(await outputOf(saved({ location: 'parts/w.bin' }))).toEqual([1, 2]);
    expect(await outputOf(saved({ location: './inward', offset: 4, length: 8 }))).toEqual([2, 3]);
  });

  test('may be a link to where the model is, if that is a link too', async () => {
    function linked(target) {
      const [stored, folder] = [saved({ location: 'w.bin' }), folderWith({})];
      symlinkSync(stored, join(folder, 'm.onnx'));
      symlinkSync(join(stored, '..', target), join(folder, 'w.bin'));
      return join(folder, 'm.onnx');
    }
    expect(await outputOf(linked('parts/w.bin'))).toEqual([1, 2]);
    await expect(open(linked('outward'))).rejects.toThrow("a symbolic link leads out of the model's folder");
  });

  test.for([
    [{ location: '../outside.bin' }, "the path leaves the model's folder"],
    [{ location: 'ABOVE/outside.bin' }, "the path leaves the model's folder"],
    [{ location: 'outward' }, "a symbolic link leads out of the model's folder"],
    [{ location: 'absent.bin' }, "the initializer 'y': cannot read 'absent.bin': no such file"],
    [{ location: 'parts' }, 'it is not a regular file'],
    [{ location: 'inward', offset: 12 }, "it ends at byte 20 of 'inward', which has only 16"],
    [{ location: 'inward', offset: -4 }, "its offset '-4' is no number of bytes"],
    [{ location: 'inward', length: 4 }, 'takes 8 bytes, but it has 4'],
  ])('%o is refused', async ([external, reason]) => {
    await expect(open(saved(external))).rejects.toThrow(reason);
  });

  test('may be given with the bytes of a model', async () => {
    const [bytes, file] = [naming({ location: './w.bin' }), join(folderWith({ other: data }), 'other')];
    for (const given of [data, data.buffer, new Blob([data]), file])
      expect(await outputOf(bytes, { externalData: [{ path: 'w.bin', data: given }] })).toEqual([1, 2]);
    await expect(open(bytes)).rejects.toThrow('load the model by its path, or give that as externalData');
  });

  test('is left in its file where there is much of it, and a small model needs its file no more', async () => {
    const huge = { ...floats([], [2 ** 28]), external: { location: 'w.bin' } };
    const folder = folderWith({
      'huge.onnx': constantModel(huge),
      'w.bin': '',
      'm.onnx': constantModel(counting([20_000])),
    });
    truncateSync(join(folder, 'w.bin'), 2 ** 30);
    const [left, held] = ['huge.onnx', 'm.onnx'].map((name) =>
      loadModel(join(folder, name), OPERATORS).graph.initializers.get('y'),
    );
    for (const name of ['w.bin', 'm.onnx']) truncateSync(join(folder, name));
    expect(held.elements.at(19_999)).toBe(19_999);
    expect(() => left.elements.at(0)).toThrow("cannot read 'w.bin': it has changed");
  });
});

test('a damaged model runs or is refused, and nothing else', async () => {
  const bytes = model({
    inputs: { x: counting([1, 2, 4, 4]) },
    initializers: { w: counting([2, 2, 2, 2]), shape: ints([2, -1]), at: ints([1, 0]) },
    functions: {
      'local.Twice': { inputs: ['a'], outputs: ['b'], nodes: [node('Concat', ['a', 'a'], 'b', { axis: 1 })] },
    },
    nodes: [
      node('Conv', ['x', 'w'], 'a', { pads: [1, 1, 0, 0], strides: [1, 1], group: 1 }),
      node('MaxPool', 'a', 'b', { kernel_shape: [2, 2], strides: [2, 2] }),
      node('Reshape', ['b', 'shape'], 'c'),
      node('Gather', ['c', 'at'], 'd', { axis: 1 }),
      node('local.Twice', 'd', 'e'),
      node('Transpose', 'e', 'f', { perm: [1, 0] }),
      node('Softmax', 'f', 'y', { axis: 0 }),
    ],
    outputs: { y: floats([], [4, 2]) },
  });
  const edit = fc.tuple(fc.nat(bytes.length - 1), fc.oneof(fc.nat(9), fc.nat(255)));
  const outcomes = new Set();
  async function tryOut(edits) {
    const damaged = bytes.slice();
    for (const [at, byte] of edits) damaged[at] = byte;
    try {
      const session = await open(damaged);
      const feeds = session.inputMetadata.map(({ name, type, shape }) => {
        const dims = shape.map((size) => (typeof size === 'number' ? size : 1));
        return [name, new Tensor(type, /float16|int4/.test(type) ? [] : range(product(dims)), dims)];
      });
      await session.run(Object.fromEntries(feeds));
      outcomes.add('ran');
    } catch (error) {
      if (!(error instanceof ModelError || error instanceof DiagnosticError)) throw error;
      expect(error.message).not.toContain('cannot be translated');
      outcomes.add(error.name);
    }
  }
  const runs = { seed: 17, numRuns: 400 };
  await fc.assert(fc.asyncProperty(fc.noBias(fc.array(edit, { minLength: 1, maxLength: 2 })), tryOut), runs);
  expect(outcomes).toEqual(new Set(['ran', 'ModelError', 'DiagnosticError']));
});
