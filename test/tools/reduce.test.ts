import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, spawnTerrace, terrace } from '../support/commands.ts';
import { MATMUL, TOY_PLUGIN } from '../support/tool-inputs.ts';

const DIVIDES = `${MATMUL}
func.func @g(%n: index, %x: i32, %c: i1) -> i32 attributes {note = "x"} {
  %zero = arith.constant 0 : index
  %step = arith.constant 1 : index
  cf.cond_br %c, ^loop, ^exit(%x : i32)
^loop:
  %sum = scf.for %i = %zero to %n step %step iter_args(%acc = %x) -> i32 {
    %square = arith.muli %acc, %acc : i32
    %next = scf.if %c -> i32 {
      %q = arith.divsi %square, %acc : i32
      scf.yield %q : i32
    } else {
      scf.yield %square : i32
    }
    scf.yield %next : i32
  }
  cf.br ^exit(%sum : i32)
^exit(%r: i32):
  return %r : i32
}`;
const failsIfItHas = (word) => ['sh', '-c', `! grep -q ${word} "$0"`];
const opsIn = (text) => text.match(/\b(arith|scf|linalg|tensor|func)\.\w+|cond_br/g);

test('IR shrinks to the op at fault, and stays valid', async () => {
  const { status, stdout } = await terrace(['reduce', '--', ...failsIfItHas('divsi')], { input: DIVIDES });
  expect(status).toBe(0);
  expect(opsIn(stdout).filter((op) => op !== 'arith.constant')).toEqual(['func.func', 'arith.divsi']);
  expect(stdout).not.toMatch(/note|->|index/);
  expect((await terrace(['opt'], { input: stdout })).status).toBe(0);
});

test('text that is no valid IR shrinks by lines', async () => {
  const { stdout } = await terrace(['reduce', '--', ...failsIfItHas('oops')], { input: `${MATMUL}oops\n${MATMUL}` });
  expect(stdout).toBe('oops\n');
});

test('one failure does not turn into another', async () => {
  const script = 'grep -q divsi "$0" && echo "error: a" >&2; echo "error: b" >&2; exit 1';
  for (const flags of [[], ['--match=error: a']]) {
    const { stdout } = await terrace(['reduce', ...flags, '--', 'sh', '-c', script, '{}'], { input: DIVIDES });
    expect(stdout).toContain('divsi');
  }
});

test.for([
  [[], 'name the command that fails'],
  [['--', 'true'], 'the command succeeds on the input'],
  [['--match=x', '--', 'false'], "does not print 'x'"],
  [['--', './absent'], "cannot run './absent': no such file"],
])('reduce %j is refused', async ([args, message]) => {
  const cwd = folderWith();
  const { status, stderr } = await terrace(['reduce', '-o', 'out.mlir', ...args], { input: MATMUL, cwd });
  expect([status, existsSync(join(cwd, 'out.mlir'))]).toEqual([1, false]);
  expect(stderr).toContain(message);
});

function withToy(files) {
  const cwd = folderWith({ 'toy.js': TOY_PLUGIN, ...files });
  return { cwd, run: (...args) => spawnTerrace(args, { cwd, env: { TMPDIR: cwd, TERRACE_PLUGINS: 'toy.js' } }) };
}

test('a pass that throws leaves the IR that it was given, which fails again', () => {
  const { run } = withToy({ 'in.mlir': DIVIDES });
  const first = run('opt', 'in.mlir', '-p', 'builtin.module(convert-scf-to-cf,func.func(fragile),cse)');
  const [, pipeline, file] = /run: terrace opt --pass-pipeline='(.*)' (.*)/.exec(first.stderr);
  expect([first.status, pipeline]).toEqual([70, 'builtin.module(func.func(fragile))']);
  expect(readFileSync(file, 'utf8')).toContain('divsi');
  expect(readFileSync(file, 'utf8')).not.toContain('scf.');
  expect(run('opt', '-p', pipeline, file).stderr).toContain('cannot divide');
});

test("a plugin's crash is reduced, and leaves no files behind", () => {
  const input = 'func.func @f(%x: i32) -> i32 {\n%t = toy.twice %x\n%q = arith.divsi %t, %t : i32\nreturn %q : i32\n}';
  const { cwd, run } = withToy({ 'in.mlir': input });
  expect(run('reduce', 'in.mlir', '-o', 'out.mlir', '--', 'terrace', 'opt', '--fragile').status).toBe(0);
  expect(readFileSync(join(cwd, 'out.mlir'), 'utf8')).toMatch(/\{\n.*arith.divsi %arg0, %arg0 : i32\n +return\n/);
  expect(readdirSync(cwd).sort()).toEqual(['in.mlir', 'out.mlir', 'toy.js']);
});

test('a pass that reports an error leaves a reproducer only on request', async () => {
  const cwd = folderWith();
  const args = ['opt', '--allow-unregistered-dialect', '--cse', '--lower-to-llvm'];
  const surroundings = { input: '"my.op"() : () -> ()', cwd, env: { TMPDIR: cwd } };
  await terrace(args, surroundings);
  expect(readdirSync(cwd)).toEqual([]);
  await terrace([...args, '--mlir-pass-pipeline-crash-reproducer=r.mlir'], surroundings);
  expect(readFileSync(join(cwd, 'r.mlir'), 'utf8')).toMatch(/^\/\/ RUN: terrace opt --allow-unreg.* %s\n.*\n.*my.op/);
});
