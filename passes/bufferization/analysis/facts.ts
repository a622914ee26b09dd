/** What the ops say about their tensors, gathered once. */
import { Call, memo, NONE, type Operation, type Use, type Value } from '../../../ir/index.ts';
import {
  type BufferizableView,
  type Facts,
  type FunctionSummary,
  isTensor,
  ownerOf,
  READS,
  type Role,
  viewOf,
} from '../interface.ts';
import type { BufferizeOptions } from '../options.ts';
import type { Scope } from '../scope.ts';

export const aliasesIn = ({ becomes = NONE, overlaps = NONE }: Role): Value[] => [...becomes, ...overlaps];

export class TensorFacts implements Facts {
  private readonly views = new Map<Operation, BufferizableView | undefined>();
  private readonly roles = new Map<Use, Role>();
  private readonly sources = new Map<Value, Use[]>();
  private readonly readness = new Map<Value, boolean>();
  private readonly unset = new Set<Value>();

  constructor(
    readonly scope: Scope,
    readonly options: BufferizeOptions,
    private readonly summaries: ReadonlyMap<Operation, FunctionSummary> = new Map(),
  ) {
    for (const op of scope.bottomUp) {
      for (const use of op.uses) {
        if (!isTensor(use.value)) continue;
        for (const alias of aliasesIn(this.roleOf(use))) memo(this.sources, alias, () => []).push(use);
      }
      for (const result of op.results) if (isTensor(result) && this.comesUnset(result)) this.unset.add(result);
    }
    // From the end, so that each search meets known answers at once.
    for (const op of scope.bottomUp.toReversed())
      for (const result of op.results) if (isTensor(result)) this.isRead(result);
  }

  viewOf(op: Operation | undefined): BufferizableView | undefined {
    return op && memo(this.views, op, () => viewOf(op, this.options));
  }

  summaryOf(func: Operation): FunctionSummary | undefined {
    return this.summaries.get(func);
  }

  /** An op that is not converted may do anything. */
  roleOf(use: Use): Role {
    return memo(this.roles, use, () => {
      const view = this.viewOf(use.op);
      return view
        ? (view.role?.(use, this) ?? READS)
        : { reads: true, writes: true, overlaps: use.op.results.filter(isTensor) };
    });
  }

  /** The operands whose buffer may become that of `value`. */
  sourcesOf(value: Value): readonly Use[] {
    return this.sources.get(value) ?? NONE;
  }

  isWritable(value: Value): boolean {
    const branch = value.argumentOf?.isEntry === false ? value.argumentOf.branches[0] : undefined;
    if (branch) return this.viewOf(branch) !== undefined;
    const view = this.viewOf(ownerOf(value));
    return view !== undefined && (view.isWritable?.(value, this) ?? true);
  }

  /** No element of the tensor has been given a value. */
  isUnset(value: Value): boolean {
    return this.unset.has(value);
  }

  private comesUnset(result: Value): boolean {
    if (this.viewOf(result.op)?.isUnset) return true;
    const sources = this.sourcesOf(result);
    // A callee may give back a buffer of its own instead.
    if (sources.length === 0 || Call.of(result.op)) return false;
    return sources.every((use) => !this.roleOf(use).writes && this.unset.has(use.value));
  }

  isRead(value: Value): boolean {
    return memo(this.readness, value, () => {
      const views = new Set([value]);
      for (const view of views) {
        const known = this.readness.get(view);
        if (known) return true;
        for (const use of known === undefined ? view.uses : NONE) {
          const role = this.roleOf(use);
          if (role.reads) return true;
          if (!role.writes) for (const alias of aliasesIn(role)) views.add(alias);
        }
      }
      for (const view of views) this.readness.set(view, false);
      return false;
    });
  }

  /** The contents of the operand matter when its op runs: to the op, or to whoever reads the view that it makes. */
  needsContents(use: Use): boolean {
    if (this.isUnset(use.value)) return false;
    const role = this.roleOf(use);
    return role.reads === true || (!role.writes && aliasesIn(role).some((alias) => this.isRead(alias)));
  }

  /** Every way back from `start` through the operands that it may come from meets `isEnd`. */
  alwaysComesFrom(start: Value, isEnd: (value: Value) => boolean, known = new Set<Value>()): boolean {
    const seen = new Set([start]);
    for (const value of seen) {
      if (known.has(value) || isEnd(value)) continue;
      const sources = value.op ? this.sourcesOf(value) : NONE;
      if (sources.length === 0) return false;
      for (const use of sources) seen.add(use.value);
    }
    for (const value of seen) known.add(value);
    return true;
  }
}
