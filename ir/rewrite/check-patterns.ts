/** A test mode of the drivers: it compares the IR before and after each match and rewrite, and so is slow. */
import { IsolatedFromAbove } from '../define/traits.ts';
import { DiagnosticError, fail, note } from '../diagnostics.ts';
import type { Block } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import { typesOf } from '../graph/value.ts';
import { sameElements } from '../support/permutations.ts';
import { verify } from '../verify/verify.ts';
import type { Listener } from './builder.ts';
import { ConversionRewriter } from './conversion.ts';
import { observePatterns, type PatternObserver } from './pattern.ts';
import type { Rewriter } from './rewriter.ts';

type Named = { readonly name: string };

/** Runs `work`, and stops it with an error that names the first pattern to break the rules of rewriting. */
export function checkPatterns<Result>(work: () => Result): Result {
  return observePatterns(new Checker(), work);
}

interface OpState {
  /** What only a reported change may alter. */
  readonly fields: readonly unknown[];
  readonly block: Block | undefined;
  /** Its neighbour and its blocks, which also change along with other ops. */
  readonly surroundings: readonly unknown[];
}

type Snapshot = ReadonlyMap<Operation, OpState>;

/** The function, or the like, within which a pattern on `op` does its work. */
function scopeOf(op: Operation): Operation {
  let scope = op.parentOp ?? op;
  while (scope.parentOp && !scope.has(IsolatedFromAbove)) scope = scope.parentOp;
  return scope;
}

function snapshotOf(scope: Operation): Snapshot {
  const states = new Map<Operation, OpState>();
  scope.walk((op) => {
    const blocks = op.regions.flatMap((region) => region.blocks);
    states.set(op, {
      fields: [op.attrs, ...op.props, ...op.operands, ...typesOf(op.results), ...op.successors],
      block: op.block,
      surroundings: [op.previous, ...blocks.flatMap((block) => [block, ...block.args, ...typesOf(block.args)])],
    });
  });
  return states;
}

function isUnchanged(before: Snapshot, now: Snapshot): boolean {
  const isSame = (old: OpState | undefined, { fields, surroundings }: OpState): boolean =>
    old !== undefined && sameElements(old.fields, fields) && sameElements(old.surroundings, surroundings);
  return before.size === now.size && [...now].every(([op, state]) => isSame(before.get(op), state));
}

/** What a rewriter was told during one rewrite. */
class Reports {
  readonly inserted = new Set<Operation>();
  readonly modified = new Set<Operation>();
  readonly erased = new Set<Operation>();

  private wasInserted(op: Operation | undefined): boolean {
    return op !== undefined && (this.inserted.has(op) || this.wasInserted(op.parentOp));
  }

  /** The first change that nobody was told of. */
  findSecret(before: Snapshot, now: Snapshot, isExempt: (op: Operation) => boolean): [Operation, string] | undefined {
    for (const op of before.keys()) if (op.isErased && !this.erased.has(op) && !isExempt(op)) return [op, 'erased'];
    for (const [op, { fields, block }] of now) {
      const old = before.get(op);
      if (this.wasInserted(op) || isExempt(op)) continue;
      if (old?.block !== block) return [op, old ? 'moved' : 'created'];
      if (old && !sameElements(old.fields, fields) && !this.modified.has(op)) return [op, 'changed'];
    }
    return undefined;
  }
}

function problemsIn(scope: Operation): DiagnosticError | undefined {
  try {
    verify(scope);
    return undefined;
  } catch (error) {
    if (error instanceof DiagnosticError) return error;
    throw error;
  }
}

class Checker implements PatternObserver {
  /** One for each rewrite under way: a rewrite can run a driver of its own. */
  private readonly open: Reports[] = [];

  matching(pattern: Named, op: Operation, match: () => void): void {
    const scope = scopeOf(op);
    const before = snapshotOf(scope);
    match();
    if (!isUnchanged(before, snapshotOf(scope))) fail(op, `the pattern '${pattern.name}' changed the IR in its match`);
  }

  firing(pattern: Named, op: Operation, rewriter: Rewriter, rewrite: () => void): void {
    const scope = scopeOf(op);
    const before = snapshotOf(scope);
    // Halfway through a conversion types need not agree, and the driver bridges them with casts of its own.
    const converts = rewriter instanceof ConversionRewriter;
    const isBridge = ({ name }: Operation): boolean => converts && name === 'builtin.unrealized_conversion_cast';
    const wasValid = !converts && !problemsIn(scope);
    const reports = this.record(rewriter, rewrite);
    if (scope.isErased) return;
    const now = snapshotOf(scope);
    const culprit = `the pattern '${pattern.name}'`;
    const [changed, how] = reports.findSecret(before, now, isBridge) ?? [];
    if (changed)
      fail(op, `${culprit} ${how} an op without telling the rewriter`, note(changed, `it is this '${changed.name}'`));
    // A fold whose constant no dialect can build is dropped.
    if (pattern.name !== 'fold' && isUnchanged(before, now)) fail(op, `${culprit} matched, but changed nothing`);
    const [problem] = (wasValid && problemsIn(scope)?.diagnostics) || [];
    if (problem) fail(op, `${culprit} left invalid IR`, note(problem.loc, problem.message));
  }

  private record(rewriter: Rewriter, rewrite: () => void): Reports {
    const [reports, outer] = [new Reports(), rewriter.listener];
    const forward = (kind: 'inserted' | 'modified' | 'erased') => (op: Operation) => {
      for (const listening of this.open) listening[kind].add(op);
      outer?.[kind]?.(op);
    };
    const listener: Listener = {
      inserted: forward('inserted'),
      modified: forward('modified'),
      erased: forward('erased'),
      replaced: (op, values) => outer?.replaced?.(op, values),
    };
    rewriter.listener = listener;
    this.open.push(reports);
    try {
      rewrite();
    } finally {
      this.open.pop();
      rewriter.listener = outer;
    }
    return reports;
  }
}
