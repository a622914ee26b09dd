/** Pack and unpack as a padding, a reshape and a transposition. */
import * as affine from '../../../dialects/affine/index.ts';
import { canInferExpandedSizes, collapsedShape, groupsOfLengths } from '../../../dialects/common/reassociation.ts';
import { droppedDims, leadingSlice, withDims } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import {
  applyPermutation,
  type Builder,
  invertPermutation,
  isDynamic,
  isIdentityPermutation,
  isNumberType,
  type Mixed,
  type Operation,
  type Rewriter,
  range,
  symbolExpr,
  TensorType,
  type Type,
  type Value,
} from '../../../ir/index.ts';

/** The plain tensor with each tiled dimension split in two, where it stands: halfway between the two layouts. */
export interface Split {
  /** The split dimensions that make up each plain one. */
  readonly groups: number[][];
  /** Packed dimension `i` is split dimension `toPacked[i]`. */
  readonly toPacked: number[];
  readonly fromPacked: number[];
}

export function splitOf(packing: linalg.Packing, rank: number): Split {
  const groups = groupsOfLengths(range(rank).map((dim) => (packing.innerDimsPos.includes(dim) ? 2 : 1)));
  const toPacked = [
    ...linalg.outerOrder(packing, rank).map((dim) => groups[dim][0]),
    ...packing.innerDimsPos.map((dim) => groups[dim][1]),
  ];
  return { groups, toPacked, fromPacked: invertPermutation(toPacked) };
}

/** The packed type with all the sizes that either side knows. */
export function refinedPackedType(op: linalg.RelayoutOp): TensorType {
  const [plain, packed] = op.def === linalg.Pack ? [op.source.type, op.dest.type] : [op.dest.type, op.source.type];
  const implied = linalg.packedShape(plain.shape, op);
  return packed.withShape(packed.shape.map((size, dim) => (isDynamic(size) ? implied[dim] : size)));
}

/** The dimensions of the packed type that `padded` lacks, if there is a single tile and its elements keep their order. */
function singleTileDims(op: linalg.RelayoutOp, packed: TensorType, padded: TensorType): number[] | undefined {
  const isSingle = packed.shape.slice(0, padded.rank).every((size) => size === 1);
  return isSingle && isIdentityPermutation(op.innerDimsPos) ? droppedDims(packed.shape, padded.shape) : undefined;
}

/** The sizes of a packed tensor. Those of its tiles are the op's own, so that analyses can see what they are. */
export function packedSizes(builder: Builder, { innerTiles }: linalg.Packing, packed: Value<TensorType>): Mixed[] {
  const outerRank = packed.type.rank - innerTiles.length;
  return packed.type.shape.map((size, dim) =>
    dim >= outerRank && isDynamic(size) ? innerTiles[dim - outerRank] : tensor.sizeOf(builder, packed, dim),
  );
}

const anyElement = (builder: Builder, type: Type): Value =>
  isNumberType(type) ? builder.constant(0, type) : builder.emit(ub.Poison, { result: type });

/** The source of a pack, padded to whole tiles. Without a padding value, nothing is added. */
export function padToTiles(builder: Builder, op: linalg.PackOp, dest: Value, result: TensorType): tensor.PadOp {
  const { source, innerDimsPos, innerTiles } = op;
  const outerDims = invertPermutation(linalg.outerOrder(op, result.rank));
  const low = result.shape.map(() => 0);
  const high: Mixed[] = [...low];
  const shortfall = symbolExpr(0).mul(symbolExpr(2)).sub(symbolExpr(1));
  for (const [i, dim] of innerDimsPos.entries()) {
    const count = tensor.sizeOf(builder, dest, outerDims[dim]);
    high[dim] = affine.applyFolded(builder, shortfall, [count, tensor.sizeOf(builder, source, dim), innerTiles[i]]);
  }
  const value = op.paddingValue ?? anyElement(builder, result.element);
  // A tile size that is a constant value makes the amount known, though the type is dynamic.
  const known = tensor.paddedShape(source.type.shape, low, high);
  const shape = result.shape.map((size, dim) => (isDynamic(size) ? known[dim] : size));
  return tensor.pad(builder, { source, low, high, value, result: result.withShape(shape) });
}

export interface LoweringOptions {
  /** Moves a single tile with a slice, where no transposition is needed. On by default. */
  readonly slicesSingleTile?: boolean;
  /** Leaves out the steps that would only copy. A script wants them, since it is given a handle to each. */
  readonly skipsCopies?: boolean;
}

export interface LoweredPack {
  readonly pad?: Operation;
  readonly expand?: Operation;
  readonly transpose?: Operation;
}

/** pack x  =>  transpose (expand_shape (pad x)) */
export function lowerPack(rw: Rewriter, op: linalg.PackOp, options: LoweringOptions = {}): LoweredPack {
  const { slicesSingleTile = true, skipsCopies = false } = options;
  rw.focus(op);
  const { groups, toPacked, fromPacked } = splitOf(op, op.source.type.rank);
  const dest = tensor.castTo(rw, op.dest, refinedPackedType(op)).as(TensorType);
  const splitType = op.source.type.withShape(applyPermutation(dest.type.shape, fromPacked));
  const paddedType = splitType.withShape(collapsedShape(splitType.shape, groups));
  const isFull = !op.paddingValue || linalg.hasFullTiles(op.source.type.shape, op);
  const pad = skipsCopies && isFull ? undefined : padToTiles(rw, op, dest, paddedType);
  const padded = tensor.castTo(rw, pad?.result ?? op.source, paddedType);
  const finish = (packed: Value): void => rw.replace(op, tensor.castTo(rw, packed, op.result.type));

  if (slicesSingleTile && singleTileDims(op, dest.type, paddedType)) {
    finish(tensor.insertWhole(rw, padded, dest));
    return { pad };
  }
  const expandTiles = (): Value => {
    if (op.innerDimsPos.length === 0) return padded;
    const isInferable = !skipsCopies && canInferExpandedSizes(splitType.shape, groups);
    if (isInferable) return tensor.expandShape(rw, padded, splitType, groups);
    const outputShape = applyPermutation(packedSizes(rw, op, dest), fromPacked);
    return rw.emit(tensor.ExpandShape, { src: padded, reassociation: groups, outputShape });
  };
  const input = expandTiles();
  const transpose = rw.create(linalg.Transpose, { input, init: dest, permutation: toPacked });
  finish(transpose.results[0]);
  return { pad, expand: input === padded ? undefined : input.op, transpose };
}

export interface LoweredUnpack {
  readonly empty?: Operation;
  readonly transpose?: Operation;
  readonly collapse?: Operation;
  readonly slice?: Operation;
}

/** unpack x into y  =>  copy (extract_slice (collapse_shape (transpose x))) into y */
export function lowerUnpack(rw: Rewriter, op: linalg.UnPackOp, options: LoweringOptions = {}): LoweredUnpack {
  const { slicesSingleTile = true, skipsCopies = false } = options;
  rw.focus(op);
  const { dest } = op;
  const { groups, fromPacked } = splitOf(op, dest.type.rank);
  const source = tensor.castTo(rw, op.source, refinedPackedType(op)).as(TensorType);
  const paddedType = source.type.withShape(collapsedShape(applyPermutation(source.type.shape, fromPacked), groups));

  const unitDims = slicesSingleTile ? singleTileDims(op, source.type, paddedType) : undefined;
  if (unitDims) {
    const sizes = withDims(tensor.sizesOf(rw, dest), unitDims, 1);
    const tile = tensor.extractSlice(rw, source, leadingSlice(sizes), unitDims);
    rw.replace(op, tensor.castTo(rw, tile, dest.type));
    return { slice: tile.op };
  }
  const init = tensor.empty(rw, applyPermutation(packedSizes(rw, op, source), fromPacked), source.type.element);
  const transpose = rw.create(linalg.Transpose, { input: source, init, permutation: fromPacked });
  const [src] = transpose.results;
  const collapse =
    op.innerDimsPos.length > 0 ? rw.create(tensor.CollapseShape, { src, reassociation: groups }) : undefined;
  const padded = collapse?.result ?? src;
  if (skipsCopies && linalg.hasFullTiles(dest.type.shape, op)) {
    rw.replace(op, tensor.castTo(rw, padded, dest.type));
    return { empty: init.op, transpose, collapse };
  }
  const trimmed = tensor.extractSlice(rw, padded, leadingSlice(tensor.sizesOf(rw, dest)));
  rw.replace(op, rw.create(linalg.Copy, { inputs: [trimmed], outputs: [dest] }));
  return { empty: init.op, transpose, collapse, slice: trimmed.op };
}

/** Lowers the packs and unpacks within `root`, which have no form on buffers. */
export function lowerRelayouts(rw: Rewriter, root: Operation, isWanted = (_: Operation): boolean => true): void {
  for (const op of root.findAll(linalg.Pack).filter(isWanted)) lowerPack(rw, op, { skipsCopies: true });
  for (const op of root.findAll(linalg.UnPack).filter(isWanted)) lowerUnpack(rw, op, { skipsCopies: true });
}
