/** Arithmetic on the offsets and sizes of tiles. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import {
  AffineMap,
  type Builder,
  constantIndex,
  dimExpr,
  gcd,
  Loop,
  type Mixed,
  range,
  symbolExpr,
  toMixed,
} from '../../../ir/index.ts';

export const sum = (builder: Builder, a: Mixed, b: Mixed): Mixed =>
  affine.applyFolded(builder, dimExpr(0).add(dimExpr(1)), [a, b]);

export const difference = (builder: Builder, a: Mixed, b: Mixed): Mixed =>
  affine.applyFolded(builder, dimExpr(0).sub(dimExpr(1)), [a, b]);

export const least = (builder: Builder, a: Mixed, b: Mixed): Mixed =>
  toMixed(affine.minFolded(builder, AffineMap.identity(2), [a, b]));

export const greatest = (builder: Builder, a: Mixed, b: Mixed): Mixed =>
  toMixed(affine.maxFolded(builder, AffineMap.identity(2), [a, b]));

export const countTiles = (builder: Builder, extent: Mixed, size: Mixed): Mixed =>
  affine.applyFolded(builder, symbolExpr(0).ceilDiv(symbolExpr(1)), [extent, size]);

/** How many ops `knownDivisor` looks through. */
const DEPTH = 8;

/** A number that divides every value of the index; 0 if it is always 0. */
export function knownDivisor(item: Mixed, depth = DEPTH): number {
  if (typeof item === 'number') return Math.abs(item);
  const known = constantIndex(item);
  if (known !== undefined) return Math.abs(known);
  if (depth === 0) return 1;
  const inner = (operand: Mixed): number => knownDivisor(operand, depth - 1);
  const induction = Loop.of(item.argumentOf?.parentOp)?.inductions.find(({ variable }) => variable === item);
  if (induction) return gcd(inner(induction.lower ?? 1), inner(induction.step));
  const { op } = item;
  if (op?.is(arith.MulI)) return inner(op.lhs) * inner(op.rhs);
  if (!op?.is(affine.Apply)) return 1;
  const { map, operands } = op;
  const dims = range(map.numDims).map((i) => dimExpr(i).mul(inner(operands[i])));
  const symbols = range(map.numSymbols).map((i) => symbolExpr(i).mul(inner(operands[map.numDims + i])));
  return Number(map.results[0].replace(dims, symbols).largestKnownDivisor());
}
