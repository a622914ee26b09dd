import * as affine from '../../dialects/affine/index.ts';
import {
  type AffineExpr,
  canonicalPatternsOf,
  definePass,
  type Operation,
  Rewriter,
  rewriteOps,
} from '../../ir/index.ts';
import { ValueBounds } from '../analysis/value-bounds/index.ts';

/** Drops the results of a min or max that another is proved to beat or equal. Says whether there were any. */
export function dropBeatenResults(rewriter: Rewriter, op: affine.MinOp, bounds = new ValueBounds()): boolean {
  const { map, operands } = op;
  const relation = op.def === affine.Min ? '<=' : '>=';
  const side = (result: AffineExpr): AffineExpr => bounds.of({ map: map.withResults([result]), operands });
  const kept = new Set(map.results.toReversed());
  for (const result of kept)
    if ([...kept].some((other) => other !== result && bounds.proves(side(other), relation, side(result))))
      kept.delete(result);
  if (kept.size === map.numResults) return false;
  rewriter.update(op, { map: map.withResults([...kept]) });
  return true;
}

/** Folds the ops and drops their unused operands, leaving the order of their results. */
export function cleanUpExtremes(rewriter: Rewriter, ops: readonly Operation[]): void {
  const patterns = canonicalPatternsOf(affine.Min, affine.Max, affine.Apply).filter(
    ({ name }) => name !== 'sort-extreme-results',
  );
  rewriteOps(ops, patterns, { listener: rewriter.listener });
}

export const simplifyMinMax = definePass('affine-simplify-min-max', {
  summary: 'Drops the results of affine.min and affine.max that the bounds of their operands rule out.',
  run(root) {
    const rewriter = new Rewriter();
    cleanUpExtremes(
      rewriter,
      root.findAll(affine.MinOrMax).filter((op) => dropBeatenResults(rewriter, op)),
    );
  },
});
