/** Tiling of pack, whose loops are the outer dimensions of its result, and of unpack, whose loops are all of them. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  applyPermutation,
  type Builder,
  constantExpr,
  constantIndex,
  dimExpr,
  dynamicPart,
  invertPermutation,
  type Mixed,
  type Operation,
  range,
  sameIndex,
  similarOp,
  symbolExpr,
  toMixed,
  type Value,
} from '../../../ir/index.ts';
import { provably } from '../../analysis/value-bounds/index.ts';
import { isWholeSize } from './coverage.ts';
import { countTiles, difference, knownDivisor, least } from './indices.ts';
import { type Tile, Tileable, type TiledOp, takeTile } from './interface.ts';

const [d0, d1, s0] = [dimExpr(0), dimExpr(1), symbolExpr(0)];

const rankOf = (op: linalg.RelayoutOp): number => Math.min(op.source.type.rank, op.dest.type.rank);

/** The part of the packed tensor that has whole inner tiles at these outer positions. */
function withInnerTiles(op: linalg.RelayoutOp, { offsets, sizes }: Tile): Tile {
  return { offsets: [...offsets, ...op.innerTiles.map(() => 0)], sizes: [...sizes, ...op.innerTiles] };
}

function outerPart(op: linalg.RelayoutOp, { offsets, sizes }: Tile): Tile {
  return { offsets: offsets.slice(0, rankOf(op)), sizes: sizes.slice(0, rankOf(op)) };
}

function inPackedOrder(op: linalg.RelayoutOp, { offsets, sizes }: Tile): Tile {
  const order = linalg.outerOrder(op, rankOf(op));
  return { offsets: applyPermutation(offsets, order), sizes: applyPermutation(sizes, order) };
}

function checkWholeInnerTiles(op: linalg.RelayoutOp, part: Tile): string | undefined {
  const isWhole = (size: Mixed, i: number): boolean =>
    sameIndex(part.offsets[rankOf(op) + i], 0) && sameIndex(part.sizes[rankOf(op) + i], size);
  return op.innerTiles.every(isWhole) ? undefined : 'the slice cuts through the inner tiles';
}

function isMultiple(item: Mixed, size: Mixed): boolean {
  const [divisor, known] = [knownDivisor(item), constantIndex(size)];
  return divisor === 0 || (known !== undefined && divisor % known === 0);
}

/** The part of the plain tensor that lies in some inner tiles. The last of those may be partly filled, unless `isFull`. */
function plainPart(builder: Builder, op: linalg.RelayoutOp, plain: Value, outer: Tile, isFull: boolean): Tile {
  const extents = isFull ? undefined : tensor.sizesOf(builder, plain);
  const order = invertPermutation(linalg.outerOrder(op, rankOf(op)));
  const [offsets, sizes] = [outer.offsets, outer.sizes].map((items) => applyPermutation(items, order));
  for (const dim of range(rankOf(op))) {
    const inner = linalg.tileOf(op, dim);
    if (inner === undefined) continue;
    const mayBeEmpty = dynamicPart([sizes[dim]])[0]?.producer(affine.Max);
    offsets[dim] = affine.applyFolded(builder, d0.mul(s0), [offsets[dim], inner]);
    sizes[dim] = affine.applyFolded(builder, d0.mul(s0), [sizes[dim], inner]);
    if (!extents) continue;
    sizes[dim] = least(builder, sizes[dim], difference(builder, extents[dim], offsets[dim]));
    if (mayBeEmpty) sizes[dim] = affine.maxFolded(builder, [constantExpr(0), d0], [sizes[dim]]);
  }
  return { offsets, sizes };
}

function cloneOn(builder: Builder, op: linalg.RelayoutOp, source: Value, dest: Value): Operation {
  return builder.insert(similarOp(op, [source, dest, ...op.operands.slice(2)], [dest.type]));
}

Tileable.implement(linalg.Pack, (op) => ({
  iterators: linalg.allParallel(rankOf(op)),
  loopRanges: (builder) => range(rankOf(op)).map((dim) => tensor.sizeOf(builder, op.dest, dim)),
  tile(builder, tile, [dest]) {
    const source = takeTile(builder, op.source, plainPart(builder, op, op.source, tile, !op.paddingValue));
    const tiled = cloneOn(builder, op, source, takeTile(builder, dest, withInnerTiles(op, tile)));
    return { op: tiled, values: tiled.results };
  },
  resultTile: (_builder, _result, tile) => withInnerTiles(op, tile),
  tileOfResult: (_result, part) => checkWholeInnerTiles(op, part) ?? (() => outerPart(op, part)),
  tileOfOperand(use, part) {
    if (use.index !== 0) return 'only the source of a pack can be fused';
    const isAligned = (dim: number, i: number): boolean =>
      isWholeSize(part, op.source, dim) ||
      (!sameIndex(part.offsets[dim], 0) && isMultiple(part.offsets[dim], op.innerTiles[i]));
    if (!op.innerDimsPos.every(isAligned)) return 'the slices do not start where inner tiles do';
    return (builder) =>
      inPackedOrder(op, {
        offsets: part.offsets.map((offset, dim) =>
          affine.applyFolded(builder, d0.floorDiv(s0), [offset, linalg.tileOf(op, dim) ?? 1]),
        ),
        sizes: part.sizes.map((size, dim) => countTiles(builder, size, linalg.tileOf(op, dim) ?? 1)),
      });
  },
}));

/** The inner tiles that hold a range of one dimension. */
interface Cover {
  readonly first: Mixed;
  readonly count: Mixed;
  /** Where the range starts in the first of them, and how many elements they hold, unless it is aligned. */
  readonly skew?: { readonly start: Mixed; readonly size: Mixed };
}

function coverOf(builder: Builder, offset: Mixed, size: Mixed, inner: Mixed | undefined): Cover {
  if (inner === undefined) return { first: offset, count: size };
  const first = affine.applyFolded(builder, d0.floorDiv(s0), [offset, inner]);
  if (isMultiple(offset, inner)) {
    const isOneTile = provably(size, '<=', inner) && provably(size, '>', 0);
    return { first, count: isOneTile ? 1 : affine.applyFolded(builder, d0.ceilDiv(s0), [size, inner]) };
  }
  const start = affine.applyFolded(builder, d0.mod(s0), [offset, inner]);
  const spanned = d0.add(d1).sub(1).floorDiv(s0).sub(d0.floorDiv(s0)).add(1);
  let count = affine.applyFolded(builder, spanned, [offset, size, inner]);
  // A thread's tile may be empty and lie past the end.
  if (dynamicPart([size])[0]?.producer(affine.Max)) count = least(builder, count, size);
  const held = builder.fold(arith.MulI, { lhs: builder.index(count), rhs: builder.index(inner) });
  return { first, count, skew: { start, size: toMixed(held) } };
}

/** A tile that starts within an inner tile is cut from a larger unpack. */
function tileUnpack(builder: Builder, op: linalg.UnPackOp, tile: Tile, dest: Value): TiledOp {
  const covers = tile.offsets.map((offset, dim) => coverOf(builder, offset, tile.sizes[dim], linalg.tileOf(op, dim)));
  const outer = { offsets: covers.map(({ first }) => first), sizes: covers.map(({ count }) => count) };
  const source = takeTile(builder, op.source, withInnerTiles(op, inPackedOrder(op, outer)));
  if (!covers.some(({ skew }) => skew)) {
    const tiled = cloneOn(builder, op, source, takeTile(builder, dest, tile));
    return { op: tiled, values: tiled.results };
  }
  const sizes = covers.map(({ skew }, dim) => skew?.size ?? tile.sizes[dim]);
  const tiled = cloneOn(builder, op, source, tensor.empty(builder, sizes, op.dest.type.element));
  const wanted = { offsets: covers.map(({ skew }) => skew?.start ?? 0), sizes: tile.sizes };
  return { op: tiled, values: [takeTile(builder, tiled.results[0], wanted)] };
}

Tileable.implement(linalg.UnPack, (op) => ({
  iterators: linalg.allParallel(rankOf(op)),
  loopRanges: (builder) => tensor.sizesOf(builder, op.dest),
  tile: (builder, tile, [dest]) => tileUnpack(builder, op, tile, dest),
  resultTile: (_builder, _result, tile) => tile,
  tileOfResult: (_result, part) => () => part,
  tileOfOperand(use, part) {
    if (use.index !== 0) return 'only the source of an unpack can be fused';
    const isFull = linalg.hasFullTiles(op.dest.type.shape, op);
    return (
      checkWholeInnerTiles(op, part) ?? ((builder) => plainPart(builder, op, op.dest, outerPart(op, part), isFull))
    );
  },
}));
