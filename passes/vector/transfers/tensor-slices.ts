/** Makes a transfer go straight to the tensor that a slice is cut from or put into. */
import * as affine from '../../../dialects/affine/index.ts';
import { hasUnitStrides, indicesInSource, type Slice, withoutDims } from '../../../dialects/common/slices.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { AffineMap, type Builder, type Pattern, pattern, range, type Value } from '../../../ir/index.ts';

/** The same lanes in `whole`, of which the transfer's base is a slice with unit strides. */
function placeInWhole(
  builder: Builder,
  transfer: vector.Transfer,
  whole: Value,
  slice: Slice,
  dropped: readonly number[],
): vector.TransferPlace {
  const rank = slice.offsets.length;
  return {
    base: whole,
    indices: indicesInSource(
      (expr, operands) => affine.applyFolded(builder, expr, operands),
      slice,
      dropped,
      transfer.indices,
    ),
    map: transfer.map.compose(AffineMap.projection(rank, withoutDims(range(rank), dropped))),
    inBounds: true,
  };
}

/** read (extract_slice t[o])[i]  =>  read t[o + i] */
const readThroughSlice = vector.readPattern('read-through-tensor-slice', {
  masks: 'any',
  match(read) {
    const slice = read.base.producer(tensor.ExtractSlice);
    if (!slice || !hasUnitStrides(slice)) return 'its base is no slice with unit strides';
    return vector.isInBounds(read) ? slice : 'it may run past the end of the slice, where the tensor goes on';
  },
  rewrite: (slice, rw, read) =>
    read.rebuild(rw, placeInWhole(rw, read, slice.source, slice, tensor.droppedDimsOf(slice))),
});

/** insert_slice (write v, s) into t[o]  =>  write v, t[o] */
const writeThroughSlice = pattern('write-through-tensor-slice', tensor.InsertSlice, {
  match(op) {
    const write = vector.writeOf(op.source);
    if (!write || write.mask || write.movesVectors) return 'the source is no plain write';
    if (!hasUnitStrides(op)) return 'the slice has strides';
    return vector.coversBase(write) && vector.isInBounds(write) ? write : 'the write is not of exactly the whole slice';
  },
  rewrite: (write, rw, op) => write.rebuild(rw, placeInWhole(rw, write, op.dest, op, tensor.droppedDimsOf(op))),
});

export const tensorSlicePatterns: readonly Pattern[] = [readThroughSlice, writeThroughSlice];
