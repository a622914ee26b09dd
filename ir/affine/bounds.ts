import { ceilDiv, floorDiv, gcd, max, min, mod } from '../numbers/integers.ts';
import type { AffineExpr } from './expr.ts';
import { simplifyExpr } from './simplify.ts';

/** Inclusive bounds. A missing side is unbounded or not known. */
export interface ConstantBounds {
  readonly lower?: bigint;
  readonly upper?: bigint;
}

type InputBounds = readonly (ConstantBounds | undefined)[];
type Side = bigint | undefined;

/** Bounds on the value of `expr`, given bounds on its inputs. They always hold, but may not be the tightest. */
export function boundsOfExpr(expr: AffineExpr, dims: InputBounds, symbols: InputBounds = []): ConstantBounds {
  // Collecting terms lets them cancel, but can take a remainder apart: either form may give the tighter bound.
  const written = propagate(expr, dims, symbols);
  const collected = propagate(simplifyExpr(expr), dims, symbols);
  return {
    lower: ifBoth(written.lower, collected.lower, max) ?? written.lower ?? collected.lower,
    upper: ifBoth(written.upper, collected.upper, min) ?? written.upper ?? collected.upper,
  };
}

function ifBoth(a: Side, b: Side, combine: (a: bigint, b: bigint) => bigint): Side {
  return a === undefined || b === undefined ? undefined : combine(a, b);
}

function isAtLeast({ lower }: ConstantBounds, limit: bigint): boolean {
  return lower !== undefined && lower >= limit;
}

function onlyValue({ lower, upper }: ConstantBounds): Side {
  return lower === upper ? lower : undefined;
}

function propagate(expr: AffineExpr, dims: InputBounds, symbols: InputBounds): ConstantBounds {
  const { kind } = expr;
  if (kind === 'constant') return { lower: expr.value, upper: expr.value };
  if (kind === 'dim') return dims[expr.position] ?? {};
  if (kind === 'symbol') return symbols[expr.position] ?? {};
  const [lhs, rhs] = [propagate(expr.lhs, dims, symbols), propagate(expr.rhs, dims, symbols)];
  if (kind === 'add') {
    const add = (a: bigint, b: bigint): bigint => a + b;
    return { lower: ifBoth(lhs.lower, rhs.lower, add), upper: ifBoth(lhs.upper, rhs.upper, add) };
  }
  if (kind === 'mul') return productBounds(lhs, rhs);
  if (kind === 'mod') return remainderBounds(lhs, rhs, expr.lhs.largestKnownDivisor());
  return quotientBounds(lhs, rhs, kind === 'floordiv' ? floorDiv : ceilDiv);
}

function productBounds(lhs: ConstantBounds, rhs: ConstantBounds): ConstantBounds {
  const times = (a: Side, b: Side): Side => ifBoth(a, b, (x, y) => x * y);
  const factor = onlyValue(rhs);
  if (factor !== undefined) {
    const [first, last] = [times(lhs.lower, factor), times(lhs.upper, factor)];
    return factor < 0n ? { lower: last, upper: first } : { lower: first, upper: last };
  }
  const corners = [lhs.lower, lhs.upper].flatMap((a) => [times(a, rhs.lower), times(a, rhs.upper)]);
  if (corners.every((corner) => corner !== undefined)) {
    return { lower: min(corners[0], ...corners), upper: max(corners[0], ...corners) };
  }
  return isAtLeast(lhs, 0n) && isAtLeast(rhs, 0n) ? { lower: times(lhs.lower, rhs.lower) } : {};
}

function quotientBounds(
  lhs: ConstantBounds,
  rhs: ConstantBounds,
  divide: (a: bigint, b: bigint) => bigint,
): ConstantBounds {
  if (!isAtLeast(rhs, 1n)) return {};
  const { lower, upper } = lhs;
  // The smallest divisor takes a value furthest from zero, and the largest brings it nearest.
  const furthest = (value: bigint): Side => ifBoth(value, rhs.lower, divide);
  const nearest = (value: bigint): Side => ifBoth(value, rhs.upper, divide) ?? 0n;
  return {
    lower: lower === undefined ? undefined : (lower < 0n ? furthest : nearest)(lower),
    upper: upper === undefined ? undefined : (upper < 0n ? nearest : furthest)(upper),
  };
}

/** The dividend is a multiple of `step`. */
function remainderBounds({ lower, upper }: ConstantBounds, rhs: ConstantBounds, step: bigint): ConstantBounds {
  const modulus = onlyValue(rhs);
  if (modulus === undefined || modulus <= 0n) {
    return { lower: 0n, upper: rhs.upper !== undefined && rhs.upper > 0n ? rhs.upper - 1n : undefined };
  }
  if (lower !== undefined && upper !== undefined && floorDiv(lower, modulus) === floorDiv(upper, modulus)) {
    return { lower: mod(lower, modulus), upper: mod(upper, modulus) };
  }
  return { lower: 0n, upper: modulus - gcd(step, modulus) };
}
