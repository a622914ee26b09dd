/** Cutting a loop of an op in two, and choosing the cuts so that all tiles come out full. */

import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as cf from '../../../dialects/cf/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  type AffineExpr,
  type Builder,
  ceilDiv,
  constantExpr,
  type Mixed,
  type Operation,
  type Rewriter,
  range,
  sameIndex,
  symbolExpr,
  toMixed,
  type Value,
} from '../../../ir/index.ts';
import { greatest, knownDivisor } from './indices.ts';
import { buildDestinations, Tileable } from './interface.ts';
import { checkOptions, insertPiece } from './loops.ts';
import { buildPieces, NOT_TILEABLE } from './tile.ts';

const [s0, s1] = [symbolExpr(0), symbolExpr(1)];

/** Replaces an op with one for the first `count` iterations of a loop and one for the rest, if there may be any. */
export function split(rw: Rewriter, op: Operation, loop: number, count: Mixed): Operation[] | string {
  const view = Tileable.of(op);
  if (!view) return NOT_TILEABLE;
  const loops = range(view.iterators.length);
  if (!loops.includes(loop)) return `the op has no loop ${loop}`;
  const problem =
    checkOptions({ sizes: [count] }, loops.length, op) ??
    view.checkCuts?.(
      loops.map((each) => (each === loop ? knownDivisor(count) : 0)),
      false,
    );
  if (problem) return problem;
  if (sameIndex(count, 0)) return [op];

  rw.focus(op);
  const ranges = view.loopRanges(rw);
  const first = toMixed(affine.minFolded(rw, [s0, s1], [count, ranges[loop]]));
  const rest = affine.applyFolded(rw, s0.sub(s1), [ranges[loop], first]);
  if (rest === 0) return [op];
  // Either part may be empty, which a floor at zero tells the ops whose slices are not simply their tiles.
  const isPlain = linalg.Structured.of(op)?.hasProjectedPermutations;
  let results = buildDestinations(rw, op);
  const parts = [
    [0, first],
    [first, rest],
  ].map(([offset, size]) => {
    const offsets = loops.map((each) => (each === loop ? offset : 0));
    const { tiled, pieces } = buildPieces(
      rw,
      op,
      view,
      { offsets, sizes: ranges.with(loop, isPlain ? size : greatest(rw, 0, size)) },
      results,
    );
    results = pieces.map((piece, i) => insertPiece(rw, piece, results[i]));
    return tiled;
  });
  rw.replace(op, results);
  return parts;
}

/** Splits off a chunk of each length in turn. What is left comes last. */
export function splitIntoChunks(
  rw: Rewriter,
  op: Operation,
  loop: number,
  lengths: readonly Mixed[],
): Operation[] | string {
  const parts = [op];
  for (const length of lengths) {
    const halves = split(rw, parts[parts.length - 1], loop, length);
    if (typeof halves === 'string') return halves;
    parts.splice(-1, 1, ...halves);
    if (halves.length === 1) break;
  }
  return parts;
}

/** Two tile sizes that cover a loop exactly: `low` up to `splitPoint`, and `high` from there. */
export interface MultiTileSizes<Size> {
  readonly low: Size;
  readonly high: Size;
  readonly splitPoint: Size;
}

/** Over the loop's length as symbol 0. Both sizes are multiples of `divisor`, and near `target`. */
function multiTileFormulas(target: number, divisor: number): MultiTileSizes<AffineExpr> {
  const units = s0.floorDiv(divisor);
  const perTile = ceilDiv(target, divisor);
  const tiles = units.add(perTile - 1).floorDiv(perTile);
  const low = units.floorDiv(tiles).mul(divisor);
  return { low, high: low.add(divisor), splitPoint: low.mul(tiles.sub(units.mod(tiles))) };
}

/** Two tile sizes near `target`, multiples of `divisor`, whose tiles cover `extent` exactly; or why there are none. */
export function multiTileSizes(extent: number, target: number, divisor = 1): MultiTileSizes<number> | string {
  if (extent === 0 || extent % divisor !== 0)
    return `a loop of ${extent} iterations cannot be cut into multiples of ${divisor}`;
  const { low, high, splitPoint } = multiTileFormulas(target, divisor);
  const at = (formula: AffineExpr): number => Number(formula.evaluate([], [BigInt(extent)]));
  return { low: at(low), high: at(high), splitPoint: at(splitPoint) };
}

/** Computes the sizes at run time, where it also checks that the length is a positive multiple of `divisor`. */
export function buildMultiTileSizes(
  builder: Builder,
  extent: Mixed,
  target: number,
  divisor = 1,
): MultiTileSizes<Value> {
  const { low, high, splitPoint } = multiTileFormulas(target, divisor);
  const at = (formula: AffineExpr): Value => affine.applyComposed(builder, formula, [extent]);
  if (typeof extent !== 'number' || typeof multiTileSizes(extent, target, divisor) === 'string') {
    const covered = affine.maxComposed(builder, [s0.floorDiv(divisor).mul(divisor), constantExpr(1)], [extent]);
    const arg = builder.emit(arith.CmpI, { predicate: 'eq', lhs: covered, rhs: builder.index(extent) });
    builder.create(cf.Assert, { arg, msg: `the loop's length is not a positive multiple of ${divisor}` });
  }
  return { low: at(low), high: at(high), splitPoint: at(splitPoint) };
}

/** A stretch of a loop that tiles of one size fill. */
export interface Chunk {
  readonly size: number;
  readonly length: Mixed;
}

/** Tiles of `target`, and then of each smaller power of two for what is left. Builds nothing for a static length. */
export function continuousTileSizes(builder: Builder, extent: Mixed, target: number): Chunk[] {
  const chunks: Chunk[] = [];
  let rest = s0;
  for (let size = target; size >= 1; size = 2 ** (Math.ceil(Math.log2(size)) - 1)) {
    const length = affine.applyFolded(builder, rest.floorDiv(size).mul(size), [extent]);
    if (length !== 0) chunks.push({ size, length });
    rest = rest.mod(size);
  }
  return chunks;
}
