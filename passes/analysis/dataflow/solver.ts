/**
 * A sparse forward solver. Facts flow along use-def edges, branches, the edges of structured control flow and calls.
 * It is optimistic: code counts as dead, and a value has no fact, until something is found to reach it.
 */
import {
  type Analysis,
  type Attribute,
  type Block,
  Branch,
  Call,
  type FlowEdge,
  FunctionLike,
  isGraphRegion,
  NONE,
  type Operation,
  RegionFlow,
  ReturnLike,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { type SymbolUses, symbolUses } from '../symbol-uses.ts';

/** Gives what is known of an operand. */
export type FactLookup<Fact> = (value: Value) => Fact;

/** What can be known of a value. Joining and widening must come to an end. */
export interface Domain<Fact> {
  /** What holds of any value of its type. */
  unknown(value: Value): Fact;
  /** What holds of both. It must be `known` itself if `next` adds nothing. */
  join(known: Fact, next: Fact): Fact;
  /** Used instead of `join` where paths meet and the fact keeps changing. */
  widen?(known: Fact, next: Fact): Fact;
  /** The facts of the op's results, from those of its operands. One that is left out is unknown. */
  results(op: Operation, factOf: FactLookup<Fact>): readonly (Fact | undefined)[] | undefined;
  /** Likewise for an argument that no edge passes, such as an induction variable. */
  argument?(arg: Value, factOf: FactLookup<Fact>): Fact | undefined;
  /** Decides branches. */
  constantOf?(fact: Fact, value: Value): Attribute | undefined;
}

/** What a dataflow analysis found. */
export interface Solution<Fact> {
  /** Undefined if the value is never computed, or was made after the analysis ran. */
  factOf(value: Value): Fact | undefined;
  isReachable(block: Block): boolean;
}

/** An analysis for the pass manager to cache. */
export function defineDataflow<Fact>(name: string, domain: Domain<Fact>): Analysis<Solution<Fact>> {
  return { name, compute: (op, context) => solve(domain, context.analysis(symbolUses, op)) };
}

/** Runs an analysis once, on the root that `symbols` was computed for. */
export function solve<Fact>(domain: Domain<Fact>, symbols: SymbolUses): Solution<Fact> {
  return new Solver(domain, symbols).run();
}

/** Enough for a counter that is clamped to a small range to settle by itself. */
const CHANGES_BEFORE_WIDENING = 32;

/** The terminators by which a function returns; undefined if it has no body, or ways out that are not understood. */
export function returnsOf(callee: Operation | undefined): Operation[] | undefined {
  const ends = FunctionLike.of(callee)?.body.blocks.map((block) => block.terminator) ?? [];
  return ends.length > 0 && ends.every((op) => op.def.isRegistered)
    ? ends.filter((op) => op.has(ReturnLike))
    : undefined;
}

class Solver<Fact> implements Solution<Fact> {
  private readonly facts = new Map<Value, Fact>();
  private readonly changes = new Map<Value, number>();
  private readonly reachable = new Set<Block>();
  private readonly pending = new Set<Operation>();
  /** Whether all calls are known, by function. */
  private readonly closed = new Map<Operation, boolean>();

  constructor(
    private readonly domain: Domain<Fact>,
    private readonly symbols: SymbolUses,
  ) {}

  factOf(value: Value): Fact | undefined {
    return this.facts.get(value);
  }

  isReachable(block: Block): boolean {
    return this.reachable.has(block);
  }

  run(): this {
    const { root } = this.symbols;
    for (const region of root.regions)
      for (const value of region.captures) this.facts.set(value, this.domain.unknown(value));
    for (const region of root.regions) this.enterBlindly(region.first);
    for (const op of this.pending) {
      this.pending.delete(op);
      if (this.isReady(op)) this.visit(op);
    }
    return this;
  }

  private readonly lookUp = (value: Value): Fact => this.facts.get(value) ?? this.domain.unknown(value);

  private readonly constantOf = (value: Value): Attribute | undefined =>
    this.domain.constantOf?.(this.lookUp(value), value);

  /** In a graph region an op can be its own input, so nothing waits there. */
  private isReady(op: Operation): boolean {
    const { block } = op;
    if (!block?.region || !this.reachable.has(block)) return false;
    return op.operands.every((operand) => this.facts.has(operand)) || isGraphRegion(block.region);
  }

  private learn(value: Value, fact = this.domain.unknown(value), mayWiden = false): void {
    const known = this.facts.get(value);
    let next = known === undefined ? fact : this.domain.join(known, fact);
    if (next === known) return;
    if (mayWiden && known !== undefined && this.domain.widen) {
      const changes = (this.changes.get(value) ?? 0) + 1;
      this.changes.set(value, changes);
      if (changes > CHANGES_BEFORE_WIDENING) next = this.domain.widen(known, next);
    }
    this.facts.set(value, next);
    for (const { op } of value.uses) this.pending.add(op);
  }

  private pass(sources: readonly Use[], targets: readonly Value[], mayCycle: boolean): void {
    const fits = sources.length === targets.length;
    for (const [i, target] of targets.entries())
      this.learn(
        target,
        fits && sources[i].value.type === target.type ? this.lookUp(sources[i].value) : undefined,
        mayCycle,
      );
  }

  private enter(block: Block | undefined): void {
    if (!block || this.reachable.has(block)) return;
    this.reachable.add(block);
    for (let op = block.first; op; op = op.next) this.pending.add(op);
  }

  private enterBlindly(block: Block | undefined): void {
    for (const arg of block?.args ?? NONE) this.learn(arg);
    this.enter(block);
  }

  private isClosed(callee: Operation): boolean {
    const isClosed = this.closed.get(callee) ?? this.symbols.allCallsOf(callee) !== undefined;
    this.closed.set(callee, isClosed);
    return isClosed;
  }

  private visit(op: Operation): void {
    if (Call.of(op)) this.visitCall(op);
    else if (op.regions.length > 0) this.visitHolder(op);
    else if (op.results.length > 0) this.compute(op, op.results);
    if (op.successors.length > 0) this.visitBranch(op);
    else if (!op.next) this.visitExit(op);
  }

  private compute(op: Operation, results: readonly Value[]): void {
    const facts = results.length > 0 ? this.domain.results(op, this.lookUp) : undefined;
    const mayCycle = op.parentRegion !== undefined && isGraphRegion(op.parentRegion);
    for (const result of results) this.learn(result, facts?.[result.index], mayCycle);
  }

  private visitCall(op: Operation): void {
    const { callee, args = NONE } = Call.of(op) ?? {};
    const body = this.symbols.root.contains(callee) ? FunctionLike.of(callee)?.body : undefined;
    if (callee && body?.first && this.isClosed(callee)) {
      this.pass(args, body.args, true);
      this.enter(body.first);
    }
    const returns = body && returnsOf(callee);
    if (!returns) this.compute(op, op.results);
    for (const exit of returns ?? NONE) if (this.isReady(exit)) this.pass(exit.uses, op.results, true);
  }

  private visitHolder(op: Operation): void {
    if (op.is(FunctionLike) && this.isClosed(op)) return;
    const flow = RegionFlow.of(op);
    const edges = flow?.edges() ?? NONE;
    const passed = new Set(edges.flatMap(({ targets }) => targets));
    for (const region of op.regions) {
      for (const arg of region.first?.args ?? NONE)
        if (!passed.has(arg)) this.learn(arg, this.domain.argument?.(arg, this.lookUp));
      if (!edges.some(({ to }) => to === region)) this.enter(region.first);
    }
    this.compute(
      op,
      op.results.filter((result) => !passed.has(result)),
    );
    // Which edges can be taken from within may depend on the op's operands too.
    for (const edge of flow?.edges(this.constantOf) ?? NONE) if (this.isReady(edge.from)) this.follow(edge);
  }

  private follow({ from, to, sources, targets }: FlowEdge): void {
    this.pass(sources, targets, to !== undefined && from !== to.op);
    this.enter(to?.first);
  }

  private visitBranch(op: Operation): void {
    const branch = Branch.of(op);
    const taken = branch?.taken?.(this.constantOf);
    for (const [i, successor] of op.successors.entries()) {
      if (taken && taken !== successor) continue;
      this.pass(branch?.forwarded(i) ?? NONE, successor.args, true);
      this.enter(successor);
    }
  }

  private visitExit(op: Operation): void {
    const holder = op.parentOp;
    if (!holder) return;
    if (op.has(ReturnLike) && FunctionLike.of(holder))
      for (const user of this.symbols.usersOf(holder)) this.pending.add(user);
    const flow = RegionFlow.of(holder);
    if (!flow) return;
    // Loops are taken to end, so that the code after one is analysed even while its condition seems always to hold.
    const exits = flow.edges().filter(({ to }) => !to);
    const onward = flow.edges(this.constantOf).filter(({ to }) => to);
    for (const edge of [...onward, ...exits]) if (edge.from === op) this.follow(edge);
  }
}
