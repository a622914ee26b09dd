/** The library in MLIR's text, lowered to LLVM IR. */
import * as llvm from '../../../dialects/llvm/index.ts';
import { type ModuleOp, runPasses, update, visibilityOf } from '../../../ir/index.ts';
import '../../../passes/index.ts';
import { lowerToLlvm } from '../../../passes/pipelines/lower-to-llvm.ts';
import { definitionsIn, isInLibrary, libraryModule, moduleWith } from '../../library/index.ts';
import { stdio } from '../../library/stdio.ts';
import { exportLlvmIr } from '../export/index.ts';

/** Several object files may hold the same function, so each is weak or else internal. */
function lower(module: ModuleOp): string {
  runPasses(module, [lowerToLlvm.with()]);
  for (const op of module.body.entry.ops)
    if (op.is(llvm.Func) && !op.body.isEmpty && op.linkage === 'external')
      update(op, { linkage: visibilityOf(op) === 'public' ? 'weak' : 'internal' });
  return exportLlvmIr(module);
}

/** Those of `needs` that are functions on memrefs, if there are any. */
export function libraryFor(needs: readonly string[]): string | undefined {
  const names = needs.filter(isInLibrary);
  return names.length > 0 ? lower(libraryModule(names)) : undefined;
}

/** Those of `needs` that print a number or a string, for an object file. */
export function stdioFor(needs: readonly string[]): string | undefined {
  const definitions = definitionsIn(stdio());
  const names = needs.filter((name) => definitions.get(name)?.includes(`func.func @${name}(`));
  return names.length > 0 ? lower(moduleWith(names, definitions)) : undefined;
}
