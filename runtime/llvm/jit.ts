import { CallGate, type NativeFunction } from './call-gate.ts';
import { ConstantMemory, type DetachedGlobal, detachedName } from './constant-memory.ts';
import { exitingOnCrash } from './crash-guard.ts';
import type { CodeOptions } from './emit.ts';
import { guardedCallOf } from './failures.ts';
import { type CType, functionAt, type NativeValue, type Pointer } from './ffi.ts';
import { generateCode, type MachineCode, type PartText } from './generate.ts';
import { LoadedCode } from './orc.ts';
import type { OwnNames } from './own-names.ts';
import { type LinkOptions, Resolver } from './resolver.ts';

export interface JitOptions extends Omit<CodeOptions, 'data'>, LinkOptions {
  /** Turns a crash in LLVM or in a synchronous call into a one-line diagnostic and exit status 1. For commands. */
  readonly exitOnCrash?: boolean;
  /** The contents of the large globals, which the text only declares. */
  readonly detached?: ReadonlyMap<string, DetachedGlobal>;
}

/** LLVM IR compiled and linked into this process. Every symbol is resolved before any of it runs. */
export class NativeProgram {
  readonly machineCode: MachineCode;
  private readonly options: JitOptions;
  private readonly resolver: Resolver;
  readonly constants: ConstantMemory;
  private readonly code: LoadedCode;
  private readonly ownNames: OwnNames;
  private readonly gate = new CallGate(() => this.resolver.flushStreams());

  /** Takes LLVM IR, whole or in parts, or the `machineCode` of an earlier program with the same options. */
  constructor(source: string | readonly PartText[] | MachineCode, options: JitOptions = {}) {
    this.options = options;
    this.resolver = new Resolver(options);
    this.constants = new ConstantMemory(options.detached);
    this.machineCode = this.compile(typeof source === 'string' ? [{ text: source }] : source);
    const { objects, support, threads, ownNames, constructors } = this.machineCode;
    this.ownNames = new Map(ownNames);
    this.code = new LoadedCode();
    try {
      for (const piece of support) this.resolver.loadSupport(piece, threads);
      for (const object of objects)
        this.code.add(object, (name) => this.constants.addressOf(name) ?? this.resolver.resolve(name));
      for (const name of constructors) this.function(name, 'void')();
    } catch (error) {
      this.free();
      throw error;
    }
  }

  private compile(source: readonly PartText[] | MachineCode): MachineCode {
    if ('objects' in source) return source;
    const generate = (): MachineCode => generateCode(source, this.options, this.resolver);
    return this.options.exitOnCrash ? exitingOnCrash('LLVM', generate) : generate();
  }

  /** What the user should be told, such as that parallel loops run on one thread. */
  get notices(): readonly string[] {
    return this.machineCode.notices;
  }

  /** The address of a function or global that the program exports. */
  address(name: string): Pointer {
    this.gate.requireOpen();
    return this.constants.addressOf(detachedName(name)) ?? this.code.lookup(this.ownNames.get(name) ?? name);
  }

  /** The exported function of this name, which the caller promises has this type. Typed arrays pass as `ptr`, uncopied. */
  function(name: string, result: CType, parameters: readonly CType[] = []): NativeFunction {
    const address = this.address(name);
    const native = this.resolver.canFail
      ? guardedCallOf(result, parameters)
      : functionAt(address, [result, ...parameters]);
    const guarded = this.options.exitOnCrash
      ? (...args: NativeValue[]): NativeValue => exitingOnCrash('the program', () => native(...args))
      : native;
    return this.gate.wrap(native, this.resolver.canFail ? address : undefined, guarded);
  }

  /** Runs the program's destructors and frees its code. Later calls throw. */
  dispose(): void {
    if (this.gate.isClosed) return;
    this.gate.requireIdle();
    try {
      for (const name of this.machineCode.destructors) this.function(name, 'void')();
    } finally {
      this.free();
    }
  }

  private free(): void {
    this.gate.isClosed = true;
    this.code.dispose();
    this.resolver.dispose();
    this.constants.dispose();
  }
}
