import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cloneOp, type ModuleOp, parseModule, runPasses } from '../../ir/index.ts';
import type { CompileOptions } from '../compile-options.ts';
import { exportWithTypedPointers } from './export/typed-pointers.ts';
import { NativeError } from './index.ts';
import { compilationSteps } from './lowering.ts';

/** What is used of the package `llvm-bindings`. The caller hands it over, so that nobody else has to install it. */
export interface LlvmBindings<Module, Context> {
  readonly SMDiagnostic: new () => object;
  readonly Type: { getVoidTy(context: Context): unknown };
  readonly FunctionType: { get(result: unknown, isVariadic: boolean): unknown };
  readonly Function: {
    Create(type: unknown, linkage: number, name: string, module: NoInfer<Module>): { eraseFromParent(): void };
  };
  readonly BasicBlock: { Create(context: Context, name: string, parent: unknown): { getModule(): unknown } };
  parseIRFile(path: string, diagnostic: object, context: Context): Module;
  verifyModule(module: Module): boolean;
}

/**
 * When it cannot read a file, the package gives a wrapper of a null pointer, whose methods crash the process. Asking a
 * block for its module is the one safe way to tell.
 */
function isReal<Module, Context>(llvm: LlvmBindings<Module, Context>, context: Context, module: Module): boolean {
  const probe = llvm.Function.Create(llvm.FunctionType.get(llvm.Type.getVoidTy(context), false), 0, 'probe', module);
  if (llvm.BasicBlock.Create(context, '', probe).getModule() === null) return false;
  probe.eraseFromParent();
  return true;
}

/** Lowers IR of any level to an `llvm.Module` of the package `llvm-bindings`. A module that is given stays as it is. */
export function toLlvmModule<Module, Context>(
  source: string | ModuleOp,
  llvm: LlvmBindings<Module, Context>,
  context: Context,
  given: CompileOptions = {},
): Module {
  const lowered = typeof source === 'string' ? parseModule(source) : cloneOp(source);
  const options = { optLevel: 3 as const, threads: 1, ...given, checks: [] };
  runPasses(lowered, compilationSteps(options), options);
  const folder = mkdtempSync(join(tmpdir(), 'terrace-'));
  try {
    const path = join(folder, 'module.ll');
    writeFileSync(path, `source_filename = "terrace"\n${exportWithTypedPointers(lowered)}`);
    const module = llvm.parseIRFile(path, new llvm.SMDiagnostic(), context);
    if (isReal(llvm, context, module) && !llvm.verifyModule(module)) return module;
    throw new NativeError('the module uses a part of LLVM IR that the LLVM 14 of llvm-bindings does not have');
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
