/** Works backwards from the ops with effects, along the same edges as the forward solver. */
import {
  type Analysis,
  Branch,
  Call,
  FunctionLike,
  isRemovableIfUnused,
  memo,
  NONE,
  type Operation,
  RegionFlow,
  Terminator,
  type Use,
  Value,
} from '../../../ir/index.ts';
import { type SymbolUses, symbolUses } from '../symbol-uses.ts';
import { returnsOf } from './solver.ts';

/** A function whose arguments and results can change, since all its calls are known. */
export interface ClosedFunction {
  readonly callee: Operation;
  readonly args: readonly Value[];
  readonly calls: readonly Operation[];
  readonly returns: readonly Operation[];
}

/** Which ops and values the program's behaviour depends on. */
export class Liveness {
  readonly closedFunctions: ClosedFunction[] = [];
  private readonly live = new Set<Operation | Value>();
  /** For each value that control flow passes, the operands that can become it. */
  private readonly sources = new Map<Value, Use[]>();
  /** The operands that matter only if what they become does. */
  private readonly passedOn = new Set<Use>();

  constructor(symbols: SymbolUses) {
    const { root } = symbols;
    root.walk((op) => {
      this.linkWithin(op);
      if (op.is(FunctionLike)) this.linkCalls(op, symbols.allCallsOf(op));
      if (op === root || (!op.has(Terminator) && !isRemovableIfUnused(op))) this.live.add(op);
    });
    for (const item of this.live) {
      if (item instanceof Value) this.spreadFromValue(item);
      else if (root.contains(item)) this.spreadFromOp(item);
    }
  }

  /** An effect of the program, or a result that the outside sees, can depend on it. */
  isLive(item: Operation | Value): boolean {
    return this.live.has(item);
  }

  private link(uses: readonly Use[], targets: readonly Value[]): void {
    for (const use of uses) this.passedOn.add(use);
    for (const [i, target] of targets.entries()) memo(this.sources, target, (): Use[] => []).push(uses[i]);
  }

  private linkWithin(op: Operation): void {
    for (const { sources, targets } of RegionFlow.of(op)?.edges() ?? NONE) this.link(sources, targets);
    const branch = Branch.of(op);
    if (branch) for (const [i, { args }] of op.successors.entries()) this.link(branch.forwarded(i), args);
  }

  private linkCalls(callee: Operation, calls: readonly Operation[] | undefined): void {
    const returns = returnsOf(callee);
    const args = returns && FunctionLike.of(callee)?.body.args;
    if (!calls || !returns || !args || ![callee, ...calls].every((op) => op.def.dialect?.name === 'func')) return;
    this.closedFunctions.push({ callee, args, calls, returns });
    for (const call of calls) this.link(Call.of(call)?.args ?? NONE, args);
    for (const { uses } of returns) {
      this.link(uses, NONE);
      for (const { results } of calls) this.link(uses, results);
    }
  }

  private spreadFromValue(value: Value): void {
    if (value.op) this.live.add(value.op);
    for (const source of this.sources.get(value) ?? NONE) this.live.add(source.value);
  }

  private spreadFromOp(op: Operation): void {
    for (const use of op.uses) if (!this.passedOn.has(use)) this.live.add(use.value);
    if (op.parentOp) this.live.add(op.parentOp);
    for (const { last } of op.regions.flatMap((region) => region.blocks))
      if (last?.has(Terminator)) this.live.add(last);
  }
}

/** The analysis that computes `Liveness`, for `context.analysis`. */
export const liveness: Analysis<Liveness> = {
  name: 'liveness',
  compute: (op, context) => new Liveness(context.analysis(symbolUses, op)),
};
