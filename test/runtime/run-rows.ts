/** Runs a program of `ops-by-types.ts` in a process of its own, since a process can load only one libLLVM. */
import { readFileSync } from 'node:fs';
import { memoryAt, NativeProgram } from '../../runtime/llvm/index.ts';

const { text, sizes, options } = JSON.parse(readFileSync(0, 'utf8'));
const program = new NativeProgram(text, { ...options, exitOnCrash: true });
const outputs = sizes.map((size, i) => {
  program.function(`row${i}`, 'void')();
  return Buffer.from(memoryAt(program.address(`out${i}`), size).buffer).toString('base64');
});
console.log(JSON.stringify(outputs));
