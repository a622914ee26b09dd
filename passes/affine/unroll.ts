import * as affine from '../../dialects/affine/index.ts';
import { after, definePass, fail, Mapping, option, Rewriter, type Value } from '../../ir/index.ts';
import { Point, rangeOf } from './analysis/point.ts';
import { tripCountIsMultiple } from './analysis/trip-count.ts';
import { explainOption, explainRefusal, isInnermost, promoteIfOneIteration, shifted, tripCountOf } from './nests.ts';

/** A loop is not unrolled into more ops than this. */
const MOST_UNROLLED_OPS = 1_000_000;

export function whyNotDivisible(loop: affine.ForOp, factor: number): string | undefined {
  if (!Number.isSafeInteger(factor * loop.step) || factor < 1) return `${factor} is no factor to unroll by`;
  let size = 0;
  loop.walk(() => size++);
  if (size * factor > MOST_UNROLLED_OPS) return `the body would have more than ${MOST_UNROLLED_OPS} ops`;
  if ((tripCountOf(loop) ?? factor) < factor) return `the loop has fewer than ${factor} iterations`;
  const hasPlainBounds = loop.lowerBoundMap.numResults === 1 && loop.upperBoundMap.numResults === 1;
  return hasPlainBounds || tripCountIsMultiple(rangeOf(loop), factor) ? undefined : 'a bound has several results';
}

/** Leaves `loop` with a multiple of `factor` iterations, and gives the loop after it that runs the rest, if one is needed. */
export function splitRemainder(rewriter: Rewriter, loop: affine.ForOp, factor: number): affine.ForOp | undefined {
  if (tripCountIsMultiple(rangeOf(loop), factor)) return undefined;
  const bounds = affine.concatMaps([affine.lowerBoundOf(loop), affine.upperBoundOf(loop)]);
  const [lower, upper] = bounds.map.results;
  const split = lower.add(
    upper
      .sub(lower)
      .ceilDiv(loop.step)
      .floorDiv(factor)
      .mul(factor * loop.step),
  );
  // With an upper bound below the lower one, the split is below it too, and the rest must not start there.
  const outside = Point.at(loop);
  const [first, end] = outside.resultsOf(bounds);
  const starts = outside.proves([[end, '>=', first]]) ? [split] : [split, lower];
  const rest = rewriter.at(after(loop), () => rewriter.clone(loop));
  for (const [i, result] of loop.results.entries()) rewriter.replaceUses(result, rest.results[i]);
  rewriter.update(rest, {
    ...affine.lowerBoundFields(affine.simplifyBound(affine.withResults(bounds, starts), 'max')),
    inits: loop.results,
  });
  rewriter.update(loop, affine.upperBoundFields(affine.simplifyBound(affine.withResults(bounds, [split]), 'min')));
  return promoteIfOneIteration(rewriter, rest) ? undefined : rest;
}

/** Makes `mapping` give the counter of the iteration that is `offset` further on. */
export function mapCounter(rewriter: Rewriter, mapping: Mapping, counter: Value, offset: number): void {
  if (!counter.isUnused) mapping.set(counter, affine.emitApply(rewriter, shifted(counter, offset)));
}

export interface Unrolled {
  /** Each is undefined if no loop is left of it. */
  readonly main: affine.ForOp | undefined;
  readonly remainder: affine.ForOp | undefined;
}

/** Repeats the body `factor` times in each iteration, or says why it cannot. */
export function unrollLoop(rewriter: Rewriter, loop: affine.ForOp, factor: number): Unrolled | string {
  const reason = factor === 1 ? undefined : whyNotDivisible(loop, factor);
  if (reason) return reason;
  const remainder = splitRemainder(rewriter, loop, factor);
  const { bodyOps, terminator } = affine.bodyOf(loop);
  let carried = terminator.operands;
  rewriter.focus(terminator);
  for (let copy = 1; copy < factor; copy++) {
    const mapping = new Mapping(affine.carriedArgsOf(loop), carried);
    mapCounter(rewriter, mapping, affine.variableOf(loop), copy * loop.step);
    for (const op of bodyOps) rewriter.clone(op, mapping);
    carried = mapping.getAll(terminator.operands);
  }
  rewriter.modify(terminator, () => terminator.setOperands(carried));
  rewriter.update(loop, { step: loop.step * factor });
  return { main: promoteIfOneIteration(rewriter, loop) ? undefined : loop, remainder };
}

export function unrollFully(rewriter: Rewriter, loop: affine.ForOp): Unrolled | string {
  const count = tripCountOf(loop);
  if (count === undefined) return 'the trip count is not constant';
  if (count > 0) return unrollLoop(rewriter, loop, count);
  rewriter.replace(loop, loop.inits);
  return { main: undefined, remainder: undefined };
}

export const unroll = definePass('affine-loop-unroll', {
  summary: 'Unrolls innermost affine loops.',
  options: {
    unrollFactor: option.integer('How many copies of the body to make; -1 for one for each iteration.', 4),
    unrollUpToFactor: option.boolean('Fully unrolls a loop that has fewer iterations than the factor.'),
    unrollNumReps: option.integer('How often to unroll the loops that are innermost by then.', 1),
    unrollFullThreshold: option.integer(
      'With a factor of -1, unrolls all loops of up to this many iterations instead.',
      0,
    ),
    cleanupUnroll: option.boolean('Fully unrolls the loop over the remaining iterations.'),
    ...explainOption,
  },
  run(root, options) {
    const { unrollFactor: factor, unrollFullThreshold: threshold, cleanupUnroll } = options;
    if (factor < 1 && factor !== -1) fail(root, `'unroll-factor' must be positive or -1, not ${factor}`);
    const rewriter = new Rewriter();
    const isShort = (loop: affine.ForOp, most: number): boolean => (tripCountOf(loop) ?? most + 1) <= most;
    const isWanted = factor === -1 && threshold > 0 ? (loop: affine.ForOp) => isShort(loop, threshold) : isInnermost;
    for (let round = 0, changed = true; round < options.unrollNumReps && changed; round++) {
      changed = false;
      for (const loop of root.findAll(affine.For).filter(isWanted)) {
        const isFull = factor === -1 || ((options.unrollUpToFactor || cleanupUnroll) && isShort(loop, factor));
        const outcome = isFull ? unrollFully(rewriter, loop) : unrollLoop(rewriter, loop, factor);
        explainRefusal(loop, outcome, 'unrolled', options);
        if (typeof outcome === 'string') continue;
        if (cleanupUnroll && outcome.remainder) unrollFully(rewriter, outcome.remainder);
        changed ||= factor !== 1;
      }
    }
  },
});
