import { cloneOp, type ModuleOp, printOp } from '../../ir/index.ts';
import { compileToLlvmIr } from '../execute.ts';
import { emitAssembly } from '../llvm/index.ts';
import type { CompileOptions } from './compile.ts';

/** What a module compiles to, as text: the llvm dialect, LLVM IR or assembly. The module stays as it is. */
export function emitCode(source: ModuleOp, form: 'llvm' | 'llvm-ir' | 'asm', given: CompileOptions = {}): string {
  const [module, options] = [cloneOp(source), { optLevel: 3 as const, ...given }];
  const llvmIr = compileToLlvmIr(module, options);
  if (form === 'llvm') return printOp(module);
  return form === 'asm' ? emitAssembly(llvmIr, options) : llvmIr;
}
