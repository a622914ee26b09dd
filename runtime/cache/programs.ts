/** Native programs in the cache. A hit runs no pass, and nothing of LLVM but its linker. */
import { statSync } from 'node:fs';
import { caches, countAdditions, type Diagnostic, type ModuleOp, report, withDiagnostics } from '../../ir/index.ts';
import { type Boundary, type Loaded, type LoadOptions, lowerAndLoad } from '../back-end.ts';
import { ownModule, type Program, type ProgramOptions, programOf } from '../calling/program.ts';
import { parseSurface, spellSurface, surfaceOf } from '../calling/surface.ts';
import { llvmBackEnd } from '../llvm/back-end.ts';
import { callingInto, loadForCalls, symbolsOf } from '../llvm/calls.ts';
import type { DetachedGlobal } from '../llvm/constant-memory.ts';
import type { MachineCode } from '../llvm/generate.ts';
import { NativeProgram } from '../llvm/jit.ts';
import { libLLVM } from '../llvm/library.ts';
import { hostProcessor } from '../llvm/machine.ts';
import { defaultFolder, unlessRefused } from './folder.ts';
import { type Key, Store } from './store.ts';

/** Set by the build: a hash of Terrace's sources. Without it nothing tells one version from the next. */
declare const TERRACE_BUILD: string | undefined;

export interface CacheOptions {
  /** The folder of the cache on disk, or false for none. By default it is `TERRACE_CACHE`, or one in the user's cache folder. */
  readonly cache?: string | false;
}

type Options = ProgramOptions & LoadOptions & CacheOptions;

/** What a front end makes when the cache does not have its program. */
export interface Built<Facts> {
  readonly module: string | ModuleOp;
  /** What else the front end learnt. It is stored with the program, so it must be plain data, as for `structuredClone`. */
  readonly facts: Facts;
}

/** A program, with the facts that came with its module. */
export interface Compiled<Facts> {
  readonly program: Program;
  readonly facts: Facts;
}

interface Saved<Facts> {
  readonly surface: string;
  readonly code: MachineCode;
  /** One for each of the record's constants. */
  readonly globals: readonly (readonly [name: string, global: Omit<DetachedGlobal, 'data'>])[];
  readonly facts: Facts;
}

/** Instruments must see the passes run, and a library may change what the code has to be. */
export function storeFor({
  cache = defaultFolder(),
  instruments = [],
  sharedLibraries = [],
}: Options): Store | undefined {
  const isBypassed =
    typeof TERRACE_BUILD === 'undefined' || !caches.enabled || instruments.length + sharedLibraries.length > 0;
  return cache && !isBypassed ? Store.open(cache) : undefined;
}

/** All that decides the code, apart from the module. JSON leaves out the options that are functions. */
function circumstances({ cache: _, externals = {}, ...options }: Options): string {
  const { path, version } = libLLVM();
  const { size, mtimeMs } = unlessRefused(() => statSync(path)) ?? {};
  const compiler = [TERRACE_BUILD, countAdditions(), process.versions.v8, path, version, size, mtimeMs];
  const settings = Object.entries(options).filter(([, value]) => value !== undefined && typeof value !== 'function');
  return JSON.stringify([compiler, hostProcessor(), Object.keys(externals).sort(), settings.sort()]);
}

function restore<Facts>(store: Store, name: string, options: Options): Compiled<Facts> | undefined {
  const found = store.get<Saved<Facts>>(name);
  if (!found) return undefined;
  const { surface, code, globals, facts } = found.record;
  const detached = new Map(globals.map(([symbol, global], i) => [symbol, { ...global, data: found.constants[i] }]));
  const load = ({ hosts }: Boundary, given: LoadOptions): Loaded =>
    callingInto(new NativeProgram(code, { ...given, detached, symbols: symbolsOf(hosts) }), given);
  try {
    return { program: programOf(parseSurface(surface), llvmBackEnd, options, load), facts };
  } catch {
    // Either a constant is lost, or compiling meets the same error, and knows its place.
    return undefined;
  }
}

/** What `work` reports is passed on when it ends. */
function watchingReports<Result>(work: () => Result): { result: Result; isQuiet: boolean } {
  const reported: Diagnostic[] = [];
  try {
    const result = withDiagnostics((diagnostic) => reported.push(diagnostic), work);
    return { result, isQuiet: reported.length === 0 };
  } finally {
    for (const { severity, loc, message, notes } of reported) report(severity, loc, message, ...notes);
  }
}

function compileAndSave<Facts>(
  store: Store,
  name: string,
  build: () => Built<Facts>,
  options: Options,
): Compiled<Facts> {
  const { result, isQuiet } = watchingReports(() => {
    const { module: source, facts } = build();
    const module = ownModule(source, llvmBackEnd, options);
    const surface = surfaceOf(module);
    let native: NativeProgram | undefined;
    const program = programOf(surface, llvmBackEnd, options, (boundary, given) => {
      const loaded = lowerAndLoad(llvmBackEnd, loadForCalls, module, boundary, given);
      native = loaded.native;
      return loaded;
    });
    return { program, facts, surface, native };
  });
  const { program, facts, surface, native } = result;
  // A remark is to be heard each time.
  if (native && isQuiet && !native.machineCode.hasWeakSymbols) {
    const placed = native.constants.contents();
    const globals = placed.map(({ name, global: { data: _, ...global } }) => [name, global] as const);
    const saved: Saved<Facts> = { surface: spellSurface(surface), code: native.machineCode, globals, facts };
    store.set(
      name,
      saved,
      placed.map(({ bytes }) => bytes),
    );
  }
  return { program, facts };
}

export function loadThroughCache<Facts>(
  store: Store,
  key: Key,
  build: () => Built<Facts>,
  options: Options,
): Compiled<Facts> {
  const name = store.digest([circumstances(options), ...key]);
  return restore<Facts>(store, name, options) ?? compileAndSave(store, name, build, options);
}
