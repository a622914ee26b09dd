import type { Operation } from '../graph/operation.ts';
import type { Listener } from './builder.ts';
import { PatternSet, type Patterns } from './pattern.ts';
import { Rewriter } from './rewriter.ts';

/**
 * Tries the patterns once on each op within `root`, inner ops first. It neither folds nor revisits what the patterns
 * create, which makes it the cheapest driver. Returns whether a pattern fired.
 */
export function rewriteOnce(root: Operation, patterns: Patterns, listener?: Listener): boolean {
  const set = PatternSet.from(patterns);
  const rewriter = new Rewriter(undefined, undefined, listener);
  const candidates: Operation[] = [];
  root.walk((op) => {
    if (op !== root && set.candidatesFor(op.def).length > 0) candidates.push(op);
  });
  return candidates.filter((op) => !op.isErased && set.apply(op, rewriter)).length > 0;
}
