/** Simplifications of a map that rest on the ranges of the loop variables among its operands. */
import {
  type AffineExpr,
  type AffineMap,
  binaryExpr,
  boundsOfExpr,
  Cache,
  type ConstantBounds,
  constantExpr,
  gcd,
  memo,
  type Value,
} from '../../ir/index.ts';
import { type AppliedMap, dimsOf, operandFor, symbolsOf, withResults } from './applied-map.ts';
import { loopOfVariable } from './for.ts';

function onlyConstant(map: AffineMap): bigint | undefined {
  return map.numResults === 1 && map.isConstant() ? map.results[0].value : undefined;
}

/** The first and last value of a loop's variable, where they are written as numbers. */
function rangeOf(value: Value): ConstantBounds | undefined {
  const loop = loopOfVariable(value);
  if (!loop) return undefined;
  const [lower, end] = [onlyConstant(loop.lowerBoundMap), onlyConstant(loop.upperBoundMap)];
  if (end === undefined) return { lower };
  return { lower, upper: end - 1n - (lower === undefined ? 0n : (end - lower - 1n) % BigInt(loop.step)) };
}

function boundsIn(applied: AppliedMap, expr: AffineExpr): ConstantBounds {
  return boundsOfExpr(expr, dimsOf(applied).map(rangeOf), symbolsOf(applied).map(rangeOf));
}

/** A number that divides every value of `expr`, in view of the step of a loop. */
function divisorIn(applied: AppliedMap, expr: AffineExpr): bigint {
  const operand = operandFor(applied, expr);
  const loop = operand && loopOfVariable(operand);
  if (!loop) return expr.largestKnownDivisor();
  return loop.lowerBoundMap.results.reduce(
    (common, bound) => gcd(common, bound.largestKnownDivisor()),
    BigInt(loop.step),
  );
}

/** Splits a sum into a multiple of `divisor` and a variable that stays below it. */
function splitSum(
  applied: AppliedMap,
  sum: AffineExpr,
): { multiple: AffineExpr; rest: AffineExpr; divisor: bigint } | undefined {
  if (sum.kind !== 'add') return undefined;
  for (const [multiple, rest] of [
    [sum.lhs, sum.rhs],
    [sum.rhs, sum.lhs],
  ]) {
    const divisor = divisorIn(applied, multiple);
    const { lower = -1n, upper = divisor } = rest.isBinary ? {} : boundsIn(applied, rest);
    if (lower >= 0n && upper < divisor) return { multiple, rest, divisor };
  }
  return undefined;
}

function tightenExpr(applied: AppliedMap, original: AffineExpr): AffineExpr {
  const { kind: originalKind } = original;
  if (originalKind === 'constant' || originalKind === 'dim' || originalKind === 'symbol') return original;
  const expr = binaryExpr(originalKind, tightenExpr(applied, original.lhs), tightenExpr(applied, original.rhs));
  const { kind, lhs, rhs } = expr;
  if (!expr.isBinary || kind === 'add' || kind === 'mul' || rhs.kind !== 'constant' || rhs.value <= 0n) return expr;
  if (kind === 'mod') {
    const { lower = -1n, upper = rhs.value } = boundsIn(applied, lhs);
    if (lower >= 0n && upper < rhs.value) return lhs;
  } else {
    const { lower, upper } = boundsIn(applied, expr);
    if (lower !== undefined && lower === upper) return constantExpr(lower);
  }
  const split = splitSum(applied, lhs);
  if (split && kind === 'floordiv' && rhs.value % split.divisor === 0n) return split.multiple.floorDiv(rhs);
  if (split && kind === 'mod' && split.divisor % rhs.value === 0n) return split.rest.mod(rhs);
  return kind === 'mod' && divisorIn(applied, lhs) % rhs.value === 0n ? constantExpr(0) : expr;
}

/** With no loop variable among the operands, the map alone decides. */
const tightenedAlone = new Cache<AffineMap, AffineMap>();

/** With `i` in [0, 4): `(8 * j + i) floordiv 8` is `j`, and `i mod 4` is `i`. */
export function tightenMap(applied: AppliedMap): AppliedMap {
  const { map, operands } = applied;
  if (operands.length === 0) return applied;
  const tighten = (): AffineMap => map.withResults(map.results.map((result) => tightenExpr(applied, result)));
  return { map: operands.some(loopOfVariable) ? tighten() : memo(tightenedAlone, map, tighten), operands };
}

/** Drops the results that can never be the only least (or greatest) one. */
export function dropDominated(applied: AppliedMap, wanted: 'min' | 'max'): AppliedMap {
  const items = applied.map.results.map((expr) => {
    const { lower, upper } = boundsIn(applied, expr);
    return { lower, upper, expr: lower !== undefined && lower === upper ? constantExpr(lower) : expr };
  });
  const isAtMost = ({ upper }: ConstantBounds, { lower }: ConstantBounds): boolean =>
    upper !== undefined && lower !== undefined && upper <= lower;
  // Going backwards keeps the first of equals.
  const kept = new Set(items);
  for (const item of items.toReversed()) {
    const beats = (other: typeof item): boolean =>
      other.expr === item.expr || (wanted === 'min' ? isAtMost(other, item) : isAtMost(item, other));
    if ([...kept].some((other) => other !== item && beats(other))) kept.delete(item);
  }
  return withResults(
    applied,
    [...kept].map((item) => item.expr),
  );
}
