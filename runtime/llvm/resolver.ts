import { writeSync } from 'node:fs';
import { stringToBytes } from '../../ir/index.ts';
import type { Write } from '../interpreter/printing.ts';
import { ArenaSlots } from './arena-slots.ts';
import { CallbackSlot, failureSymbol, isFailureSymbol } from './failures.ts';
import type { Callback, Pointer } from './ffi.ts';
import { findSymbol, libc, openLibrary, tryOpenLibrary } from './libc.ts';
import type { ObjectCode } from './module.ts';
import { LoadedCode } from './orc.ts';
import { poolFor } from './pool.ts';
import { supportCallbacks } from './support/callbacks.ts';
import { RUN_TOGETHER } from './support/pool.ts';

export interface LinkOptions {
  /** Paths of libraries that define what the program declares. */
  readonly sharedLibraries?: readonly string[];
  /** External symbols: JavaScript functions made with `callback`, or addresses. */
  readonly symbols?: Readonly<Record<string, Callback | Pointer>>;
  /** Takes the program's standard output, piece by piece as it is printed. */
  readonly output?: Write;
  readonly errorOutput?: Write;
}

/** Built-in functions, compiled. */
export interface Support {
  readonly object: ObjectCode;
  readonly names: readonly string[];
}

/** Writes at once, where `process.stdout` may queue text that a crash would then lose. */
function writerTo(descriptor: number): Write {
  return (text) => {
    let rest = stringToBytes(text);
    while (rest.length > 0) {
      try {
        rest = rest.subarray(writeSync(descriptor, rest));
      } catch (error) {
        if (!(error instanceof Error && 'code' in error && error.code === 'EAGAIN')) throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  };
}

/** MLIR's runner libraries need not exist, and yield to the built-in functions, whose output can be captured. */
function isRunnerLibrary(path: string): boolean {
  return /mlir_(c_)?runner_utils[^/]*$/.test(path);
}

/** Finds a program's external symbols: given ones, then those of named libraries, built-in ones, and the process's. */
export class Resolver {
  /** Whether a symbol that has been resolved can end a call early. */
  canFail = false;
  /** Whether the program can print through C's buffered streams. */
  private usesStreams = false;
  private readonly given: ReadonlyMap<string, Callback | Pointer>;
  private readonly libraries: readonly Pointer[];
  private readonly fallbackLibraries: readonly Pointer[];
  private readonly builtInCallback: (name: string) => Callback | undefined;
  private readonly arenas = new ArenaSlots();
  private readonly slots: CallbackSlot[] = [];
  private readonly support: { readonly code: LoadedCode; readonly names: readonly string[] }[] = [];

  constructor({ sharedLibraries = [], symbols = {}, output = writerTo(1), errorOutput = writerTo(2) }: LinkOptions) {
    this.given = new Map(Object.entries(symbols));
    this.libraries = sharedLibraries.filter((path) => !isRunnerLibrary(path)).map((path) => openLibrary(path));
    this.fallbackLibraries = sharedLibraries.filter(isRunnerLibrary).flatMap((path) => tryOpenLibrary(path) ?? []);
    this.builtInCallback = supportCallbacks(output, errorOutput);
  }

  loadSupport({ object, names }: Support, threads: number): void {
    const code = new LoadedCode();
    this.support.push({ code, names });
    code.add(object, (name) => (name === RUN_TOGETHER ? poolFor(threads) : this.resolve(name)));
  }

  resolve(name: string): Pointer | null {
    const found =
      this.given.get(name) ?? this.arenas.addressOf(name) ?? this.inNamedLibrary(name) ?? this.builtInCallback(name);
    if (found !== undefined) return typeof found === 'bigint' ? found : this.addressOf(found);
    const supporting = this.support.find(({ names }) => names.includes(name));
    if (supporting) return supporting.code.lookup(name);
    this.canFail ||= isFailureSymbol(name);
    if (/^(stdout|__stdoutp|vprintf)$/.test(name)) this.usesStreams = true;
    return failureSymbol(name) ?? findSymbol(name) ?? findInLibraries(name, this.fallbackLibraries) ?? null;
  }

  isCallback(name: string): boolean {
    return typeof (this.given.get(name) ?? this.builtInCallback(name)) === 'object';
  }

  isUsers(name: string): boolean {
    return this.given.has(name) || this.inNamedLibrary(name) !== undefined;
  }

  /** A lookup in a library also searches its dependencies; what it finds in libc is not the library's own. */
  private inNamedLibrary(name: string): Pointer | undefined {
    const address = findInLibraries(name, this.libraries);
    if (address === undefined || address === findSymbol(name)) return undefined;
    this.usesStreams = true;
    return address;
  }

  private addressOf({ prototype, body }: Callback): Pointer {
    const flushingFirst = (...args: never): unknown => {
      this.flushStreams();
      return body(...args);
    };
    const slot = CallbackSlot.take({ prototype, body: flushingFirst });
    this.slots.push(slot);
    this.canFail = true;
    return slot.address;
  }

  /** Keeps what went through C's streams in order with what goes through JavaScript. */
  flushStreams(): void {
    if (this.usesStreams) libc().fflush(null);
  }

  dispose(): void {
    for (const { code } of this.support.splice(0)) code.dispose();
    for (const slot of this.slots.splice(0)) slot.release();
    this.arenas.dispose();
  }
}

function findInLibraries(name: string, libraries: readonly Pointer[]): Pointer | undefined {
  return libraries.flatMap((library) => findSymbol(name, library) ?? [])[0];
}
