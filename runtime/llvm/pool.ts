/** The JavaScript side of `support/pool.ts`. One pool serves all programs, and the compiler too. */
import type { Pointer } from './ffi.ts';
import { findSymbol, libc } from './libc.ts';
import { compileGlue, LoadedCode } from './orc.ts';
import { assemble } from './support/definitions.ts';
import { HELPER, helperDefinitions, RUN_TOGETHER } from './support/pool.ts';

export const MOST_THREADS = 4096;

let pool: { readonly helpers: Pointer; readonly run: Pointer; prepared: number } | undefined;

function createPool(): NonNullable<typeof pool> {
  const helpers = libc().calloc(MOST_THREADS, HELPER.bytes);
  const object = compileGlue(assemble([RUN_TOGETHER], helperDefinitions()));
  const code = new LoadedCode();
  code.add(object, (name) => (name === 'terrace_helpers' ? helpers : findSymbol(name)));
  return { helpers, run: code.lookup(RUN_TOGETHER), prepared: 0 };
}

/** The address of `terrace_run_together`, ready for this many threads. None starts before it is given work. */
export function poolFor(threads: number): Pointer {
  pool ??= createPool();
  for (; pool.prepared < threads - 1; pool.prepared++) {
    const helper = pool.helpers + BigInt(pool.prepared * HELPER.bytes);
    libc().pthread_mutex_init(helper + BigInt(HELPER.mutex), null);
    libc().pthread_cond_init(helper + BigInt(HELPER.condition), null);
  }
  return pool.run;
}
