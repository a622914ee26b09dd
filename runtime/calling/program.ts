import { cloneOp, didYouMean, isNumberType, type ModuleOp, memo, parseModule, verify } from '../../ir/index.ts';
import { extended, passesNarrowArrays, watchWrites } from './narrow.ts';
import {
  checkArguments,
  type Entry,
  type External,
  entriesOf,
  type HostFunction,
  hostFunctionsOf,
} from './signature.ts';
import { type Argument, CallError, type Checked, type Returned, toScalar } from './values.ts';

/** What a program is given when it is loaded. */
export interface ProgramOptions {
  /** JavaScript functions for those that the module only declares, by name. */
  readonly externals?: Readonly<Record<string, External>>;
  /** Takes what the program prints. */
  readonly output?: (text: string) => void;
  /** The size of scalable vectors. */
  readonly vscale?: number;
}

/** A function of a compiled module, to call from JavaScript. */
export interface ProgramFunction<Result = Returned> {
  (...args: Argument[]): Result;
  /** Native code runs on a thread of Node's pool. The arrays must be left alone until it is done. */
  async(...args: Argument[]): Promise<Result>;
}

/** A module that is ready to be called. */
export interface Program {
  readonly engine: 'native' | 'interpret';
  /** What the user should be told, such as why the interpreter stands in. */
  readonly notices: readonly string[];
  /** A public function. Arguments are checked on each call; `Result` is the caller's word for what it returns. */
  function<Result = Returned>(name: string): ProgramFunction<Result>;
  /** Frees the code. Results stay valid, and later calls throw. */
  dispose(): void;
}

export interface BoundFunction {
  call(args: readonly Checked[]): Checked[];
  callAsync(args: readonly Checked[]): Promise<Checked[]>;
}

/** Runs calls whose arguments have been checked. */
export interface Engine extends Pick<Program, 'engine' | 'notices' | 'dispose'> {
  bind(entry: Entry): BoundFunction;
}

export type EngineFactory = (module: ModuleOp, entries: readonly Entry[], hosts: readonly HostFunction[]) => Engine;

function toReturned({ results }: Entry, values: readonly Checked[]): Returned {
  const returned = values.map((value, i) => {
    const type = results[i];
    if (typeof value === 'object') return { data: extended(value.data, type), shape: [...value.shape] };
    return isNumberType(type) ? toScalar(value, type) : value;
  });
  return returned.length > 1 ? returned : returned[0];
}

function extendingWrites(entry: Entry, bound: BoundFunction): BoundFunction {
  if (!passesNarrowArrays(entry)) return bound;
  return {
    call(args) {
      const extendWrites = watchWrites(entry.inputs, args);
      try {
        return bound.call(args);
      } finally {
        extendWrites();
      }
    },
    callAsync(args) {
      const extendWrites = watchWrites(entry.inputs, args);
      return bound.callAsync(args).finally(extendWrites);
    },
  };
}

class LoadedProgram implements Program {
  readonly engine: Program['engine'];
  readonly notices: readonly string[];
  private readonly bound = new Map<Entry, BoundFunction>();
  private isDisposed = false;

  constructor(
    private readonly entries: ReadonlyMap<string, Entry | string>,
    private readonly runner: Engine,
  ) {
    this.engine = runner.engine;
    this.notices = runner.notices;
  }

  function<Result>(name: string): ProgramFunction<Result>;
  function(name: string): ProgramFunction {
    this.checkAlive();
    const entry = this.entries.get(name) ?? `there is no function @${name}${didYouMean(name, this.entries.keys())}`;
    if (typeof entry === 'string') throw new CallError(entry);
    const { call, callAsync } = memo(this.bound, entry, () => extendingWrites(entry, this.runner.bind(entry)));
    const checked = (args: readonly Argument[]): Checked[] => {
      this.checkAlive();
      return checkArguments(entry, args);
    };
    return Object.assign((...args: Argument[]) => toReturned(entry, call(checked(args))), {
      async: async (...args: Argument[]) => toReturned(entry, await callAsync(checked(args))),
    });
  }

  private checkAlive(): void {
    if (this.isDisposed) throw new CallError('the program has been disposed of');
  }

  dispose(): void {
    this.runner.dispose();
    this.isDisposed = true;
  }
}

/** The engine gets a module of its own, which it may change. */
export function loadProgram(source: string | ModuleOp, options: ProgramOptions, createEngine: EngineFactory): Program {
  if (typeof source !== 'string') verify(source);
  const module = typeof source === 'string' ? parseModule(source) : cloneOp(source);
  const entries = entriesOf(module);
  const callable = [...entries.values()].filter((entry) => typeof entry !== 'string');
  return new LoadedProgram(entries, createEngine(module, callable, hostFunctionsOf(module, options.externals ?? {})));
}
