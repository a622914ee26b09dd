/** The shapes and indices of a tensor that is laid out in tiles. */
import {
  applyPermutation,
  type Builder,
  ceilDiv,
  constantIndex,
  DYNAMIC,
  elementTypeOf,
  invertPermutation,
  isDynamic,
  type Mixed,
  range,
  sameElements,
  sameIndices,
  staticPart,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';
import * as affine from '../affine/index.ts';
import * as tensor from '../tensor/index.ts';

/** A layout in tiles. Pack and unpack ops are one. */
export interface Packing<Tile = Mixed> {
  /** The dimensions that are tiled, in the order of the tile's own. */
  readonly innerDimsPos: readonly number[];
  readonly innerTiles: readonly Tile[];
  /** The order of the outer dimensions. Empty keeps them as they are. */
  readonly outerDimsPerm: readonly number[];
}

/** Outer dimension `i` of the packed tensor goes along dimension `outerOrder(...)[i]` of the plain one. */
export function outerOrder({ outerDimsPerm }: Packing<unknown>, rank: number): readonly number[] {
  return outerDimsPerm.length > 0 ? outerDimsPerm : range(rank);
}

/** The size of the tile along a dimension of the plain tensor, if that is tiled. */
export function tileOf<Tile>({ innerDimsPos, innerTiles }: Packing<Tile>, dim: number): Tile | undefined {
  return innerTiles[innerDimsPos.indexOf(dim)];
}

function packSizes<Size>(
  sizes: readonly Size[],
  packing: Packing<Size>,
  countTiles: (size: Size, tile: Size) => Size,
): Size[] {
  const outer = [...sizes];
  for (const [i, dim] of packing.innerDimsPos.entries()) outer[dim] = countTiles(sizes[dim], packing.innerTiles[i]);
  return [...applyPermutation(outer, outerOrder(packing, sizes.length)), ...packing.innerTiles];
}

export function packedShape(shape: readonly number[], { innerDimsPos, innerTiles, outerDimsPerm }: Packing): number[] {
  const packing = { innerDimsPos, outerDimsPerm, innerTiles: staticPart(innerTiles) };
  return packSizes(shape, packing, (size, tile) =>
    isDynamic(size) || isDynamic(tile) ? DYNAMIC : ceilDiv(size, tile),
  );
}

export function buildPackedSizes(builder: Builder, sizes: readonly Mixed[], packing: Packing): Mixed[] {
  const quotient = symbolExpr(0).ceilDiv(symbolExpr(1));
  return packSizes(sizes, packing, (size, tile) => affine.applyFolded(builder, quotient, [size, tile]));
}

/** The outer sizes of a packed tensor, in the order of the plain one's dimensions. */
export function outerSizes<Size>(packed: readonly Size[], packing: Packing<unknown>): Size[] {
  return applyPermutation(packed, invertPermutation(outerOrder(packing, packed.length - packing.innerDimsPos.length)));
}

/** An empty tensor to pack `source` into. */
export function buildPackDestination(builder: Builder, source: Value, packing: Packing): Value {
  const sizes = buildPackedSizes(builder, tensor.sizesOf(builder, source), packing);
  return tensor.empty(builder, sizes, elementTypeOf(source.type));
}

/** Every tile is known to be full, so that packing needs no padding value. */
export function hasFullTiles(shape: readonly number[], { innerDimsPos, innerTiles }: Packing): boolean {
  return innerDimsPos.every((dim, i) => {
    const tile = constantIndex(innerTiles[i]);
    return tile === 1 || (tile !== undefined && !isDynamic(shape[dim]) && shape[dim] % tile === 0);
  });
}

export function samePacking(a: Packing, b: Packing): boolean {
  const rank = Math.max(a.outerDimsPerm.length, b.outerDimsPerm.length);
  return (
    sameElements(a.innerDimsPos, b.innerDimsPos) &&
    sameIndices(a.innerTiles, b.innerTiles) &&
    sameElements(outerOrder(a, rank), outerOrder(b, rank))
  );
}

/** Where an element of the plain tensor lies in the packed one. */
export function packedIndices(indices: readonly number[], packing: Packing<number>): number[] {
  const outer = indices.map((position, dim) => Math.floor(position / (tileOf(packing, dim) ?? 1)));
  const inner = packing.innerDimsPos.map((dim, i) => indices[dim] % packing.innerTiles[i]);
  return [...applyPermutation(outer, outerOrder(packing, indices.length)), ...inner];
}
