import { expect, test } from 'vitest';
import { folderWith, requireTools, spawnTerrace, terrace } from '../support/commands.ts';
import { MATMUL, TOY_PLUGIN } from '../support/tool-inputs.ts';

const plan = async (input, ...args) => (await terrace(['plan', ...args], { input })).stdout.trim();
const dialectsIn = (text) => new Set(text.match(/(?<=^ *(%\S+ = )?)[a-z]+(?=\.)/gm));

test('a plan takes tensors to llvm, and the program still computes the same', async (context) => {
  requireTools(context, 'libllvm');
  const flags = (await plan(MATMUL)).split(' ');
  expect(flags).toContain('--bufferize');
  const { stdout } = await terrace(['opt', ...flags], { input: MATMUL });
  expect(dialectsIn(stdout)).toEqual(new Set(['llvm']));
  expect(spawnTerrace(['run'], { input: stdout }).stdout).toBe('65\n');
});

test('a plan stops at its target, and can be given as a pipeline', async () => {
  const pipeline = await plan(MATMUL, '--to=scf', '--format=pipeline');
  const { stdout } = await terrace(['opt', `--pass-pipeline=${pipeline}`], { input: MATMUL });
  expect(dialectsIn(stdout)).toEqual(new Set(['func', 'scf', 'arith', 'memref', 'vector']));
});

test('a plan holds only the passes that the input needs', async () => {
  expect(await plan('func.func @f() { return }')).toMatch(/^--convert-(func-)?to-llvm$/);
  expect(await plan('func.func @f() { return }', '--to=cf')).toBe('');
});

test('an unknown target is refused', async () => {
  expect((await terrace(['plan', '--to=lvm'])).stderr).toContain("no dialect or op 'lvm'; did you mean 'llvm'?");
});

function withToy(body, ...args) {
  const input = `func.func @f(%x: i32) -> i32 {\n${body}\nreturn %y : i32\n}`;
  const cwd = folderWith({ 'toy.js': TOY_PLUGIN });
  return spawnTerrace([...args, '--load-pass-plugin=toy.js'], { input, cwd });
}

test("a plugin's pass takes its place", () => {
  expect(withToy('%y = toy.twice %x', 'plan').stdout).toBe('--lower-twice --convert-to-llvm\n');
});

test('an op that no pass removes is named', () => {
  const { status, stdout, stderr } = withToy('%t = toy.twice %x\n%y = toy.magic %t', 'plan');
  expect(stderr).toMatch(/:3:6: error: 'toy.magic' is stuck on the way to llvm.*no pass declares/s);
  expect([status, stdout]).toEqual([1, '']);
});

test('an op that its pass leaves behind is named, and --explain says why', () => {
  const body = '%c = arith.constant 1 : i32\n%y = toy.twice %c';
  expect(withToy(body, 'plan').stderr).toMatch(/'toy.twice' is stuck.*lower-twice does not get it further/s);
  expect(withToy(body, 'opt', '--lower-twice', '--explain=toy').stderr).toContain('double: it takes no constants');
});
