/** Pads, packs and unpacks that need no op of their own. */
import * as arith from '../../../dialects/arith/index.ts';
import { canInferExpandedSizes, inferGroups, type Reassociation } from '../../../dialects/common/reassociation.ts';
import { leadingSlice, withoutDims } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  applyPermutation,
  type Builder,
  cloneRegion,
  constantIndex,
  dynamicPart,
  invertPermutation,
  isDynamic,
  type Mixed,
  pattern,
  range,
  staticPart,
  TensorType,
  toMixed,
  type Value,
} from '../../../ir/index.ts';
import { sizeAlong, ValueBounds } from '../../analysis/value-bounds/index.ts';
import { packedSizes, padToTiles, refinedPackedType, splitOf } from './lower.ts';

const isAscending = (items: readonly number[]): boolean => items.every((item, i) => i === 0 || items[i - 1] < item);

/** The groups that reshape one layout into the other, if no element changes its place in row-major order. */
function reshapeGroups(op: linalg.RelayoutOp, plain: TensorType, packed: TensorType): Reassociation | string {
  const moved = splitOf(op, plain.rank).toPacked.filter((_, dim) => packed.shape[dim] !== 1);
  if (!isAscending(moved)) return 'the elements change their order';
  const groups = inferGroups(packed.shape, plain.shape);
  return groups && canInferExpandedSizes(packed.shape, groups)
    ? groups
    : 'the shapes do not tell how to group dimensions';
}

/** pack x  =>  expand_shape x */
const packAsReshape = pattern('pack-as-reshape', linalg.Pack, {
  match: (op) => (op.paddingValue ? 'it may pad' : reshapeGroups(op, op.source.type, op.dest.type)),
  rewrite: (groups, rw, op) => tensor.expandShape(rw, op.source, op.dest.type, groups),
});

function keepsWholeTiles(op: linalg.UnPackOp): boolean {
  const counters = invertPermutation(linalg.outerOrder(op, op.dest.type.rank));
  const bounds = new ValueBounds();
  return op.innerDimsPos.every((dim, i) => {
    const tile = constantIndex(op.innerTiles[i]);
    const count = bounds.of(sizeAlong(op.source, counters[dim]));
    return tile !== undefined && bounds.proves(count.mul(tile), '<=', sizeAlong(op.dest, dim));
  });
}

/** unpack x  =>  collapse_shape x */
const unpackAsReshape = pattern('unpack-as-reshape', linalg.UnPack, {
  match: (op) => (keepsWholeTiles(op) ? reshapeGroups(op, op.dest.type, op.source.type) : 'it may drop padding'),
  rewrite: (reassociation, rw, op) =>
    tensor.castTo(rw, rw.emit(tensor.CollapseShape, { src: op.source, reassociation }), op.dest.type),
});

export const relayoutSimplifications = [packAsReshape, unpackAsReshape];

interface SingleTile {
  /** The outer dimensions of the packed tensor that count tiles. All have size 1. */
  readonly counters: readonly number[];
  /** The plain dimension that each of the other packed ones runs along. */
  readonly order: readonly number[];
}

function asSingleTile(op: linalg.RelayoutOp, plain: TensorType, packed: TensorType): SingleTile | string {
  const outer = linalg.outerOrder(op, plain.rank);
  const counters = range(plain.rank).filter((dim) => op.innerDimsPos.includes(outer[dim]));
  if (counters.some((dim) => packed.shape[dim] !== 1)) return 'there may be several tiles along a dimension';
  return { counters, order: [...withoutDims(outer, counters), ...op.innerDimsPos] };
}

function transposed(
  builder: Builder,
  input: Value<TensorType>,
  permutation: readonly number[],
  sizes: readonly Mixed[],
): Value {
  const init = tensor.empty(builder, sizes, input.type.element);
  return builder.create(linalg.Transpose, { input, init, permutation }).results[0];
}

/** pack x into y, with one tile  =>  insert_slice (transpose (pad x)) into y */
const decomposePack = pattern('decompose-single-tile-pack', linalg.Pack, {
  match: (op) => asSingleTile(op, op.source.type, op.dest.type),
  rewrite({ counters, order }, rw, op) {
    const dest = tensor.castTo(rw, op.dest, refinedPackedType(op)).as(TensorType);
    const sizes = packedSizes(rw, op, dest);
    const tileSizes = withoutDims(sizes, counters);
    const paddedType = op.source.type.withShape(applyPermutation(staticPart(tileSizes), invertPermutation(order)));
    const padded = op.paddingValue ? padToTiles(rw, op, dest, paddedType).result : op.source;
    const source = transposed(rw, tensor.castTo(rw, padded, paddedType).as(TensorType), order, tileSizes);
    return tensor.castTo(rw, rw.emit(tensor.InsertSlice, { source, dest, ...leadingSlice(sizes) }), op.result.type);
  },
});

/** unpack x into y, with one tile  =>  insert_slice (extract_slice (transpose (extract_slice x))) into y */
const decomposeUnpack = pattern('decompose-single-tile-unpack', linalg.UnPack, {
  match: (op) => asSingleTile(op, op.dest.type, op.source.type),
  rewrite({ counters, order }, rw, op) {
    const { source, dest } = op;
    const sizes = packedSizes(rw, op, source);
    const tile = tensor.extractSlice(rw, source, leadingSlice(sizes), counters);
    const permutation = invertPermutation(order);
    const padded = transposed(rw, tile, permutation, applyPermutation(withoutDims(sizes, counters), permutation));
    const slice = leadingSlice(tensor.sizesOf(rw, dest));
    const trimmed = rw.fold(tensor.ExtractSlice, { source: padded, ...slice });
    return rw.emit(tensor.InsertSlice, { source: trimmed, dest, ...slice });
  },
});

export const relayoutDecompositions = { pack: decomposePack, unpack: decomposeUnpack };

/** A tensor of the padded shape that holds the border's elements everywhere. */
function buildBackground(builder: Builder, op: tensor.PadOp): Value {
  const { source, low, high, result } = op;
  const add = (lhs: Mixed, rhs: Mixed): Value =>
    builder.fold(arith.AddI, { lhs: builder.index(lhs), rhs: builder.index(rhs) });
  const sizes = result.type.shape.map((size, dim) =>
    isDynamic(size) ? add(add(tensor.sizeOf(builder, source, dim), low[dim]), high[dim]) : size,
  );
  const value = tensor.paddingValue(op);
  if (!value)
    return builder.emit(tensor.Generate, {
      dynamicExtents: dynamicPart(sizes),
      body: cloneRegion(op.region),
      result: result.type.withShape(staticPart(sizes)),
    });
  const init = tensor.empty(builder, sizes, result.type.element, result.type.encoding);
  return linalg.buildFill(builder, tensor.paddingOutside(builder, op, value), init).results[0];
}

/** pad x with v  =>  insert_slice x into (fill v) */
export const decomposePad = pattern('decompose-pad', tensor.Pad, {
  match: () => true,
  rewrite(_, rw, op) {
    const dest = buildBackground(rw, op);
    const slice = { ...leadingSlice(tensor.sizesOf(rw, op.source)), offsets: op.low.map(toMixed) };
    return rw.emit(tensor.InsertSlice, { source: op.source, dest, ...slice });
  },
});
