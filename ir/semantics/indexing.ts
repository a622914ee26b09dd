/** Affine expressions on plain numbers, which are far faster than exact ones. */
import type { AffineExpr } from '../affine/expr.ts';
import type { AffineMap } from '../affine/map.ts';

/** NaN where only `AffineExpr.evaluate` can tell: a value is too large, or a divisor is not positive. */
type Indexer = (inputs: readonly number[]) => number;

/** Well below 2^53, so that no quotient is rounded to a whole number. */
const LARGEST = 2 ** 48;
const exact = (value: number): number => (Math.abs(value) < LARGEST ? value : Number.NaN);

/** The inputs are the dimensions and then the symbols. */
function indexerOf(expr: AffineExpr, numDims: number): Indexer {
  const { kind } = expr;
  if (kind === 'constant') {
    const constant = exact(Number(expr.value));
    return () => constant;
  }
  if (kind === 'dim' || kind === 'symbol') {
    const position = expr.position + (kind === 'dim' ? 0 : numDims);
    return (inputs) => exact(inputs[position]);
  }
  const [lhs, rhs] = [indexerOf(expr.lhs, numDims), indexerOf(expr.rhs, numDims)];
  if (kind === 'add') return (inputs) => exact(lhs(inputs) + rhs(inputs));
  if (kind === 'mul') return (inputs) => exact(lhs(inputs) * rhs(inputs));
  return (inputs) => {
    const dividend = lhs(inputs);
    const divisor = rhs(inputs);
    if (!(divisor > 0)) return Number.NaN;
    if (kind === 'ceildiv') return Math.ceil(dividend / divisor);
    const quotient = Math.floor(dividend / divisor);
    return kind === 'mod' ? dividend - quotient * divisor : quotient;
  };
}

// The engine converts between the two kinds of number in its run-time library. Through memory it is twice as fast.
const asWords = new BigInt64Array(1);
const asHalves = new Int32Array(asWords.buffer);

/** `BigInt(value)`. */
export function toIndex(value: number): bigint {
  if ((value | 0) !== value) return BigInt(value);
  asHalves[0] = value;
  asHalves[1] = value >> 31;
  return asWords[0];
}

/** `Number(value)`, for an integer of at most 64 bits. */
export function fromIndex(value: bigint | number): number {
  if (typeof value === 'number') return value;
  asWords[0] = value;
  return asHalves[1] === asHalves[0] >> 31 ? asHalves[0] : Number(value);
}

const indexers = new WeakMap<AffineMap, readonly Indexer[]>();

/** A quick evaluator for each result of the map. */
export function indexersOf(map: AffineMap): readonly Indexer[] {
  const known = indexers.get(map);
  if (known) return known;
  const made = map.results.map((result) => indexerOf(result, map.numDims));
  indexers.set(map, made);
  return made;
}
