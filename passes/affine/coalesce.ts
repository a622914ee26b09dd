import * as affine from '../../dialects/affine/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  type AffineExpr,
  AffineMap,
  anyOp,
  before,
  constantExpr,
  definePass,
  dimExpr,
  Rewriter,
  startOf,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';
import { provably } from '../analysis/value-bounds/index.ts';
import { coalesceLoops as coalesceScfLoops } from '../scf/coalesce.ts';
import { hasBoundsOutside, perfectNest, setRange } from './nests.ts';

/** The inner loop carries on the values of the outer one, or carries values that it never changes. */
function carriesAlong(outer: affine.ForOp, inner: affine.ForOp): boolean {
  const yielded = (loop: affine.ForOp): readonly Value[] => affine.bodyOf(loop).terminator.operands;
  if (outer.inits.length === 0) return affine.carriedArgsOf(inner).every((arg, i) => yielded(inner)[i] === arg);
  const isPassed = (arg: Value, i: number): boolean =>
    arg.hasOneUse && inner.inits[i] === arg && yielded(outer)[i] === inner.results[i];
  return inner.inits.length === outer.inits.length && affine.carriedArgsOf(outer).every(isPassed);
}

function canJoin(loop: affine.ForOp, root: affine.ForOp): boolean {
  const isNormal = loop.step === 1 && loop.lowerBoundMap.asSingleConstant() === 0;
  const isFixed = loop === root || loop.upperBoundOperands.every((operand) => affine.isValidSymbol(operand));
  return isNormal && isFixed && hasBoundsOutside(loop, root);
}

/** The longest start of the perfect nest at `root` that can become one loop. */
function bandAt(root: affine.ForOp): affine.ForOp[] {
  const nest = perfectNest(root);
  const end = nest.findIndex((loop, i) => !canJoin(loop, root) || (i > 0 && !carriesAlong(nest[i - 1], loop)));
  return end < 0 ? nest : nest.slice(0, end);
}

/** Two negative counts would give a positive product, so those of inner loops are cut off at 0. */
function emitCount(rewriter: Rewriter, loop: affine.ForOp, isInner: boolean): Value {
  const upper = affine.upperBoundOf(loop);
  const isPlain = upper.map.numResults === 1;
  const count = isPlain
    ? (affine.operandFor(upper, upper.map.results[0]) ?? affine.emitApply(rewriter, upper))
    : rewriter.emit(affine.Min, { ...upper });
  if (!isInner || provably(count, '>=', 0)) return count;
  return rewriter.emit(affine.Max, { map: AffineMap.get(0, 1, [symbolExpr(0), constantExpr(0)]), operands: [count] });
}

/** Turns loops at `root` that count from 0 by 1 into one. */
export function coalesceLoops(rewriter: Rewriter, root: affine.ForOp): affine.ForOp | string {
  const band = bandAt(root);
  if (band.length < 2) return 'the loop and the one within it do not both count from 0 by 1 up to fixed bounds';
  if (root.upperBoundMap.numResults > 1 && !root.upperBoundOperands.every((operand) => affine.isValidSymbol(operand)))
    return 'the least of the upper bounds would be no affine dim';
  const [d0, s0] = [dimExpr(0), symbolExpr(0)];
  const apply = (expr: AffineExpr, ...operands: Value[]): Value =>
    affine.emitApply(rewriter, { map: AffineMap.get(1, 1, [expr]), operands });
  rewriter.focus(root);
  const counts = band.map((loop) => emitCount(rewriter, loop, loop !== root));
  const total = counts.reduce((product, count) => apply(d0.mul(s0), product, count));
  const upper = affine.canonicalizeMap(affine.identityOn([total]));
  setRange(rewriter, root, { lower: affine.constantMap(0), upper, step: 1 });

  const position = affine.variableOf(root);
  const outermostUses = position.uses;
  rewriter.point = startOf(affine.bodyOf(root));
  let rest = position;
  const counters = band
    .slice(1)
    .toReversed()
    .map((loop) => {
      const count = counts[band.indexOf(loop)];
      const counter = apply(d0.mod(s0), rest, count);
      rest = apply(d0.floorDiv(s0), rest, count);
      return counter;
    });
  for (const use of outermostUses) rewriter.setOperand(use, rest);
  for (const [i, loop] of band.slice(1).toReversed().entries())
    rewriter.replace(loop, rewriter.inlineBody(affine.bodyOf(loop), before(loop), [counters[i], ...loop.inits]));
  return root;
}

export const coalescing = definePass('affine-loop-coalescing', {
  summary: 'Turns perfect nests of affine.for or scf.for whose bounds are independent into single loops.',
  run(root) {
    const rewriter = new Rewriter();
    for (const loop of root.findAll(anyOp(affine.For, scf.For)).reverse()) {
      if (loop.isErased) continue;
      if (loop.is(affine.For)) coalesceLoops(rewriter, loop);
      else coalesceScfLoops(rewriter, loop);
    }
  },
});
