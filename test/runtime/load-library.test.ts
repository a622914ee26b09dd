import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { CallError } from '../../runtime/calling/values.ts';
import { ProgramAbortedError } from '../../runtime/llvm/index.ts';
import { loadLibrary } from '../../runtime/llvm/loadable/load.ts';
import { findOpenMp } from '../../runtime/llvm/openmp.ts';
import { folderWith, requireTools, root, terrace } from '../support/commands.ts';

beforeEach((context) => requireTools(context, 'libllvm', 'clang-22'));

async function build(input, flags = [], cwd = folderWith()) {
  expect(await terrace(['compile', '-o', 'lib.so', ...flags], { cwd, input })).toMatchObject({ status: 0 });
  return join(cwd, 'lib.so');
}

const matrix = 'tensor<?x?xf32>';
const KERNELS = `func.func @matmul(%a: ${matrix}, %b: ${matrix}, %c: ${matrix}) -> ${matrix} {
  %d = linalg.matmul ins(%a, %b : ${matrix}, ${matrix}) outs(%c : ${matrix}) -> ${matrix} // confidential
  return %d : ${matrix}
}
func.func @main(%x: i32) -> i32 {
  %zero = arith.constant 0 : i32
  %positive = arith.cmpi sgt, %x, %zero : i32
  cf.assert %positive, "it must be positive"
  return %x : i32
}`;

test('a library is called with the checks of any program, and leaves its tensors alone', async () => {
  const path = await build(KERNELS, ['-O2']);
  const program = loadLibrary(path);
  const [matmul, main] = [program.function('matmul'), program.function('main')];
  const [a, c] = [1, 2].map(() => ({ data: Float32Array.of(1, 2, 3, 4), shape: [2, 2] }));
  expect([matmul(a, a, c).data.join(), (await matmul.async(a, a, c)).data.join()]).toEqual([
    '8,12,18,26',
    '8,12,18,26',
  ]);
  expect(() => matmul(a, { ...a, shape: [1, 4] }, c)).toThrow(/<stdin>:2:8: .*needs equal sizes/);
  expect(() => main('1')).toThrow(CallError);
  expect(() => main(0)).toThrow(new ProgramAbortedError('it must be positive'));
  expect([main(3), readFileSync(path).includes('confidential')]).toEqual([3, false]);
  program.dispose();
  expect(() => main(3)).toThrow('disposed');
});

test('a library needs no libLLVM, and an assertion that fails under C still aborts', async () => {
  const path = await build(KERNELS.replace('@main', '@check'));
  const script = `import { loadLibrary } from 'terrace-ir/jit'; console.log(loadLibrary(${JSON.stringify(path)}).function('check')(5));`;
  const env = { ...process.env, TERRACE_LIBLLVM: 'none' };
  expect(`${execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: root, env })}`).toBe('5\n');
  const cwd = folderWith({ 'main.c': 'int check(int); int main(void) { return check(0); }' });
  execFileSync('clang-22', ['main.c', path, '-o', 'main'], { cwd });
  expect(spawnSync(join(cwd, 'main'), { cwd }).signal).toBe('SIGABRT');
});

test.for([1, 2])('with --checks, a fault on %d threads ends only the call', async (threads, context) => {
  if (threads > 1 && !findOpenMp()) context.skip('no OpenMP runtime is installed');
  const gather = `func.func @gather(%ids: memref<100000xi32>, %table: memref<?xi32>) {
    scf.forall (%i) in (100000) {
      %id = memref.load %ids[%i] : memref<100000xi32>
      %at = arith.index_cast %id : i32 to index
      %x = memref.load %table[%at] : memref<?xi32>
      memref.store %x, %ids[%i] : memref<100000xi32>
    }
    return
  }`;
  const program = loadLibrary(await build(gather, ['--checks', `--threads=${threads}`]));
  const ids = new Int32Array(100_000);
  program.function('gather')(ids, Int32Array.of(7));
  expect([...new Set(ids)]).toEqual([7]);
  expect(() => program.function('gather')(ids, Int32Array.of(7))).toThrow(/<stdin>:5:12: error: 'memref.load'/);
  program.dispose();
});

test('a library that is written anew is loaded anew', async () => {
  const cwd = folderWith();
  const load = async (n) =>
    loadLibrary(await build(`func.func @f() -> i32 { %n = arith.constant ${n} : i32 return %n : i32 }`, [], cwd));
  const programs = [await load(1), await load(2)];
  expect(programs.map((program) => program.function('f')())).toEqual([1, 2]);
});

test('what cannot be loaded is refused with the cause', async () => {
  const path = await build('func.func private @absent() func.func @f() { call @absent() : () -> () return }');
  const cwd = folderWith({ text: 'no library', 'plain.c': 'int f(void) { return 1; }' });
  writeFileSync(join(cwd, 'short.so'), readFileSync(path).subarray(0, 5000));
  writeFileSync(join(cwd, 'foreign.so'), readFileSync(path).fill(2, 18, 19));
  execFileSync('clang-22', ['-shared', 'plain.c', '-o', 'plain.so'], { cwd });
  expect(() => loadLibrary(path)).toThrow(/cannot load the shared library .*undefined symbol: absent/);
  const causes = {
    'short.so': 'cut short',
    'foreign.so': 'not compiled for',
    'plain.so': 'no signatures',
    text: 'cannot load',
    '.': 'regular file',
    gone: 'no such file',
  };
  for (const [name, cause] of Object.entries(causes)) expect(() => loadLibrary(join(cwd, name))).toThrow(cause);
  expect((await terrace(['compile', '--checks'])).stderr).toContain('--checks goes with a shared library');
});
