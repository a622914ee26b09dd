import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cloneOp, parseModule, printOp } from '../../api/index.ts';
import { compile, loadWeights, saveWeights } from '../../api/jit.ts';
import { folderWith, requireTools, spawnTerrace, terrace } from '../support/commands.ts';

const COUNT = 1 << 14;
const BYTES = Buffer.from(Int32Array.from({ length: COUNT }, (_, i) => 3 * i).buffer);
const DENSE = `dense<"0x${BYTES.toString('hex')}">`;
const ENTRY = { dtype: 'I32', shape: [COUNT], data_offsets: [0, BYTES.length] };

const program = (value: string) => `func.func @main() -> i32 {
  %w = arith.constant ${value} : tensor<${COUNT}xi32> loc("layer/1")
  %i = arith.constant 14 : index
  %x = tensor.extract %w[%i] : tensor<${COUNT}xi32>
  return %x : i32
}`;

const naming = (file: string, name = '"0.weight"') =>
  `${program(`dense_resource<${name}>`)}\n{-# external_resources: { safetensors: { file: "${file}" } } #-}`;

function safetensors(header, data = BYTES) {
  const json = Buffer.from(typeof header === 'string' ? header : JSON.stringify(header));
  return Buffer.concat([Buffer.from(BigUint64Array.of(BigInt(json.length)).buffer), json, data]);
}

const WEIGHTS = safetensors({ __metadata__: { format: 'pt' }, '0.weight': ENTRY });
const model = () => folderWith({ 'm/a.mlir': naming('w.st'), 'm/w.st': WEIGHTS, 'dense.mlir': program(DENSE) });
const interpret = async (file: string, cwd: string, input = '') =>
  (await terrace(['run', '--engine=interpret', file], { cwd, input })).stdout;

test('--weights takes large constants out of the text, under the names of their locations', async () => {
  const cwd = model();
  await terrace(['opt', 'dense.mlir', '--weights', 'm/b.st', '-o', 'b.mlir'], { cwd });
  const text = readFileSync(join(cwd, 'b.mlir'), 'utf8');
  expect(text).toMatch(/dense_resource<layer_1>.*arith.constant 14.*file: "m\/b.st"/s);
  const header = JSON.stringify({ layer_1: ENTRY });
  expect(readFileSync(join(cwd, 'm/b.st'))).toEqual(safetensors(header.padEnd(8 * Math.ceil(header.length / 8))));
  expect(await interpret('b.mlir', cwd)).toBe('42\n');
});

test('run, compile and translate read the weights', async (context) => {
  requireTools(context, 'libllvm');
  const cwd = model();
  expect(spawnTerrace(['run', '-O3', 'm/a.mlir'], { cwd }).stdout).toBe('42\n');
  await terrace(['compile', 'm/a.mlir', '-o', 'a.o'], { cwd });
  expect(readFileSync(join(cwd, 'a.o')).includes(BYTES)).toBe(true);
  const lowering = ['--one-shot-bufferize', '--convert-to-llvm', '--reconcile-unrealized-casts'];
  await terrace(['opt', 'm/a.mlir', ...lowering, '-o', 'm/low.mlir'], { cwd });
  expect(readFileSync(join(cwd, 'm/low.mlir'), 'utf8')).toContain('dense_resource<"0.weight">');
  const { stdout } = await terrace(['translate', '--mlir-to-llvmir', 'm/low.mlir'], { cwd });
  expect(stdout).toContain('[i32 0, i32 3, i32 6,');
});

test('the name of the file follows the IR to its new place', async () => {
  const cwd = model();
  await terrace(['opt', 'm/a.mlir', '-o', 'up.mlir'], { cwd });
  expect(await interpret('up.mlir', cwd)).toBe('42\n');
  expect(await interpret('-', cwd, (await terrace(['opt', 'm/a.mlir'], { cwd })).stdout)).toBe('42\n');
  mkdirSync(join(cwd, 'n'));
  expect((await terrace(['opt', 'm/a.mlir', '-o', 'n/a.mlir'], { cwd })).stderr).toContain('give --weights');
  await terrace(['opt', 'm/a.mlir', '-o', 'n/a.mlir', '--weights', 'n/w.st'], { cwd });
  rmSync(join(cwd, 'm'), { recursive: true });
  expect(await interpret('n/a.mlir', cwd)).toBe('42\n');
});

const only = (entry, data = BYTES) => safetensors({ '0.weight': { ...ENTRY, ...entry } }, data);

test.for([
  ['is not a safetensors file', ''],
  ['is a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\n'],
  ['ends within its header', WEIGHTS.subarray(0, 40)],
  ['is cut short', WEIGHTS.subarray(0, -1)],
  ['is too long', Buffer.concat([WEIGHTS, BYTES])],
  ['header would take more than', Buffer.from('zzzzzzzz{}')],
  ['header is not valid JSON', safetensors('{"a":')],
  ["'a' is not a tensor", safetensors({ a: null })],
  ['has no valid dtype and shape', only({ shape: [-1] })],
  ['has no valid data_offsets', only({ data_offsets: [4, 0] })],
  ['follows a gap', only({ data_offsets: [4, BYTES.length] })],
  ['overlaps another', safetensors({ a: ENTRY, b: ENTRY })],
  ["has no tensor '0.weight'; did you mean '0.weights'", safetensors({ '0.weights': ENTRY })],
  ['is F32 [16384], but tensor<16384xi32> needs I32 [16384]', only({ dtype: 'F32' })],
  ['is I32 [2, 8192], but', only({ shape: [2, COUNT / 2] })],
  ['has 8 bytes, but', only({ data_offsets: [0, 8] }, BYTES.subarray(0, 8))],
])('a bad file of weights: %s', async ([reason, bytes]) => {
  const cwd = folderWith({ 'a.mlir': naming('w.st').replace(/ loc\(.*\)/, ''), 'w.st': bytes });
  const { status, stderr } = await terrace(['opt', 'a.mlir'], { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^a.mlir:2:8: error: .*'w.st'/)]);
  expect(stderr).toContain(reason);
});

test('weights must be a file within the folder of the IR', () => {
  const root = model();
  const folder = join(root, 'other');
  mkdirSync(folder);
  symlinkSync('../m/w.st', join(folder, 'link.st'));
  symlinkSync('../m', join(folder, 'linked'));
  for (const [file, reason] of [
    ['../m/w.st', 'the path leaves'],
    [join(root, 'm/w.st'), 'the path leaves'],
    ['link.st', 'a symbolic link leads out'],
    ['linked/w.st', 'a symbolic link leads out'],
    ['absent.st', 'no such file'],
    ['.', 'not a regular file'],
  ])
    expect(() => loadWeights(parseModule(naming(file)), folder)).toThrow(reason);
});

test.for([
  ['opt m/a.mlir -o m/b.mlir --weights m/w.st', '--weights would overwrite the input'],
  ['opt m/a.mlir -o m/b.mlir --weights m/a.mlir', '--weights would overwrite the input'],
  ['opt m/a.mlir -o m/b.mlir --weights m/b.mlir', '--weights would overwrite the output'],
  ['opt m/a.mlir -o m/w.st', '-o would overwrite the input'],
  ['compile m/a.mlir -o m/w.st', '-o would overwrite the input'],
  ['translate --mlir-to-llvmir m/a.mlir -o m/w.st', '-o would overwrite the input'],
  ['opt dense.mlir -o m/b.mlir --weights w.st', 'must be in the folder of the IR'],
  ['opt dense.mlir -o m --weights m/w.st', "cannot write 'm'"],
  ['opt dense.mlir --split-input-file --weights m/w.st', 'not both'],
])('%s changes nothing', async ([line, reason]) => {
  const cwd = model();
  expect((await terrace(line.split(' '), { cwd })).stderr).toContain(reason);
  expect(readdirSync(cwd, { recursive: true }).sort()).toEqual(['dense.mlir', 'm', 'm/a.mlir', 'm/w.st']);
  expect(readFileSync(join(cwd, 'm/w.st')).equals(WEIGHTS)).toBe(true);
});

const resultOf = (module) => compile(module, { engine: 'interpret' }).function('main')();

test('the library saves and loads weights, which outlast their file but not a change to it', () => {
  const folder = folderWith();
  const [module, path] = [parseModule(program(DENSE)), join(folder, 'w.st')];
  const before = printOp(module);
  const writeText = () => {
    throw new Error('no text');
  };
  expect(() => saveWeights(module, path, { writeText })).toThrow('no text');
  expect(printOp(module)).toBe(before);
  saveWeights(module, path);
  const [kept, spoiled] = [0, 1].map(() => parseModule(printOp(cloneOp(module))));
  expect(() => resultOf(kept)).toThrow('call loadWeights first');
  loadWeights(kept, folder);
  saveWeights(kept, path);
  loadWeights(spoiled, folder);
  truncateSync(path, 100);
  expect(resultOf(kept)).toBe(42);
  expect(() => resultOf(spoiled)).toThrow('it has changed since the model was opened');
});

test.for([
  ['i1', 1],
  ['i4', 1],
  ['i24', 3],
  ['bf16', 2],
  ['complex<f32>', 8],
])('elements of %s are stored and found again', ([element, size]) => {
  const folder = folderWith();
  const type = `tensor<${BYTES.length}x${element}>`;
  const hex = BYTES.toString('hex').repeat(size);
  const module = parseModule(`ml_program.global private @g(dense_resource<g> : ${type}) : ${type}
    {-# dialect_resources: { builtin: { g: "0x08000000${hex}" } } #-}`);
  saveWeights(module, join(folder, 'w.st'));
  const reread = parseModule(printOp(module));
  loadWeights(reread, folder);
  expect(Buffer.from(reread.body.entry.first.value.resource.stored.read()).toString('hex')).toBe(hex);
});
