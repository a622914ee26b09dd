/** Ops that only move elements, as one read and one write. */
import { groupItems } from '../../../dialects/common/reassociation.ts';
import { hasUnitStrides, withDims } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import type * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  applyPermutation,
  constantExpr,
  constantIndex,
  Dim,
  dimExpr,
  isDynamic,
  MemRefType,
  type OpOf,
  product,
  ResultShapes,
  type Value,
} from '../../../ir/index.ts';
import { refinedPackedType, splitOf } from '../layout/index.ts';
import { coveringDims, type VectorizeOptions, VectorSpace } from './space.ts';
import type { Plan } from './structured.ts';

/** The one value of a pad's border, if it lies at the far ends alone. */
export function trailingPadding(op: tensor.PadOp): Value | string {
  if (op.low.some((amount) => constantIndex(amount) !== 0)) return 'there may be padding in front';
  return tensor.paddingValue(op) ?? 'the padding is not one value';
}

/** pad x with v  =>  transfer_write (transfer_read x, v) */
export function planPad(op: tensor.PadOp, options: VectorizeOptions): Plan | string {
  const value = trailingPadding(op);
  if (typeof value === 'string') return value;
  const { shape, element, encoding } = op.result.type;
  const dims = coveringDims(shape, options.sizes);
  if (typeof dims === 'string') return dims;
  return (rw) => {
    const sizes = ResultShapes.of(op)?.sizesOf(rw, op.result) ?? shape;
    const lanes = VectorSpace.over(rw, op.source, dims).readWhole(op.source, tensor.paddingOutside(rw, op, value));
    const dest = tensor.castTo(rw, tensor.empty(rw, sizes, element, encoding), op.result.type);
    return VectorSpace.over(rw, dest, dims).writeWhole(lanes, dest);
  };
}

interface RelayoutDims {
  readonly packed: readonly Dim[];
  readonly split: readonly Dim[];
  readonly plain: readonly Dim[];
}

/** The sizes are those of the packed side. A tile's own may be left out, since they can only be the tile sizes. */
function relayoutDims(op: linalg.RelayoutOp, sizes: readonly Dim[] = []): RelayoutDims | string {
  const { shape, rank } = refinedPackedType(op);
  const outerRank = rank - op.innerTiles.length;
  const tiles: Dim[] = [];
  for (const [i, tile] of op.innerTiles.entries()) {
    const [fixed, multiple] = [constantIndex(tile), typeof tile === 'number' ? undefined : vector.vscaleMultiple(tile)];
    const given = sizes.length === rank ? sizes[outerRank + i] : undefined;
    const known = fixed ? Dim.get(fixed) : multiple ? Dim.get(Number(multiple), true) : undefined;
    if (!known) return `tile size #${i} is neither a constant nor a multiple of vscale`;
    if (given && given !== known) return `the vector size ${given} is not the tile size ${known}`;
    tiles.push(known);
  }
  const outer = coveringDims(shape.slice(0, outerRank), sizes.length === rank ? sizes.slice(0, outerRank) : sizes);
  if (typeof outer === 'string') return outer;
  const { groups, fromPacked } = splitOf(op, outerRank);
  const packed = [...outer, ...tiles];
  const split = applyPermutation(packed, fromPacked);
  const parts = groupItems(groups, split);
  if (parts.some((dims) => dims.length > 1 && dims.every(({ scalable }) => scalable)))
    return 'a scalable number of scalable tiles does not fit a vector';
  const merge = (dims: readonly Dim[]): Dim =>
    Dim.get(
      product(dims.map(({ min }) => min)),
      dims.some(({ scalable }) => scalable),
    );
  return { packed, split, plain: parts.map(merge) };
}

/** pack x  =>  transfer_write (transpose (shape_cast (transfer_read x))), and the reverse for unpack */
export function planRelayout(op: linalg.RelayoutOp, options: VectorizeOptions): Plan | string {
  const dims = relayoutDims(op, options.sizes);
  if (typeof dims === 'string') return dims;
  const { source, dest } = op;
  const { toPacked, fromPacked } = splitOf(op, dims.plain.length);
  return (rw) => {
    if (op.is(linalg.Pack)) {
      const plain = VectorSpace.over(rw, source, dims.plain).readWhole(source, op.paddingValue);
      const packed = vector.transpose(rw, vector.shapeCast(rw, plain, dims.split), toPacked);
      return VectorSpace.over(rw, dest, dims.packed).writeWhole(packed, dest);
    }
    const packed = VectorSpace.over(rw, source, dims.packed).readWhole(source);
    const plain = vector.shapeCast(rw, vector.transpose(rw, packed, fromPacked), dims.plain);
    return VectorSpace.over(rw, dest, dims.plain).writeWhole(plain, dest);
  };
}

/** From the dimensions of an inserted tensor to those of the destination. */
export function insertionMap(op: tensor.InsertSliceOp): AffineMap {
  const { shape, rank } = op.source.type;
  return AffineMap.get(
    rank,
    0,
    withDims(
      shape.map((_, dim) => dimExpr(dim)),
      tensor.droppedDimsOf(op),
      constantExpr(0),
    ),
  );
}

/** insert_slice x into y  =>  transfer_write (transfer_read x) into y */
export function planInsertSlice(op: tensor.InsertSliceOp, options: VectorizeOptions): Plan | string {
  if (!hasUnitStrides(op)) return 'the slice may skip elements';
  const { source, dest, offsets } = op;
  const map = insertionMap(op);
  // Where no size is given, the destination bounds that of the slice.
  const bounds = source.type.shape.map((size, dim) =>
    isDynamic(size) && !options.sizes?.length ? dest.type.shape[map.resultOfDim(dim) ?? dim] : size,
  );
  const dims = coveringDims(bounds, options.sizes);
  if (typeof dims === 'string') return dims;
  return (rw) => {
    const space = VectorSpace.over(rw, source, dims, options);
    return space.write(space.readWhole(source), dest, map, space.allLoops, { indices: offsets });
  };
}

export function planCopy({ source, target }: OpOf<typeof memref.Copy>, options: VectorizeOptions): Plan | string {
  if (!source.is(MemRefType) || !target.is(MemRefType)) return 'a buffer has no rank';
  const dims = coveringDims(source.type.shape, options.sizes);
  if (typeof dims === 'string') return dims;
  return (rw) => {
    const space = VectorSpace.over(rw, source, dims, options);
    return space.writeWhole(space.readWhole(source), target);
  };
}
