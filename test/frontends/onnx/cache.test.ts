import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, beforeEach, expect, type MockInstance, test, vi } from 'vitest';
import { InferenceSession, Tensor } from '../../../frontends/onnx/index.ts';
import { Variants } from '../../../frontends/onnx/session/variants.ts';
import { folderWith, requireTools, root } from '../../support/commands.ts';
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

/** Runs `body` on the built library in a new process. Gives what it returns, and the heavy code that was loaded. */
function inNewProcess(cwd, body) {
  const script = `
    import { Session } from 'node:inspector';
    const urlOf = (entry) => \`${pathToFileURL(join(root, 'dist/lib'))}/\${entry}.js\`;
    const { InferenceSession, Tensor } = await import(urlOf('onnx'));
    const twice = async (session) => [...(await session.run({ x: new Tensor('float32', [1, 2]) })).y.data];
    const result = await (async () => { ${body} })();
    const [inspector, urls] = [new Session(), []];
    inspector.connect();
    inspector.on('Debugger.scriptParsed', ({ params }) => urls.push(params.url));
    inspector.post('Debugger.enable');
    console.log(JSON.stringify({ result, urls }));`;
  const output = execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd, encoding: 'utf8' });
  const { result, urls } = JSON.parse(output);
  const ours = urls.filter((url) => url.includes('/dist/lib/')).map((url) => readFileSync(new URL(url), 'utf8'));
  return { result, hasCompiler: ours.some((code) => /^\/\/ dialects\//m.test(code)) };
}

const adding = (dims, operator = 'Add') =>
  model({ inputs: { x: { type: 'float32', dims } }, nodes: [node(operator, ['x', 'x'], 'y')], outputs: ['y'] });

test('a process that finds its programs loads no dialect, and gives the same results and errors', () => {
  const folder = folderWith({ fixed: adding([2]), open: adding(['n']), unknown: adding([2], 'Frobnicate') });
  const body = `return Promise.all(['fixed', 'open', 'unknown'].map((path) =>
    InferenceSession.create(path).then(twice, (error) => error.message)))`;
  const [miss, hit] = [inNewProcess(folder, body), inNewProcess(folder, body)];
  const result = [[2, 4], [2, 4], expect.stringContaining('the operator Frobnicate is not supported')];
  expect([miss, hit]).toEqual([
    { result, hasCompiler: true },
    { result: miss.result, hasCompiler: false },
  ]);
});

test('runs that wait for the compiler outlast a release, and it joins the core that is there', () => {
  const folder = folderWith({ open: adding(['n']) });
  inNewProcess(folder, `await InferenceSession.create('open')`);
  const { result } = inNewProcess(
    folder,
    `const session = await InferenceSession.create('open');
    const runs = [twice(session), twice(session)];
    await session.release();
    return [...(await Promise.all(runs)), (await import(urlOf('index'))).parseModule('func.func private @f()').name];`,
  );
  expect(result).toEqual([[2, 4], [2, 4], 'builtin.module']);
});
