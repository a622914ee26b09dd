/** Runs the `@main` of the LLVM IR on standard input, for tests that need a process of their own. */
import { readFileSync } from 'node:fs';
import { NativeProgram } from '../../runtime/llvm/index.ts';

try {
  new NativeProgram(readFileSync(0, 'utf8'), { exitOnCrash: true, threads: 2 }).function('main', 'void')();
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
}
