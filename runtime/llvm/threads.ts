import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { memo } from '../../ir/index.ts';
import { PARALLEL_FOR } from '../../passes/lowering/threads.ts';
import { functionAt, type Pointer, stackBytes } from './ffi.ts';
import { findSymbol, isDarwin, libc, tryOpenLibrary } from './libc.ts';
import { libraryFolders } from './locate.ts';
import { containLoop } from './support/aborts.ts';
import type { Definitions } from './support/definitions.ts';

export const parallelFor = PARALLEL_FOR;

export interface OpenMpRuntime {
  readonly path: string;
  readonly library: Pointer;
}

function* openMpCandidates(): Generator<string> {
  const names = isDarwin ? ['libomp.dylib', 'libgomp.1.dylib'] : ['libomp.so.5', 'libomp.so', 'libgomp.so.1'];
  yield* names;
  yield* libraryFolders()
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .filter(existsSync);
}

function startOpenMp(override: string | undefined): OpenMpRuntime | undefined {
  for (const path of override ? [override] : openMpCandidates()) {
    const library = tryOpenLibrary(path);
    const start = library && findSymbol('GOMP_parallel', library) && findSymbol('omp_get_max_threads', library);
    if (!library || !start) continue;
    functionAt(start, ['i32'])();
    return { path, library };
  }
  return undefined;
}

const started = new Map<string | undefined, OpenMpRuntime | undefined>();

/** LLVM's or GCC's OpenMP runtime; both have the GOMP entry points. `TERRACE_OPENMP` is a path to one, or `none`. */
export function findOpenMp(): OpenMpRuntime | undefined {
  const override = process.env.TERRACE_OPENMP;
  if (override === 'none') return undefined;
  return memo(started, override, () => withLargeStacks(() => startOpenMp(override)));
}

/** A runtime reads the size of its threads' stacks from the environment, once, as it starts. The user's size stands. */
function withLargeStacks<Result>(start: () => Result): Result {
  const variable = 'OMP_STACKSIZE';
  if (libc().getenv(variable)) return start();
  libc().setenv(variable, `${stackBytes}B`, 0);
  try {
    return start();
  } finally {
    libc().unsetenv(variable);
  }
}

/** Threads take iterations in chunks, several each, so that a slow thread does not hold up the rest. */
const chunksPerThread = 8;

const runRange = `void @terrace_run_range(ptr %body, ptr %context, i64 %begin, i64 %end) {
entry:
  br label %test
test:
  %i = phi i64 [%begin, %entry], [%next, %iteration]
  %more = icmp slt i64 %i, %end
  br i1 %more, label %iteration, label %done
iteration:
  call void %body(ptr %context, i64 %i)
  %next = add i64 %i, 1
  br label %test
done:
  ret void
}`;

/** The body, its context, the number of iterations, and the first iteration that no thread has taken. */
const job = '{ ptr, ptr, i64, i64 }';

function worker(threads: number): string {
  return `void @terrace_parallel_worker(ptr %job) {
entry:
  %context.field = getelementptr ${job}, ptr %job, i32 0, i32 1
  %count.field = getelementptr ${job}, ptr %job, i32 0, i32 2
  %cursor = getelementptr ${job}, ptr %job, i32 0, i32 3
  %body = load ptr, ptr %job
  %context = load ptr, ptr %context.field
  %count = load i64, ptr %count.field
  %share = udiv i64 %count, ${threads * chunksPerThread}
  %chunk = add i64 %share, 1
  br label %take
take:
  %begin = atomicrmw add ptr %cursor, i64 %chunk monotonic
  %limit = add i64 %begin, %chunk
  %more = icmp slt i64 %limit, %count
  %end = select i1 %more, i64 %limit, i64 %count
  call void @terrace_run_range(ptr %body, ptr %context, i64 %begin, i64 %end)
  br i1 %more, label %take, label %done
done:
  ret void
}`;
}

function entryPoint(name: string, threads: number): string {
  const serial = `call void @terrace_run_range(ptr %body, ptr %context, i64 0, i64 %count)
  ret void`;
  const header = `void @${name}(ptr %body, ptr %context, i64 %count)`;
  if (threads === 1) return `${header} {\n  ${serial}\n}`;
  return `${header} {
  %job = alloca ${job}
  %several = icmp sgt i64 %count, 1
  br i1 %several, label %parallel, label %serial
parallel:
  %with.body = insertvalue ${job} zeroinitializer, ptr %body, 0
  %with.context = insertvalue ${job} %with.body, ptr %context, 1
  %with.count = insertvalue ${job} %with.context, i64 %count, 2
  store ${job} %with.count, ptr %job
  call void @GOMP_parallel(ptr @terrace_parallel_worker, ptr %job, i32 ${threads}, i32 0)
  ret void
serial:
  ${serial}
}`;
}

const mostThreads = 4096;

/** `terrace_parallel_for` on this many threads. With one thread it needs no OpenMP runtime. */
export function parallelDefinitions(threads: number, name: string = parallelFor): Definitions {
  if (!Number.isInteger(threads) || threads < 1 || threads > mostThreads) {
    throw new RangeError(`the number of threads must be a whole number from 1 to ${mostThreads}, not ${threads}`);
  }
  return { [name]: entryPoint(name, threads), terrace_parallel_worker: worker(threads), terrace_run_range: runRange };
}

/** For the JIT, where an iteration that fails must end the call and not the process. */
export function containedParallelDefinitions(threads: number): Definitions {
  const contained = `void @${parallelFor}(ptr %body, ptr %context, i64 %count) {
  call void @${containLoop}(ptr @terrace_share_out, ptr %body, ptr %context, i64 %count)
  ret void
}`;
  return { ...parallelDefinitions(threads, 'terrace_share_out'), [parallelFor]: contained };
}
