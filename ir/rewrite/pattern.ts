import { noteDeclaration } from '../define/declarations.ts';
import type { AnyOpDef, OpMatcher } from '../define/op-def.ts';
import { blame } from '../diagnostics.ts';
import { roomFor } from '../graph/lists.ts';
import type { Operation } from '../graph/operation.ts';
import type { Replacement, Rewriter } from './rewriter.ts';

/** What a match hands to its rewrite: any object, or `true` if there is nothing to hand over. */
export type Matched = object | true;

/** The two halves of a pattern. */
export interface PatternSpec<O, Match, R extends Rewriter> {
  /** Patterns with a higher benefit are tried first. The default is 1. */
  readonly benefit?: number;
  /** Changes nothing. Gives what the rewrite needs, or a string that says why the pattern declines. */
  match(op: O): Match | string;
  /**
   * Cannot fail. The rewriter builds before the op. Returning a replacement replaces the op, so `[]` erases one
   * that has no results. Return nothing after changing the op in place or dealing with it otherwise.
   */
  rewrite(match: Match, rewriter: R, op: O): Replacement | undefined | void;
}

/** A named rewrite, as the drivers take it. */
export interface Pattern<R extends Rewriter = Rewriter> {
  readonly name: string;
  readonly root: OpMatcher<unknown>;
  readonly benefit: number;
  /** Gives the rewrite, ready to run, or why there is none. */
  readonly attempt: (op: Operation) => ((rewriter: R) => void) | string;
}

/** Defines a rewrite of the ops that `root` picks out. */
export function pattern<O, Match extends Matched, R extends Rewriter = Rewriter>(
  name: string,
  root: OpMatcher<O>,
  spec: PatternSpec<O & Operation, Match, R>,
): Pattern<R> {
  const rewriteOf = (op: O & Operation, match: Match) => (rewriter: R) => {
    const replacement = spec.rewrite(match, rewriter, op);
    if (replacement) rewriter.replace(op, replacement);
  };
  const attempt: Pattern<R>['attempt'] = (op) => {
    if (!op.is(root)) return 'it is another kind of op';
    const match = spec.match(op);
    return typeof match === 'string' ? match : rewriteOf(op, match);
  };
  return { name, root, benefit: spec.benefit ?? 1, attempt };
}

/** A pattern that always applies, as most lowerings do. */
export function lowering<O, R extends Rewriter = Rewriter>(
  name: string,
  root: OpMatcher<O>,
  rewrite: (op: O & Operation, rewriter: R) => Replacement | undefined | void,
): Pattern<R> {
  return pattern<O, true, R>(name, root, { match: () => true, rewrite: (_, rewriter, op) => rewrite(op, rewriter) });
}

/** The patterns that `--canonicalize` applies. */
export const canonicalPatterns: Pattern[] = [];

/** Defines a pattern and makes it one of the canonical forms. */
export function canonical<O, Match extends Matched>(
  name: string,
  root: OpMatcher<O>,
  spec: PatternSpec<O & Operation, Match, Rewriter>,
): Pattern {
  const defined = pattern(name, root, spec);
  canonicalPatterns.push(defined);
  noteDeclaration();
  return defined;
}

/** The canonical forms of some kinds of op, for a pass that cleans up after itself. */
export function canonicalPatternsOf(...defs: AnyOpDef[]): Pattern[] {
  return canonicalPatterns.filter(({ root }) => defs.some((def) => root.covers(def)));
}

/** Watches patterns at work, for tools that explain or check them. */
export interface PatternObserver {
  /** Must call `match`. */
  matching?(pattern: { readonly name: string }, op: Operation, match: () => void): void;
  declined?(pattern: { readonly name: string }, op: Operation, reason: string): void;
  /** A pass has decided something about `op`, by other means than a pattern. */
  decided?(subject: { readonly name: string }, op: Operation, lines: readonly string[]): void;
  /** Must call `rewrite`. */
  firing?(pattern: { readonly name: string }, op: Operation, rewriter: Rewriter, rewrite: () => void): void;
}

let observers: readonly PatternObserver[] = [];

export function observePatterns<Result>(observer: PatternObserver, work: () => Result): Result {
  const outer = observers;
  observers = [...outer, observer];
  try {
    return work();
  } finally {
    observers = outer;
  }
}

/** Tells `--explain` what a pass has decided about an op. `describe` runs only if someone is watching. */
export function explain(subject: { readonly name: string }, op: Operation, describe: () => readonly string[]): void {
  for (const observer of observers) observer.decided?.(subject, op, describe());
}

function attemptInSight<R extends Rewriter>(candidate: Pattern<R>, op: Operation): ReturnType<Pattern<R>['attempt']> {
  let outcome: ReturnType<Pattern<R>['attempt']> = 'an observer did not run the match';
  const matchFrom = (depth: number): void => {
    if (depth >= observers.length) outcome = candidate.attempt(op);
    else if (!observers[depth].matching) matchFrom(depth + 1);
    else observers[depth].matching?.(candidate, op, () => matchFrom(depth + 1));
  };
  matchFrom(0);
  return outcome;
}

/** Runs a rewrite of `op` in sight of the observers. */
export function fireRewrite<R extends Rewriter>(
  source: { readonly name: string },
  op: Operation,
  rewriter: R,
  rewrite: (rewriter: R) => void,
): void {
  rewriter.focus(op);
  if (observers.length > 0) fireInSight(source, op, rewriter, rewrite, 0);
  else rewrite(rewriter);
}

function fireInSight<R extends Rewriter>(
  source: { readonly name: string },
  op: Operation,
  rewriter: R,
  rewrite: (rewriter: R) => void,
  depth: number,
): void {
  const goOn = (): void => fireInSight(source, op, rewriter, rewrite, depth + 1);
  if (depth >= observers.length) rewrite(rewriter);
  else if (observers[depth].firing) observers[depth].firing?.(source, op, rewriter, goOn);
  else goOn();
}

/** Patterns, indexed by the kind of op that they start from. */
export class PatternSet<R extends Rewriter = Rewriter> {
  /** By the id of an op's definition. */
  private readonly byRoot = roomFor<readonly Pattern<R>[] | undefined>(0);

  constructor(private readonly patterns: readonly Pattern<R>[]) {}

  static from<R extends Rewriter>(patterns: Patterns<R>): PatternSet<R> {
    return patterns instanceof PatternSet ? patterns : new PatternSet(patterns);
  }

  candidatesFor(def: AnyOpDef): readonly Pattern<R>[] {
    return (def.id < this.byRoot.length && this.byRoot[def.id]) || this.gather(def);
  }

  private gather(def: AnyOpDef): readonly Pattern<R>[] {
    const candidates = this.patterns.filter(({ root }) => root.covers(def)).sort((a, b) => b.benefit - a.benefit);
    while (this.byRoot.length <= def.id) this.byRoot.push(undefined);
    this.byRoot[def.id] = candidates;
    return candidates;
  }

  /** Rewrites `op` with the first pattern that matches, and gives that pattern. */
  apply(op: Operation, rewriter: R): Pattern<R> | undefined {
    const candidates = this.candidatesFor(op.def);
    for (let i = 0; i < candidates.length; i++) {
      const candidate = candidates[i];
      try {
        const outcome = observers.length > 0 ? attemptInSight(candidate, op) : candidate.attempt(op);
        if (typeof outcome !== 'string') {
          fireRewrite(candidate, op, rewriter, outcome);
          return candidate;
        }
        if (observers.length > 0) for (const observer of observers) observer.declined?.(candidate, op, outcome);
      } catch (error) {
        blame(error, op, `the pattern '${candidate.name}'`);
      }
    }
    return undefined;
  }
}

/** A list of patterns, or one that is indexed already. */
export type Patterns<R extends Rewriter = Rewriter> = readonly Pattern<R>[] | PatternSet<R>;
