import { afterEach, beforeEach, expect, type MockInstance, test, vi } from 'vitest';
import { InferenceSession, Tensor } from '../../../frontends/onnx/index.ts';
import { Variants } from '../../../frontends/onnx/session/variants.ts';
import { folderWith, requireTools } from '../../support/commands.ts';
import { float, floats, model, node } from './models.ts';

let imports: MockInstance;

beforeEach((context) => {
  requireTools(context, 'libllvm');
  vi.stubGlobal('TERRACE_BUILD', 'one');
  vi.stubEnv('TERRACE_CACHE', folderWith());
  imports = vi.spyOn(Variants.prototype, 'import');
});

afterEach(() => {
  imports?.mockRestore();
  vi.unstubAllGlobals();
  vi.unstubAllEnvs();
});

async function runAnew(bytes, feeds) {
  const session = await InferenceSession.create(bytes);
  const { y } = await session.run(feeds);
  await session.release();
  return { dims: y.dims, data: [...y.data] };
}

test('a model is imported once, and one with another weight or attribute is not taken for it', async () => {
  const leaky = (weight, alpha) =>
    model({
      inputs: { x: { type: 'float32', dims: [1] } },
      initializers: { w: floats([weight]) },
      nodes: [node('Mul', ['x', 'w'], 'scaled'), node('LeakyRelu', 'scaled', 'y', { alpha: float(alpha) })],
      outputs: ['y'],
    });
  const found = [];
  for (const _ of [1, 2])
    for (const bytes of [leaky(2, 1), leaky(3, 1), leaky(2, Infinity), leaky(2, NaN)])
      found.push(...(await runAnew(bytes, { x: new Tensor('float32', [-1]) })).data);
  expect([found, imports.mock.calls.length]).toEqual([[1, 2].flatMap(() => [-2, -3, -Infinity, NaN]), 4]);
});

test('a program that rests on the values of an input is found only for those', async () => {
  const x = new Tensor('float32', [1, 2, 3, 4], [2, 2]);
  const along = (axis) => ({ x, axes: new Tensor('int64', [axis]) });
  const bytes = model({ inputs: along(0), nodes: [node('ReduceSum', ['x', 'axes'], 'y')], outputs: ['y'] });
  const both = async () => [await runAnew(bytes, along(0)), await runAnew(bytes, along(1))];
  const wanted = [
    { dims: [1, 2], data: [4, 6] },
    { dims: [2, 1], data: [3, 7] },
  ];
  expect(await both()).toEqual(wanted);
  imports.mockClear();
  expect([await both(), imports.mock.calls.length]).toEqual([wanted, 0]);
});
