import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { findLibraries, newestVersion, oldestVersion } from '../../runtime/llvm/locate.ts';
import { requireTools } from '../support/commands.ts';
import { parallel, printed, printing, withoutAddresses } from './programs.ts';

const driver = fileURLToPath(new URL('../../dist/run-llvm-ir.mjs', import.meta.url));

beforeAll(() => {
  const entryPoints = [fileURLToPath(new URL('run-llvm-ir.ts', import.meta.url))];
  buildSync({ entryPoints, bundle: true, platform: 'node', format: 'esm', outfile: driver });
});

function run(input, env = {}) {
  return spawnSync(process.execPath, [driver], { input, encoding: 'utf8', env: { ...process.env, ...env } });
}

test('each installed libLLVM prints the same', (context) => {
  requireTools(context, 'libllvm');
  for (const { path } of findLibraries().filter(
    ({ version }) => version >= oldestVersion && version <= newestVersion,
  )) {
    expect(withoutAddresses(run(printing, { TERRACE_LIBLLVM: path }).stdout), path).toBe(printed);
  }
});

test.each([
  ['none', /turned off/],
  ['./absent.so', /absent.so names no usable libLLVM/],
  ['./libLLVM-14.so', /version 14 is not supported/],
])('TERRACE_LIBLLVM=%s gives a reason', (value, reason) => {
  expect(run(printing, { TERRACE_LIBLLVM: value })).toMatchObject({ status: 1, stderr: expect.stringMatching(reason) });
});

test.for([
  ['a bad access', 'store volatile i32 0, ptr inttoptr (i64 8 to ptr)', /invalid memory access/],
  ['a stack overflow', 'call void @recurse()', /stack overflow/],
  ['a huge frame', '%a = alloca [99999999 x i8] store volatile i8 0, ptr %a', /stack overflow/],
  ['a trap', 'call void @llvm.trap()', /trap/],
  ['a double free', '%p = call ptr @malloc(i64 8) call void @free(ptr %p) call void @free(ptr %p)', /double free/],
  ['an abort', 'call void @abort()', /called abort/],
  ['an abort in a parallel loop', 'call void @each(ptr null, i64 8)', /called abort/],
])('%s ends in a diagnostic and status 1, after the output so far', ([, instructions, cause], context) => {
  requireTools(context, 'libllvm');
  const { status, stdout, stderr } = run(`${parallel('call void @abort()')}
    declare void @llvm.trap()
    declare ptr @malloc(i64)
    declare void @free(ptr)
    define void @recurse() { call void @recurse() ret void }
    define void @fault() { ${instructions} ret void }
    define void @main() { call void @printI64(i64 42) call void @fault() ret void }`);
  expect([status, stdout]).toEqual([1, '42']);
  expect(stderr.trimEnd().split('\n').at(-1)).toMatch(new RegExp(`^error: .*${cause.source}`));
});

test('what LLVM cannot compile ends in a diagnostic and status 1', (context) => {
  requireTools(context, 'libllvm');
  const { status, stderr } = run(`declare i32 @llvm.amdgcn.workitem.id.x()
    define i32 @main() { %x = call i32 @llvm.amdgcn.workitem.id.x() ret i32 %x }`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: LLVM .*\n$/)]);
});

test('a stack overflow on another thread ends in a diagnostic too', (context) => {
  requireTools(context, 'libllvm');
  if (availableParallelism() < 2) context.skip();
  // The first thread waits, so it is another that takes the second iteration.
  const { status, stderr } = run(`declare void @terrace_parallel_for(ptr, ptr, i64)
    declare ptr @pthread_self()
    declare i32 @sleep(i32)
    define void @recurse() { call void @recurse() ret void }
    define void @body(ptr %context, i64 %i) {
      %thread = call ptr @pthread_self()
      %isFirst = icmp eq ptr %thread, %context
      br i1 %isFirst, label %wait, label %overflow
    wait:
      call i32 @sleep(i32 20)
      ret void
    overflow:
      call void @recurse()
      ret void
    }
    define void @main() {
      %first = call ptr @pthread_self()
      call void @terrace_parallel_for(ptr @body, ptr %first, i64 2)
      ret void
    }`);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: .*stack overflow/)]);
});
