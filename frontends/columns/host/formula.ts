import {
  cloneOp,
  type ModuleOp,
  memo,
  type Program,
  type ProgramFunction,
  parseAttributeText,
  printOp,
  runPasses,
  type Step,
} from '../../../api/index.ts';
import { compile, emitCode, hostTarget, whyNoLLVM } from '../../../api/jit.ts';
import { optimize } from '../../../api/passes.ts';
import { outlineLibraryCalls } from '../dialect/library-calls.ts';
import { lowerColumns } from '../dialect/lower.ts';
import { columnsToLinalg } from '../dialect/to-linalg.ts';
import { HOST_SYMBOL } from '../emit/emitter.ts';
import { ENTRY, Kernel } from '../emit/kernel.ts';
import { reject } from '../errors.ts';
import type { DataType } from '../types.ts';
import type { Numbers } from './column.ts';
import { Context } from './context.ts';
import { type Functions, registeredBuiltins } from './functions.ts';
import type { Data } from './inputs.ts';
import { Invocation, type Result } from './invocation.ts';

/** One formula, or several by name that share a loop and their common parts. */
export type Sources = string | Readonly<Record<string, string>>;
export type Results<S extends Sources, Each = Result> = S extends string ? Each : { -readonly [Name in keyof S]: Each };

export interface CompileOptions {
  /** By default native, or the interpreter where there is no libLLVM. */
  readonly engine?: 'native' | 'interpret';
  /** Allows fused multiply-adds, reciprocals and reassociation. */
  readonly fast?: boolean;
  /** The threads that share a formula with no NULLs, branches or checks; 1 by default. */
  readonly threads?: number;
  readonly functions?: Functions;
}

export interface RunOptions {
  /** The values of the `?` marks, in order. */
  readonly parameters?: readonly unknown[];
  /** The arena and the limits. By default, one that this thread's calls share. */
  readonly context?: Context;
  /** An array to write a column of numbers to, or one for each named formula. */
  readonly into?: Numbers | Readonly<Record<string, Numbers>>;
}

export const LEVELS = ['col', 'loops', 'llvm', 'llvm-ir', 'asm'] as const;
const FLOAT_ARITHMETIC = /^arith\.(add|sub|mul|div)f$/;
/** One byte of a bitmap. Wider vectors run no faster on AVX2, and take longer to compile. */
const LANES = 8;

/** The calls that are under way, innermost last: a callback may run another formula. */
const running: Invocation[] = [];
const sharedContexts = new Map<number, Context>();
const externals = {
  [HOST_SYMBOL]: (id: bigint, record: bigint): bigint =>
    BigInt(running[running.length - 1].callHost(Number(id), Number(record))),
};
const disposer = new FinalizationRegistry((program: Program) => program.dispose());

/** Compiled code, which is freed when nothing refers to it any more. */
export class Formula<S extends Sources = string> {
  readonly engine: 'native' | 'interpret';
  private readonly kernel: Kernel;
  private readonly names: readonly string[] | undefined;
  private readonly entry: ProgramFunction;

  constructor(
    sources: S,
    types: Readonly<Record<string, string>>,
    private readonly options: CompileOptions,
  ) {
    this.engine = options.engine ?? (whyNoLLVM() === undefined ? 'native' : 'interpret');
    this.names = typeof sources === 'string' ? undefined : Object.keys(sources);
    const functions = registeredBuiltins(options.functions ?? {}, this.engine === 'native');
    let program: Program;
    try {
      this.kernel = new Kernel(typeof sources === 'string' ? [sources] : Object.values(sources), types, functions);
      const sharedLibraries = [...this.kernel.unit.libraries];
      program = compile(this.lowered(), {
        engine: this.engine,
        optLevel: 2,
        threads: options.threads,
        verifyEach: false,
        externals: this.kernel.unit.hostFunctions.length > 0 ? externals : {},
        sharedLibraries,
      });
    } catch (error) {
      if (error instanceof RangeError && error.message.includes('call stack'))
        reject(undefined, 'the formula is nested too deeply');
      throw error;
    }
    this.entry = program.function(ENTRY);
    disposer.register(this, program);
  }

  private lowered(): ModuleOp {
    const module = cloneOp(this.kernel.module);
    const isNative = this.engine === 'native';
    if (this.options.fast && isNative) {
      const flags = parseAttributeText('#arith.fastmath<reassoc,arcp,contract>');
      module.walk((op) => FLOAT_ARITHMETIC.test(op.name) && op.setAttr('fastmath', flags));
    }
    const { threads = 1, fast = false } = this.options;
    const lower = lowerColumns.with({ lanes: isNative ? LANES : 1 });
    const shared = (): Step[] => [
      columnsToLinalg.with(),
      lower,
      optimize.with({ target: hostTarget(), threads, fastMath: fast }),
    ];
    runPasses(module, isNative && threads > 1 ? shared() : [lower], { verifyEach: false });
    if (isNative && hostTarget().hasFma) runPasses(module, 'approximate-vector-math', { verifyEach: false });
    runPasses(module, [outlineLibraryCalls.with()], { verifyEach: false });
    return module;
  }

  private byName<Each>(items: readonly Each[]): Results<S, Each>;
  private byName(items: readonly unknown[]): unknown {
    return this.names ? Object.fromEntries(this.names.map((name, i) => [name, items[i]])) : items[0];
  }

  /** The type of each result, or of its rows. */
  get type(): Results<S, DataType> {
    return this.byName(this.kernel.outputs.map(({ type }) => type));
  }

  /** A scalar comes back as a plain value, and anything with rows as a `Column`. */
  run(data: Data = {}, { parameters = [], into, context: given }: RunOptions = {}): Results<S> {
    const context = given ?? memo(sharedContexts, running.length, () => new Context());
    if (context.isBusy) reject(undefined, 'the context is in use by a call that has not ended');
    const targets = ArrayBuffer.isView(into) ? [into] : (this.names?.map((name) => into?.[name]) ?? []);
    const invocation = new Invocation(this.kernel, this.entry, this.engine, context);
    running.push(invocation);
    context.isBusy = true;
    try {
      return this.byName(invocation.run(data, parameters, targets));
    } finally {
      context.isBusy = false;
      running.pop();
    }
  }

  /** The code at one level of its way down. */
  emit(level: (typeof LEVELS)[number]): string {
    if (level === 'col') return printOp(this.kernel.module);
    return level === 'loops' ? printOp(this.lowered()) : emitCode(this.lowered(), level, { optLevel: 2 });
  }
}
