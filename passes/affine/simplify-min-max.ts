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
function dropBeatenResults(rewriter: Rewriter, op: affine.MinOp, bounds = new ValueBounds()): boolean {
  const { map, operands } = op;
  const relation = op.def === affine.Min ? '<=' : '>=';
  const side = (result: AffineExpr): AffineExpr => bounds.of({ map: map.withResults([result]), operands });
  const kept = new Set(map.results);
  for (const result of kept)
    if ([...kept].some((other) => other !== result && bounds.proves(side(other), relation, side(result))))
      kept.delete(result);
  if (kept.size === map.numResults) return false;
  rewriter.update(op, { map: map.withResults([...kept]) });
  return true;
}

/** Applies `dropBeatenResults`, and gives the ops that it changes their canonical forms. */
export function simplifyExtremes(rewriter: Rewriter, ops: readonly Operation[], bounds?: ValueBounds): void {
  const changed = ops.filter((op) => op.is(affine.MinOrMax) && dropBeatenResults(rewriter, op, bounds));
  rewriteOps(changed, canonicalPatternsOf(affine.Min, affine.Max, affine.Apply), { listener: rewriter.listener });
}

definePass('affine-simplify-min-max', {
  summary: 'Drops the results of affine.min and affine.max that the bounds of their operands rule out.',
  run: (root) => simplifyExtremes(new Rewriter(), root.findAll(affine.MinOrMax)),
});
