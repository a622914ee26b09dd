/** Long calls of LLVM, for several modules at once. No two of them share a context. */
import { availableParallelism } from 'node:os';
import { functionAt, koffi, type NativeValue, type Pointer } from './ffi.ts';
import { findSymbol } from './libc.ts';
import { fatalErrorPreface, libLLVM, libLLVMSymbol, outPointer, takeMessage } from './library.ts';
import { perform, type Task } from './module.ts';
import { compileGlue, LoadedCode } from './orc.ts';
import { poolFor } from './pool.ts';
import { assemble } from './support/definitions.ts';
import { TASK_WORDS, taskDefinitions } from './support/tasks.ts';

let glue: LoadedCode | undefined;

function loadGlue(): LoadedCode {
  const definitions = taskDefinitions(fatalErrorPreface());
  const object = compileGlue(assemble(Object.keys(definitions), definitions));
  const code = new LoadedCode();
  code.add(object, (name) => libLLVMSymbol(name) ?? findSymbol(name));
  return code;
}

function toWord(value: NativeValue): Pointer {
  return ArrayBuffer.isView(value) ? koffi().address(value) : BigInt(value ?? 0);
}

/** Performs the tasks on all cores, this thread's included. They start in order, so the longest should be first. */
export function performAll<Result>(tasks: readonly Task<Result>[]): Result[] {
  const threads = Math.min(tasks.length, availableParallelism());
  if (threads <= 1) return tasks.map(perform);
  const { api } = libLLVM();
  glue ??= loadGlue();
  const runTogether = functionAt(poolFor(threads), ['void', 'ptr', 'ptr', 'i64']);
  const words = new BigUint64Array(tasks.length * TASK_WORDS);
  const errors = tasks.map(() => outPointer());
  for (const [i, { context, name, args }] of tasks.entries()) {
    words.set([libLLVMSymbol(`LLVM${name}`), ...args].map(toWord), i * TASK_WORDS);
    api.ContextSetDiagnosticHandler(context, glue.lookup('terrace_keep_error'), toWord(errors[i]));
  }
  api.ResetFatalErrorHandler();
  api.InstallFatalErrorHandler(glue.lookup('terrace_give_up'));
  const start = toWord(words);
  runTogether(glue.lookup('terrace_perform'), BigUint64Array.of(start, start + BigInt(words.byteLength)), threads);
  return tasks.map(({ finish }, i) =>
    finish(words[(i + 1) * TASK_WORDS - 1], errors[i][0] ? [takeMessage(errors[i][0])] : []),
  );
}
