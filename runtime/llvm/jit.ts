import { exitingOnCrash } from './crash-guard.ts';
import type { CodeOptions } from './emit.ts';
import { generateCode, type MachineCode, type PartText } from './generate.ts';
import { type LinkedOptions, LinkedProgram } from './linked.ts';

export interface JitOptions extends Omit<CodeOptions, 'data'>, LinkedOptions {}

/** LLVM IR, whole or in parts, compiled and linked into this process. */
export class NativeProgram extends LinkedProgram {
  constructor(source: string | readonly PartText[], options: JitOptions = {}) {
    const parts = typeof source === 'string' ? [{ text: source }] : source;
    super((resolver) => {
      const generate = (): MachineCode => generateCode(parts, options, resolver);
      return options.exitOnCrash ? exitingOnCrash('LLVM', generate) : generate();
    }, options);
  }
}
