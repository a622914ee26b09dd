import * as affine from '../../dialects/affine/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  type Builder,
  before,
  constantExpr,
  dimExpr,
  index,
  type Mixed,
  type Rewriter,
  range,
  sameElements,
  startOf,
  symbolExpr,
} from '../../ir/index.ts';
import { provably } from '../analysis/value-bounds/index.ts';

const countsIndices = (loop: scf.ForOp): boolean =>
  loop.step.type === index && !loop.unsignedCmp && scf.tripCountOf(loop) !== 0n;

/** The loop that is all of `outer`'s body, if it carries on the same values and its bounds come from outside `root`. */
function joinableInner(outer: scf.ForOp, root: scf.ForOp): scf.ForOp | undefined {
  const { first: inner, last } = outer.body.entry;
  if (!inner?.is(scf.For) || inner.next !== last || !countsIndices(inner)) return undefined;
  const carried = scf.iterArgs(outer);
  const carriesOn =
    sameElements(inner.initArgs, carried) &&
    sameElements(inner.results, scf.yieldedBy(outer.body)) &&
    carried.every((arg) => arg.hasOneUse);
  return carriesOn && ![inner.lowerBound, inner.upperBound, inner.step].some((bound) => root.encloses(bound))
    ? inner
    : undefined;
}

function buildCount(builder: Builder, { lowerBound, upperBound, step }: scf.ForOp, cutOffAtZero: boolean): Mixed {
  const [lower, upper, stride] = range(3).map(symbolExpr);
  const count = upper.sub(lower).ceilDiv(stride);
  const operands = [lowerBound, upperBound, step];
  if (!cutOffAtZero) return affine.applyFolded(builder, count, operands);
  return affine.maxFolded(builder, [count, constantExpr(0)], operands);
}

/** Makes one loop of the outermost run of independent loops in the perfect nest at `root`. */
export function coalesceLoops(rw: Rewriter, root: scf.ForOp): scf.ForOp | string {
  if (!countsIndices(root)) return 'it is empty, or its counter is no signed index';
  const band = [root];
  for (let inner = joinableInner(root, root); inner; inner = joinableInner(inner, root)) band.push(inner);
  const { first: only, last } = root.body.entry;
  if (band.length < 2 && only?.is(scf.For) && only.next === last) {
    const outcome = coalesceLoops(rw, only);
    return typeof outcome === 'string' ? outcome : root;
  }
  if (band.length < 2) return 'its body is not just a loop with independent bounds that carries the same values';
  rw.focus(root);
  // Two negative counts would give a positive product, so only one may stay negative.
  const doubtful = band.filter((loop) => !provably(loop.lowerBound, '<=', loop.upperBound));
  const counts = band.map((loop) => buildCount(rw, loop, doubtful.indexOf(loop) > 0));
  const [lowerBound, step] = [rw.index(0), rw.index(1)];
  const total = rw.index(
    affine.applyFolded(
      rw,
      range(counts.length)
        .map(symbolExpr)
        .reduce((a, b) => a.mul(b)),
      counts,
    ),
  );

  const position = scf.inductionVar(root);
  const outermostUses = position.uses;
  rw.point = startOf(root.body.entry);
  const { results } = rw.create(affine.DelinearizeIndex, { linearIndex: position, basis: counts });
  const counter = dimExpr(0).mul(symbolExpr(1)).add(symbolExpr(0));
  const counters = band
    .toReversed()
    .map((loop, i) =>
      rw.index(affine.applyFolded(rw, counter, [results[band.length - 1 - i], loop.lowerBound, loop.step])),
    )
    .reverse();
  for (const use of outermostUses) rw.setOperand(use, counters[0]);
  for (const [i, loop] of band.entries())
    if (i > 0) rw.replace(loop, rw.inlineBody(loop.body.entry, before(loop), [counters[i], ...loop.initArgs]));
  rw.update(root, { lowerBound, upperBound: total, step });
  return root;
}
