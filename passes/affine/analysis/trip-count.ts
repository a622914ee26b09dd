import * as affine from '../../../dialects/affine/index.ts';
import { gcd, max, min, simplifyExpr } from '../../../ir/index.ts';

/** A map whose least result is the number of iterations, or is negative; undefined with several lower bounds. */
export function tripCountMap({ lower, upper, step }: affine.Range): affine.AppliedMap | undefined {
  if (lower.map.numResults !== 1) return undefined;
  const joined = affine.concatMaps([upper, lower]);
  const ends = joined.map.results.slice(0, -1);
  const spans = affine.composeMap(
    affine.withResults(
      joined,
      ends.map((end) => end.sub(joined.map.results[ends.length])),
    ),
  );
  return affine.canonicalizeMap(
    affine.withResults(
      spans,
      spans.map.results.map((span) => simplifyExpr(span.ceilDiv(step))),
    ),
  );
}

export function constantTripCount(range: affine.Range): number | undefined {
  const counts = tripCountMap(range)?.map;
  if (!counts?.isConstant()) return undefined;
  const [first, ...rest] = counts.results.map((count) => count.value);
  const count = Number(max(0n, min(first, ...rest)));
  return Number.isSafeInteger(count) ? count : undefined;
}

/** The number of iterations is sure to be a multiple of `factor`. */
export function tripCountIsMultiple(range: affine.Range, factor: number): boolean {
  const counts = tripCountMap(range)?.map.results;
  const divisor = counts?.reduce((common, count) => gcd(common, count.largestKnownDivisor()), 0n) ?? 1n;
  return divisor % BigInt(factor) === 0n;
}
