import {
  Allocation,
  AllocationScope,
  type Block,
  CannotRun,
  counted,
  type Diagnostic,
  DiagnosticError,
  diagnostic,
  FunctionLike,
  fault,
  Grid,
  giveUp,
  Jump,
  type Location,
  type Machine,
  memo,
  NONE,
  note,
  type Operation,
  type Region,
  type RuntimeValue,
  report,
  type Storage,
  UNKNOWN_LOCATION,
  UndefinedBehavior,
  type Value,
} from '../../ir/index.ts';
import { builtInNamed } from './built-ins.ts';
import type { ExternalFunction } from './external.ts';
import { compileBlock } from './hot-blocks.ts';
import { Output } from './printing.ts';
import { missingOperand, Routine } from './routine.ts';

export interface InterpreterOptions {
  readonly vscale?: number;
  /** These take what the program prints. */
  readonly write?: (text: string) => void;
  readonly writeError?: (text: string) => void;
  readonly externals?: ReadonlyMap<string, ExternalFunction>;
  /** Stands in for the declared functions that are not built in, and for unregistered ops. */
  readonly opaque?: (source: Operation, args: readonly RuntimeValue[], machine: Machine) => readonly RuntimeValue[];
  /** The most work to do. An op is one step, and so is each element that it makes or word that it allocates. */
  readonly stepLimit?: number;
}

/** The program was stopped: for undefined behaviour, or else because the interpreter could not go on. */
export class RunError extends DiagnosticError {
  constructor(
    found: Diagnostic,
    readonly isUndefinedBehavior: boolean,
  ) {
    super([found]);
  }
}

const LARGEST_ALLOCATION = 2 ** 31;
const MOST_CALLS_SHOWN = 10;
const RUNS_UNTIL_HOT = 200;

const isStackOverflow = (error: unknown): boolean =>
  error instanceof Error && /call stack size|too much recursion/i.test(error.message);

const callNotes = (callers: readonly Operation[]): Diagnostic[] =>
  callers
    .slice(-MOST_CALLS_SHOWN)
    .reverse()
    .map((caller) => note(caller, 'called from here'));

/** Runs IR of any level by asking each op for its meaning. */
export class Interpreter implements Machine {
  readonly vscale: number;
  readonly countsSteps: boolean;
  private readonly routines = new Map<Operation, Routine>();
  private routine = new Routine();
  /** The running function's values, by their slots. */
  private values: RuntimeValue[] = [];
  /** The running op, and before it the calls that led there. */
  running: Operation | undefined = undefined;
  private readonly callers: Operation[] = [];
  /** Each with the calls that led to it. */
  private readonly live = new Map<Allocation, readonly Operation[]>();
  private stack: Allocation[] = [];
  readonly globals = new Map<Operation, RuntimeValue>();
  private nextAddress = 0x10000;
  private stepsLeft: number;
  readonly output = new Output(
    (text) => this.options.write?.(text),
    (text) => this.writeError(text),
  );
  /** The functions that have been called. */
  readonly entered = new Set<Operation>();

  constructor(private readonly options: InterpreterOptions = {}) {
    this.vscale = options.vscale ?? 1;
    this.countsSteps = options.stepLimit !== undefined;
    this.stepsLeft = options.stepLimit ?? Number.POSITIVE_INFINITY;
  }

  /** Calls a function from outside. Undefined behaviour becomes a `DiagnosticError` at the op, with the call stack. */
  invoke(callee: Operation, args: readonly RuntimeValue[]): readonly RuntimeValue[] {
    try {
      return this.call(callee, args);
    } catch (thrown) {
      const error = isStackOverflow(thrown)
        ? new CannotRun(`the interpreter has no room for calls nested ${this.callers.length} deep`)
        : thrown;
      if (!(error instanceof UndefinedBehavior)) throw error;
      const op = this.running ?? callee;
      const found = diagnostic('error', op, `'${op.name}': ${error.message}`, ...callNotes(this.callers.splice(0)));
      throw new RunError(found, !(error instanceof CannotRun));
    } finally {
      this.running = undefined;
    }
  }

  /** The heap allocations that were not freed. */
  get leaks(): Allocation[] {
    return [...this.live.keys()].filter(({ storage }) => storage === 'heap');
  }

  /** One diagnostic for each place that allocated memory which was not freed. */
  reportLeaks(severity: 'warning' | 'error'): void {
    const byPlace = new Map<Location, Allocation[]>();
    for (const leak of this.leaks) memo(byPlace, leak.loc, () => []).push(leak);
    const found = [...byPlace].map(([loc, leaks]) => {
      const bytes = counted(
        leaks.reduce((sum, { size }) => sum + size, 0),
        'byte',
      );
      const message = `memory from here is never freed: ${bytes} in ${counted(leaks.length, 'allocation')}`;
      return diagnostic(severity, loc, message, ...callNotes(this.live.get(leaks[0]) ?? []));
    });
    if (severity === 'error' && found.length > 0) throw new DiagnosticError(found);
    for (const { loc, message, notes } of found) report(severity, loc, message, ...notes);
  }

  /** Counts work against the step limit. */
  private spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0) giveUp(`the run takes more than ${this.options.stepLimit} steps`);
  }

  valueOf(value: Value): RuntimeValue {
    return this.values[this.routine.slotOf(value)] ?? missingOperand();
  }

  call(callee: Operation, args: readonly RuntimeValue[]): readonly RuntimeValue[] {
    const { name, body } = FunctionLike.of(callee) ?? fault(`'${callee.name}' is not a function`);
    if (body.isEmpty) {
      const external = this.options.externals?.get(name) ?? builtInNamed(name);
      const results = external?.(args, this, callee) ?? this.options.opaque?.(callee, args, this);
      return results ?? giveUp(`@${name} has no body, and is not built in`);
    }
    this.entered.add(callee);
    const { routine, values, running } = this;
    if (running) this.callers.push(running);
    this.routine = memo(this.routines, callee, () => new Routine());
    this.values = [];
    const results = this.run(body, args);
    this.routine = routine;
    this.values = values;
    if (running) this.callers.pop();
    return results;
  }

  callBuiltIn(callee: Operation, args: readonly RuntimeValue[]): readonly RuntimeValue[] {
    const [running, depth] = [this.running, this.callers.length];
    try {
      return this.call(callee, args);
    } finally {
      this.running = running;
      this.callers.length = depth;
      this.output.gather(0);
    }
  }

  run(region: Region, args: readonly RuntimeValue[]): readonly RuntimeValue[] {
    const { running, stack } = this;
    const isScope = region.op?.has(AllocationScope);
    if (isScope) this.stack = [];
    let outcome = this.runBlock(region.entry, args);
    while (outcome instanceof Jump) outcome = this.runBlock(outcome.block, outcome.args);
    if (isScope) for (const allocation of this.stack) this.release(allocation);
    this.stack = stack;
    this.running = running;
    return outcome;
  }

  private runBlock(block: Block, args: readonly RuntimeValue[]): readonly RuntimeValue[] | Jump {
    const { values } = this;
    const plan = this.routine.planOf(block);
    if (plan.hot) return plan.hot(args, values, this);
    const { argSlots, steps, cost } = plan;
    const { opaque } = this.options;
    if (this.countsSteps) this.spend(cost);
    else if (++plan.runs === RUNS_UNTIL_HOT) plan.hot = compileBlock(plan);
    for (let i = 0; i < argSlots.length; i++) values[argSlots[i]] = args[i];
    for (const { op, operandSlots, resultSlots, evaluate, endsBlock, isOpaque, hasDynamicSize } of steps) {
      this.running = op;
      const operands = new Array<RuntimeValue>(operandSlots.length);
      for (let i = 0; i < operandSlots.length; i++) operands[i] = values[operandSlots[i]] ?? missingOperand();
      const outcome = isOpaque && opaque ? opaque(op, operands, this) : evaluate(operands, this);
      if (endsBlock || outcome instanceof Jump) return outcome;
      for (let i = 0; i < resultSlots.length; i++) values[resultSlots[i]] = outcome[i];
      if (hasDynamicSize) for (const result of outcome) if (result instanceof Grid) this.spend(result.data.length);
    }
    return [];
  }

  allocate(size: number, storage: Storage, alignment = 64, bytes?: Uint8Array): Allocation {
    if (!(size >= 0)) fault(`${size} bytes cannot be allocated`);
    if (size >= LARGEST_ALLOCATION) giveUp(`the interpreter cannot allocate ${size} bytes`);
    this.spend(size / 8);
    const address = Math.ceil(this.nextAddress / alignment) * alignment;
    // The gap keeps the address one past an allocation's end from being the next one's start.
    this.nextAddress = address + size + 1;
    const allocation = new Allocation(
      size,
      storage,
      address,
      this.running?.loc ?? UNKNOWN_LOCATION,
      this.vscale,
      bytes,
    );
    this.live.set(allocation, storage === 'heap' ? this.callers.slice(-MOST_CALLS_SHOWN) : NONE);
    if (storage === 'stack') this.stack.push(allocation);
    return allocation;
  }

  /** The caller's memory as an allocation, which ends with the enclosing `borrowing`. */
  adopt(bytes: Uint8Array): Allocation {
    const allocation = this.allocate(bytes.length, 'stack', undefined, bytes);
    allocation.assumeSet();
    return allocation;
  }

  /** Runs a call from outside, which may come from within another call, and leaves no frames behind if it throws. */
  borrowing<Result>(work: () => Result): Result {
    const { stack, routine, values, running } = this;
    const [callers, adopted]: [Operation[], Allocation[]] = [this.callers.splice(0), []];
    this.stack = adopted;
    this.running = undefined;
    const start = this.nextAddress;
    try {
      return work();
    } catch (error) {
      // Nothing will free what the call allocated, so it is left to the garbage collector.
      for (const allocation of this.live.keys())
        if (allocation.address >= start && allocation.storage !== 'global') this.live.delete(allocation);
      throw error;
    } finally {
      for (const allocation of adopted) this.release(allocation);
      this.callers.splice(0, this.callers.length, ...callers);
      this.stack = stack;
      this.routine = routine;
      this.values = values;
      this.running = running;
    }
  }

  free(allocation: Allocation): void {
    if (allocation.storage !== 'heap') fault(`only heap memory can be freed, and this is ${allocation.storage} memory`);
    if (!allocation.isLive) fault('this memory was freed before');
    this.release(allocation);
  }

  private release(allocation: Allocation): void {
    allocation.isLive = false;
    this.live.delete(allocation);
  }

  allocationAt(address: number): Allocation | undefined {
    for (const allocation of this.live.keys())
      if (address >= allocation.address && address <= allocation.address + allocation.size) return allocation;
    return undefined;
  }

  global(symbol: Operation, create: () => RuntimeValue): RuntimeValue {
    return memo(this.globals, symbol, create);
  }

  setGlobal(symbol: Operation, value: RuntimeValue): void {
    this.globals.set(symbol, value);
  }

  write(text: string): void {
    this.output.write(text);
  }

  writeError(text: string): void {
    this.options.writeError?.(text);
  }
}
