import {
  Allocation,
  AllocationScope,
  type Block,
  type Diagnostic,
  DiagnosticError,
  diagnostic,
  evaluateOp,
  FunctionLike,
  fault,
  hasMeaning,
  Jump,
  type Machine,
  memo,
  note,
  type Operation,
  type Region,
  type RuntimeValue,
  type Storage,
  Terminator,
  UNKNOWN_LOCATION,
  UndefinedBehavior,
  type Value,
} from '../../ir/index.ts';
import { builtInNamed, type ExternalFunction } from './built-ins.ts';

export interface InterpreterOptions {
  readonly vscale?: number;
  /** Takes what the program prints. */
  readonly write?: (text: string) => void;
  readonly externals?: ReadonlyMap<string, ExternalFunction>;
}

const DEEPEST_CALL = 500;
const LARGEST_ALLOCATION = 2 ** 31;

/** Runs IR of any level by asking each op for its meaning. */
export class Interpreter implements Machine {
  readonly vscale: number;
  private values = new Map<Value, RuntimeValue>();
  /** The running op, and before it the calls that led there. */
  private running: Operation | undefined = undefined;
  private readonly callers: Operation[] = [];
  private readonly live = new Set<Allocation>();
  private stack: Allocation[] = [];
  private readonly globals = new Map<Operation, RuntimeValue>();
  private nextAddress = 0x10000;

  constructor(private readonly options: InterpreterOptions = {}) {
    this.vscale = options.vscale ?? 1;
  }

  /** Calls a function from outside. Undefined behaviour becomes a `DiagnosticError` at the op, with the call stack. */
  invoke(callee: Operation, args: readonly RuntimeValue[]): readonly RuntimeValue[] {
    try {
      return this.call(callee, args);
    } catch (error) {
      if (!(error instanceof UndefinedBehavior)) throw error;
      const op = this.running ?? callee;
      const calls: Diagnostic[] = this.callers
        .splice(0)
        .reverse()
        .slice(0, 10)
        .map((caller) => note(caller, 'called from here'));
      throw new DiagnosticError([diagnostic('error', op, `'${op.name}': ${error.message}`, ...calls)]);
    } finally {
      this.running = undefined;
    }
  }

  /** The heap allocations that were not freed. */
  get leaks(): Allocation[] {
    return [...this.live].filter(({ storage }) => storage === 'heap');
  }

  valueOf(value: Value): RuntimeValue {
    return this.values.get(value) ?? fault('an operand has not been computed');
  }

  call(callee: Operation, args: readonly RuntimeValue[]): readonly RuntimeValue[] {
    const { name, body } = FunctionLike.of(callee) ?? fault(`'${callee.name}' is not a function`);
    if (body.isEmpty)
      return (
        this.options.externals?.get(name) ??
        builtInNamed(name) ??
        fault(`@${name} has no body, and is not built in`)
      )(args, this);
    if (this.callers.length >= DEEPEST_CALL) fault(`calls are nested more than ${DEEPEST_CALL} deep`);
    const { values, running } = this;
    if (running) this.callers.push(running);
    this.values = new Map();
    const results = this.run(body, args);
    this.values = values;
    if (running) this.callers.pop();
    return results;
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
    for (let i = 0; i < args.length; i++) values.set(block.args[i], args[i]);
    for (let op = block.first; op; op = op.next) {
      this.running = op;
      const operands = op.operands.map((operand) => this.valueOf(operand));
      const endsBlock = op.has(Terminator);
      const outcome = endsBlock && !hasMeaning(op) ? operands : evaluateOp(op, operands, this);
      if (endsBlock || outcome instanceof Jump) return outcome;
      for (let i = 0; i < op.results.length; i++) values.set(op.results[i], outcome[i]);
    }
    return [];
  }

  allocate(size: number, storage: Storage, alignment = 64): Allocation {
    if (!(size >= 0 && size < LARGEST_ALLOCATION)) fault(`the interpreter cannot allocate ${size} bytes`);
    const address = Math.ceil(this.nextAddress / alignment) * alignment;
    // The gap keeps the address one past an allocation's end from being the next one's start.
    this.nextAddress = address + size + 1;
    const allocation = new Allocation(size, storage, address, this.running?.loc ?? UNKNOWN_LOCATION, this.vscale);
    this.live.add(allocation);
    if (storage === 'stack') this.stack.push(allocation);
    return allocation;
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
    return [...this.live].find(
      (allocation) => address >= allocation.address && address <= allocation.address + allocation.size,
    );
  }

  global(symbol: Operation, create: () => RuntimeValue): RuntimeValue {
    return memo(this.globals, symbol, create);
  }

  write(text: string): void {
    this.options.write?.(text);
  }
}
