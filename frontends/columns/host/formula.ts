import {
  cloneOp,
  type ModuleOp,
  memo,
  type Program,
  type ProgramFunction,
  printOp,
  runPasses,
} from '../../../api/index.ts';
import { compile, emitCode, whyNoLLVM } from '../../../api/jit.ts';
import { lowerColumns } from '../dialect/lower.ts';
import { nativeSteps } from '../dialect/pipeline.ts';
import { HOST_SYMBOL } from '../emit/emitter.ts';
import { ENTRY, Kernel } from '../emit/kernel.ts';
import { reject } from '../errors.ts';
import type { DataType } from '../types.ts';
import { type Binding, bind } from './binding.ts';
import type { Numbers } from './column.ts';
import { Context } from './context.ts';
import { type FlatBinder, flatBinder } from './flat-binding.ts';
import { type Functions, registeredBuiltins } from './functions.ts';
import type { Data } from './inputs.ts';
import { Invocation, type Result } from './invocation.ts';
import { Encoded, encodedAlike } from './pieces.ts';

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
  /** The number of rows, which otherwise the columns tell. */
  readonly rows?: number;
  /** An array to write a column of numbers to, or one for each named formula. */
  readonly into?: Numbers | Readonly<Record<string, Numbers>>;
}

export const LEVELS = ['col', 'loops', 'llvm', 'llvm-ir', 'asm'] as const;

/** The calls that are under way, innermost last: a callback may run another formula. */
const running: Invocation[] = [];
const sharedContexts: Context[] = [];
const NONE: readonly never[] = [];
const externals = {
  [HOST_SYMBOL]: (id: bigint, record: bigint): bigint =>
    BigInt(running[running.length - 1].callHost(Number(id), Number(record))),
};
const disposer = new FinalizationRegistry((program: Program) => program.dispose());

function sharedContext(): Context {
  sharedContexts[running.length] ??= new Context();
  return sharedContexts[running.length];
}

/** A kernel and its code. */
interface Variant {
  readonly kernel: Kernel;
  readonly entry: ProgramFunction;
}

/** Compiled code, which is freed when nothing refers to it any more. */
export class Formula<S extends Sources = string> {
  readonly engine: 'native' | 'interpret';
  private readonly names: readonly string[] | undefined;
  private readonly plain: Variant;
  private readonly bindFlat: FlatBinder | undefined;
  /** Code that reads some columns through their dictionaries, compiled when such columns are first met. */
  private readonly encoded = new Map<string, Variant>();
  private readonly types: Readonly<Record<string, string>>;
  private readonly sources: readonly string[];
  private readonly options: CompileOptions;

  constructor(
    sources: S,
    types: Readonly<Record<string, string>>,
    { engine, fast, threads, functions }: CompileOptions,
  ) {
    this.engine = engine ?? (whyNoLLVM() === undefined ? 'native' : 'interpret');
    this.names = typeof sources === 'string' ? undefined : Object.keys(sources);
    this.sources = typeof sources === 'string' ? [sources] : Object.values(sources);
    this.types = { ...types };
    this.options = { fast, threads, functions };
    this.plain = this.compile();
    this.bindFlat = flatBinder(this.plain.kernel);
  }

  private compile(encodings?: ReadonlyMap<string, DataType>): Variant {
    const functions = registeredBuiltins(this.options.functions ?? {}, this.engine === 'native');
    try {
      const kernel = new Kernel(this.sources, this.types, functions, encodings);
      const program = compile(this.lowered(kernel), {
        engine: this.engine,
        optLevel: 2,
        threads: this.options.threads,
        verifyEach: false,
        // A formula's code tests its own divisors, indices and depth of calls.
        checks: false,
        externals: kernel.unit.hostFunctions.length > 0 ? externals : {},
        sharedLibraries: [...kernel.unit.libraries],
      });
      disposer.register(this, program);
      return { kernel, entry: program.function(ENTRY) };
    } catch (error) {
      if (error instanceof RangeError && error.message.includes('call stack'))
        reject(undefined, 'the formula is nested too deeply');
      throw error;
    }
  }

  private variantFor({ columns, rows }: Binding): Variant {
    if (rows === 0 || !columns.some((pieces) => pieces.length > 0 && pieces[0] instanceof Encoded)) return this.plain;
    const { inputs, takesChunks } = this.plain.kernel;
    const encodings = inputs.flatMap(({ name, type }, i): [string, DataType][] => {
      const pieces = type.isReference ? undefined : encodedAlike(columns[i], !takesChunks);
      return pieces ? [[name, pieces[0].codes.type]] : [];
    });
    if (encodings.length === 0) return this.plain;
    const key = JSON.stringify(encodings.map(([name, codes]) => [name, codes.name]));
    return memo(this.encoded, key, () => this.compile(new Map(encodings)));
  }

  private lowered(kernel: Kernel): ModuleOp {
    const module = cloneOp(kernel.module);
    runPasses(module, this.engine === 'native' ? nativeSteps(this.options) : [lowerColumns.with({ stepBits: 0 })], {
      verifyEach: false,
    });
    return module;
  }

  private byName<Each>(items: readonly Each[]): Results<S, Each>;
  private byName(items: readonly unknown[]): unknown {
    return this.names ? Object.fromEntries(this.names.map((name, i) => [name, items[i]])) : items[0];
  }

  /** The type of each result, or of its rows. */
  get type(): Results<S, DataType> {
    return this.byName(this.plain.kernel.outputs.map(({ type }) => type));
  }

  /** A scalar comes back as a plain value, and anything with rows as a `Column`. */
  run(data: Data = {}, { parameters = NONE, into, rows, context: given }: RunOptions = {}): Results<S> {
    const context = given ?? sharedContext();
    if (context.isBusy) reject(undefined, 'the context is in use by a call that has not ended');
    const targets = ArrayBuffer.isView(into) ? [into] : (this.names?.map((name) => into?.[name]) ?? NONE);
    const binding =
      (rows === undefined ? this.bindFlat?.(data, parameters, targets) : undefined) ??
      bind(this.plain.kernel, data, parameters, rows);
    const isFlat = 'arrays' in binding;
    const { kernel, entry } = isFlat ? this.plain : this.variantFor(binding);
    const invocation = new Invocation(kernel, entry, this.engine, context);
    running.push(invocation);
    context.isBusy = true;
    try {
      return this.byName(isFlat ? invocation.runFlat(binding) : invocation.run(binding, targets));
    } finally {
      context.isBusy = false;
      running.pop();
    }
  }

  /** The code at one level of its way down. */
  emit(level: (typeof LEVELS)[number]): string {
    const { kernel } = this.plain;
    if (level === 'col') return printOp(kernel.module);
    return level === 'loops' ? printOp(this.lowered(kernel)) : emitCode(this.lowered(kernel), level, { optLevel: 2 });
  }
}
