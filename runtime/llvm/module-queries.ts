import type { Pointer } from './ffi.ts';
import { libLLVM } from './library.ts';
import type { LlvmModule } from './module.ts';

export const Linkage = { external: 0, availableElsewhere: 1, internal: 8, private: 9, externalWeak: 12 };
export const localLinkages = [Linkage.availableElsewhere, Linkage.internal, Linkage.private];

function* globalsOf(module: LlvmModule): Generator<Pointer> {
  const { api } = libLLVM();
  for (let global = api.GetFirstGlobal(module.ref); global; global = api.GetNextGlobal(global)) yield global;
}

export const symbolsOf = (module: LlvmModule): Pointer[] => [...module.functions(), ...globalsOf(module)];

/** The names that other modules can refer to. */
export function exportedNames(module: LlvmModule): string[] {
  const { api } = libLLVM();
  const isExported = (symbol: Pointer): boolean =>
    !api.IsDeclaration(symbol) && !localLinkages.includes(api.GetLinkage(symbol));
  return symbolsOf(module)
    .filter(isExported)
    .map((symbol) => api.GetValueName(symbol));
}

/**
 * Makes null each `extern_weak` symbol that nothing defines, since an old JIT linker cannot be given a null address.
 * Gives the names of all weak ones.
 */
export function dropAbsentWeakSymbols(module: LlvmModule, isDefined: (name: string) => boolean): string[] {
  const { api } = libLLVM();
  const weak = symbolsOf(module).filter((symbol) => api.GetLinkage(symbol) === Linkage.externalWeak);
  for (const symbol of weak) {
    if (isDefined(api.GetValueName(symbol))) continue;
    api.ReplaceAllUsesWith(symbol, api.ConstNull(api.TypeOf(symbol)));
    // A weak symbol is listed in the object file even when it is unused.
    api.SetLinkage(symbol, Linkage.external);
  }
  return weak.map((symbol) => api.GetValueName(symbol));
}

const PAGE_BYTES = 4096;

/**
 * Runs the optimizer, which aligns a global to the size of a vector that is loaded from it, and takes back what goes
 * beyond a page: the JIT's linker cannot place that, and no instruction needs it.
 */
export function keepingGlobalsLinkable(modules: readonly LlvmModule[], optimize: () => void): void {
  const { api } = libLLVM();
  const beyondPage = (): Pointer[] =>
    modules.flatMap((module) => [...globalsOf(module)]).filter((global) => api.GetAlignment(global) > PAGE_BYTES);
  const promised = new Set(beyondPage().map((global) => api.GetValueName(global)));
  optimize();
  for (const global of beyondPage()) if (!promised.has(api.GetValueName(global))) api.SetAlignment(global, PAGE_BYTES);
}

export function firstThreadLocal(module: LlvmModule): string | undefined {
  const { api } = libLLVM();
  const found = [...globalsOf(module)].find((global) => api.IsThreadLocal(global));
  return found === undefined ? undefined : api.GetValueName(found);
}

function usersOf(value: Pointer): Pointer[] {
  const { api } = libLLVM();
  const users: Pointer[] = [];
  for (let use = api.GetFirstUse(value); use; use = api.GetNextUse(use)) users.push(api.GetUser(use));
  return users;
}

function isCallTo(instruction: Pointer, callee: Pointer): boolean {
  const { api } = libLLVM();
  return api.IsACallInst(instruction) !== null && api.GetCalledValue(instruction) === callee;
}

/** The names of the functions that the module declares and does not define. */
export function declaredFunctions(module: LlvmModule): string[] {
  const { api } = libLLVM();
  return [...module.functions()].filter((fn) => api.IsDeclaration(fn)).map((fn) => api.GetValueName(fn));
}

/** `puts(message); abort()`, which is how `cf.assert` fails  =>  `handler(message); abort()`. */
export function redirectFailedAssertions(module: LlvmModule, handler: string): void {
  const { api } = libLLVM();
  const abort = api.GetNamedFunction(module.ref, 'abort');
  const puts = api.GetNamedFunction(module.ref, 'puts');
  if (!abort || !puts || !api.IsDeclaration(abort) || !api.IsDeclaration(puts)) return;
  const callee =
    api.GetNamedFunction(module.ref, handler) ?? api.AddFunction(module.ref, handler, api.GlobalGetValueType(puts));
  for (const call of usersOf(abort)) {
    const previous = isCallTo(call, abort) ? api.GetPreviousInstruction(call) : null;
    if (previous && isCallTo(previous, puts)) api.SetOperand(previous, api.GetNumOperands(previous) - 1, callee);
  }
}

/** Whether a function whose address is taken, as the body of a parallel loop is, can come to call one of `names`. */
export function isReachedIndirectly(modules: readonly LlvmModule[], names: readonly string[]): boolean {
  const { api } = libLLVM();
  const named = (name: string): Pointer[] => modules.flatMap(({ ref }) => api.GetNamedFunction(ref, name) ?? []);
  const reaching = new Set(names.flatMap(named));
  for (const fn of reaching) {
    for (const user of usersOf(fn)) {
      if (!isCallTo(user, fn)) return true;
      const caller = api.GetBasicBlockParent(api.GetInstructionParent(user));
      for (const namesake of [caller, ...named(api.GetValueName(caller))]) reaching.add(namesake);
    }
  }
  return false;
}

/** Removes a list of constructors or destructors, exports its functions, and gives their names by rising priority. */
export function takeStructors(module: LlvmModule, list: 'llvm.global_ctors' | 'llvm.global_dtors'): string[] {
  const { api } = libLLVM();
  const global = api.GetNamedGlobal(module.ref, list);
  if (!global || api.IsDeclaration(global)) return [];
  const array = api.GetInitializer(global);
  const entries = Array.from({ length: api.GetNumOperands(array) }, (_, index) => {
    const entry = api.GetOperand(array, index);
    const fn = api.GetOperand(entry, 1);
    api.SetLinkage(fn, Linkage.external);
    return { priority: Number(api.ConstIntGetZExtValue(api.GetOperand(entry, 0))), name: api.GetValueName(fn) };
  });
  api.DeleteGlobal(global);
  return entries.sort((a, b) => a.priority - b.priority).map(({ name }) => name);
}
