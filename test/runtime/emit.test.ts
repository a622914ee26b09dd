import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { targets } from '../../passes/target/target.ts';
import {
  emitAssembly,
  emitObject,
  linkSharedLibrary,
  NativeProgram,
  optimizeLlvmIr,
} from '../../runtime/llvm/index.ts';
import { folderWith, requireTools, root, terrace } from '../support/commands.ts';
import { countVisits, printed, printing, scale, withoutAddresses } from './programs.ts';

beforeEach((context) => requireTools(context, 'libllvm'));

test('the vectorizers have a switch', () => {
  const options = { target: targets.avx2, optLevel: 3 };
  expect(optimizeLlvmIr(scale, options)).toContain('<8 x float>');
  expect(optimizeLlvmIr(scale, { ...options, vectorize: false })).not.toContain('x float>');
  expect(optimizeLlvmIr(scale, { ...options, optLevel: 1, vectorize: true })).toContain('<8 x float>');
});

test('AVX-512 code uses whole registers', () => {
  const target = { ...targets.avx512, cpu: 'skylake-avx512' };
  expect(emitAssembly(scale, { target, optLevel: 3 })).toMatch(/vmulps.*zmm/);
});

test.each([
  ['sve', /fadd\s+z0\.s/],
  ['rvv', /vfadd\.vv/],
])('scalable vectors become %s instructions', (name, instruction) => {
  const type = '<vscale x 4 x float>';
  const text = `define ${type} @f(${type} %x) { %y = fadd ${type} %x, %x ret ${type} %y }`;
  expect(emitAssembly(text, { target: targets[name], optLevel: 2 })).toMatch(instruction);
});

test('an unknown target is an error', () => {
  expect(() => emitObject(scale, { target: { triple: 'z80', cpu: '', features: '' } })).toThrow(/'z80'/);
  expect(() => emitObject(scale, { target: { ...targets.avx2, cpu: 'z80' } })).toThrow(/no processor 'z80'/);
  expect(() => emitObject(scale, { target: { ...targets.sve, features: '+warp' } })).toThrow(/no feature '\+warp'/);
});

test('an object links with libc alone and prints what the JIT prints', (context) => {
  requireTools(context, 'cc');
  const folder = folderWith({});
  const text = `${printing}\ndefine void @round(double %x, ptr %at) { %h = fptrunc double %x to bfloat store bfloat %h, ptr %at ret void }`;
  writeFileSync(join(folder, 'main.o'), emitObject(text, { optLevel: 2 }).bytes);
  execFileSync('cc', ['main.o', '-o', 'main'], { cwd: folder });
  expect(withoutAddresses(execFileSync(join(folder, 'main'), { encoding: 'utf8' }))).toBe(printed);
});

test('an object compares memrefs, and reports to standard error', async (context) => {
  requireTools(context, 'cc');
  const source = readFileSync(join(root, 'lit-tests/runtime/library.mlir'), 'utf8');
  const cwd = folderWith({ 'main.c': 'void compare(void); int main() { compare(); }' });
  await terrace(['compile', '-o', 'library.o'], { cwd, input: source.replace('@main', '@both') });
  execFileSync('cc', ['main.c', 'library.o', '-o', 'main'], { cwd });
  const { stdout, stderr } = spawnSync(join(cwd, 'main'), { encoding: 'utf8' });
  expect([stdout, stderr]).toEqual([
    '2\n-1\n1\n1\n',
    expect.stringContaining('[1, 1] is 1.0001, but 1 was expected\n'),
  ]);
});

test('a shared library defines symbols for the JIT', (context) => {
  requireTools(context, 'cc');
  const library = join(folderWith({}), 'libeach.so');
  linkSharedLibrary(emitObject(countVisits), library);
  const text = 'declare void @each(ptr, i64)\ndefine void @f(ptr %p) { call void @each(ptr %p, i64 2) ret void }';
  const program = new NativeProgram(text, { sharedLibraries: [library] });
  const data = new BigInt64Array(3);
  program.function('f', 'void', ['ptr'])(data);
  program.dispose();
  expect([...data]).toEqual([1n, 1n, 0n]);
});

test('a failed link leaves no file', (context) => {
  requireTools(context, 'cc');
  const folder = folderWith({});
  const options = { sharedLibraries: [join(folder, 'absent.so')] };
  expect(() => linkSharedLibrary(emitObject(scale), join(folder, 'out.so'), options)).toThrow(/could not link/);
  expect(readdirSync(folder)).toEqual([]);
});
