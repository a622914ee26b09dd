/** Terrace among what else the process and the system hold. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { findLibraries, installAdvice } from '../../runtime/llvm/locate.ts';
import { folderWith, requireTools, root, spawnTerrace } from '../support/commands.ts';

afterEach(() => vi.unstubAllEnvs());

const runScript = (script) =>
  spawnSync(process.execPath, ['--input-type=module', '-e', script], { cwd: root, encoding: 'utf8', timeout: 100_000 });

/** Takes 12 MB of stack. */
const deepFrame = `func.func @deep(%i: index) -> i32 {
  %cells = memref.alloca() : memref<3000000xi32>
  %seven = arith.constant 7 : i32
  memref.store %seven, %cells[%i] : memref<3000000xi32>
  %found = memref.load %cells[%i] : memref<3000000xi32>
  return %found : i32
}`;

test('calls have their whole stack when the application used koffi first', (context) => {
  requireTools(context, 'libllvm');
  const { stdout, stderr } = runScript(`import koffi from 'koffi';
    import { compile } from 'terrace-ir/jit';
    const getpid = koffi.load(null).func('int getpid()');
    getpid();
    const deep = compile(${JSON.stringify(deepFrame)}, { optLevel: 0 }).function('deep');
    console.log([deep(0), await deep.async(0), getpid() === process.pid].join());`);
  expect(stdout, stderr).toBe('7,7,true\n');
});

test("the pool's threads have the whole stack too", (context) => {
  requireTools(context, 'libllvm');
  // The sleep leaves iterations for the second thread.
  const input = `${deepFrame}
    llvm.func @terrace_parallel_for(!llvm.ptr, !llvm.ptr, i64)
    llvm.func @usleep(i32) -> i32
    llvm.func @body(%context: !llvm.ptr, %which: i64) {
      %i = arith.index_cast %which : i64 to index
      %found = func.call @deep(%i) : (index) -> i32
      %pause = arith.constant 50000 : i32
      %status = llvm.call @usleep(%pause) : (i32) -> i32
      llvm.return
    }
    func.func @main() {
      %body = llvm.mlir.addressof @body : !llvm.ptr
      %count = arith.constant 4 : i64
      llvm.call @terrace_parallel_for(%body, %body, %count) : (!llvm.ptr, !llvm.ptr, i64) -> ()
      return
    }`;
  expect(spawnTerrace(['run', '--threads=2'], { input })).toMatchObject({ status: 0, stderr: '' });
});

test("the pool's threads end when there is no work, and start again when there is", (context) => {
  requireTools(context, 'libllvm');
  if (process.platform !== 'linux') context.skip('threads are counted in /proc');
  const fill = `func.func @fill(%x: f32, %all: memref<1000x1000xf32>) {
    scf.forall (%i, %j) in (1000, 1000) { memref.store %x, %all[%i, %j] : memref<1000x1000xf32> }
    return
  }`;
  const { stdout, stderr } = runScript(`import { readdirSync } from 'node:fs';
    import { setTimeout } from 'node:timers/promises';
    import { compile } from 'terrace-ir/jit';
    const fill = compile(${JSON.stringify(fill)}, { threads: 3 }).function('fill');
    const [data, count] = [new Float32Array(1e6), () => readdirSync('/proc/self/task').length];
    const before = count();
    fill(1, data);
    const added = count() - before;
    while (count() > before) await setTimeout(50);
    fill(2, data);
    console.log(added, count() - before, [...new Set(data)].join());`);
  expect(stdout, stderr).toBe('2 2 2\n');
});

test("V8's flags are as they were once a compilation has ended, well or not", () => {
  const { stdout, stderr } = runScript(`import { cachedDataVersionTag } from 'node:v8';
    import { compile } from 'terrace-ir/jit';
    const before = cachedDataVersionTag();
    compile('');
    try { compile('oops'); } catch {}
    console.log(cachedDataVersionTag() === before);`);
  expect(stdout, stderr).toBe('true\n');
});

test('worker threads compile for a named processor at once, and standard error still works', (context) => {
  requireTools(context, 'libllvm');
  const work = `Promise.all([import('terrace-ir'), import('terrace-ir/jit')]).then(([{ parseModule }, { emitCode, hostTarget }]) => {
    const target = { ...hostTarget(), triple: 'x86_64-unknown-linux-gnu', cpu: 'znver2' };
    for (let i = 0; i < 40; i++) emitCode(parseModule(''), 'asm', { target, optLevel: 0 });
  })`;
  const result = runScript(`import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    await Promise.all([1, 2, 3].map(() => once(new Worker(${JSON.stringify(work)}, { eval: true }), 'exit')));
    console.error('done');`);
  expect(result).toMatchObject({ status: 0, stderr: 'done\n' });
});

test.each([
  ['CONDA_PREFIX', 'lib/libLLVM.so.20.1'],
  ['HOMEBREW_PREFIX', 'opt/llvm@20/lib/libLLVM.so.20.1'],
])('a libLLVM is found under %s', (variable, path) => {
  const folder = folderWith({ [path]: '' });
  vi.stubEnv(variable, folder);
  expect(findLibraries()).toContainEqual({ path: join(folder, path), version: 20 });
});

test.skipIf(process.platform !== 'linux').each([
  ['ID=debian\nVERSION_CODENAME=bookworm', 'apt install libllvm19'],
  ['ID=debian\nVERSION_CODENAME=trixie', 'apt install llvm'],
  ['ID=linuxmint\nID_LIKE="ubuntu debian"\nUBUNTU_CODENAME=jammy', 'apt install libllvm15'],
  ['ID="rocky"\nID_LIKE="rhel centos fedora"', 'dnf install llvm-libs'],
  ['ID=nixos', 'conda install -c conda-forge libllvm23'],
])('the advice for %j is %s', (release, advice) => {
  expect(installAdvice(release)).toBe(advice);
});
