import { isInLibrary, parseMemrefFunction } from '../library/index.ts';
import { findSymbol } from './libc.ts';
import { compileGlue } from './orc.ts';
import type { Resolver, Support } from './resolver.ts';
import { callbackAdapters } from './support/callbacks.ts';
import { clockDefinitions } from './support/clocks.ts';
import { compilerHelperDefinitions } from './support/compiler-helpers.ts';
import { assemble } from './support/definitions.ts';
import { libraryFor } from './support/library.ts';
import { containedParallelDefinitions } from './threads.ts';

/** Whether a call of this name may enter JavaScript, which other threads cannot do while the main one waits. */
export function entersJavaScript(resolver: Resolver, name: string): boolean {
  const prints = Object.hasOwn(callbackAdapters(), name) || parseMemrefFunction(name) !== undefined;
  return prints || resolver.isCallback(name);
}

/** Compiles those of `needs` that are built in, and are not JavaScript. Each object may need those before it. */
export function compileSupport(resolver: Resolver, needs: readonly string[], threads: number): Support[] {
  const names = needs.filter((name) => isInLibrary(name) && !resolver.isUsers(name));
  const text = libraryFor(names);
  const library = text === undefined ? undefined : compileGlue(text, names.includes('memrefCopy') ? 1 : 0);
  const definitions = compileDefinitions(resolver, [...needs, ...(library?.needs ?? [])], threads);
  return library ? [...definitions, { object: library, names }] : definitions;
}

function compileDefinitions(resolver: Resolver, needs: readonly string[], threads: number): Support[] {
  const hot = { ...clockDefinitions(), ...compilerHelperDefinitions() };
  const definitions = {
    ...hot,
    ...callbackAdapters(),
    ...containedParallelDefinitions(threads, 'jit'),
  };
  // The system's 128-bit division is faster than the portable one.
  const isBetterInProcess = (name: string): boolean => name.endsWith('ti3') && findSymbol(name) !== null;
  const names = needs.filter(
    (name) => Object.hasOwn(definitions, name) && !resolver.isUsers(name) && !isBetterInProcess(name),
  );
  if (names.length === 0) return [];
  const object = compileGlue(assemble(names, definitions), names.some((name) => Object.hasOwn(hot, name)) ? 1 : 0);
  return [{ object, names }];
}
