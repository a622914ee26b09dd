import { cloneOp, type ModuleOp, printOp } from '../../ir/index.ts';
import type { CompileOptions } from '../compile-options.ts';
import { emitAssembly } from './index.ts';
import { compileToLlvmIr } from './lowering.ts';

/** What a module compiles to, as text: the llvm dialect, LLVM IR or assembly, without checks. The module stays as it is. */
export function emitCode(source: ModuleOp, form: 'llvm' | 'llvm-ir' | 'asm', given: CompileOptions = {}): string {
  const [module, options] = [cloneOp(source), { optLevel: 3 as const, ...given, checks: [] }];
  const llvmIr = compileToLlvmIr(module, options);
  if (form === 'llvm') return printOp(module);
  return form === 'asm' ? emitAssembly(llvmIr, options) : llvmIr;
}
