/** Pads that the transfers next to them make needless, since a transfer pads by itself. */
import { hasUnitStrides, hasZeroOffsets } from '../../../dialects/common/slices.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { constantIndex, isNumberType, type Pattern, pattern, type Value, VectorType } from '../../../ir/index.ts';
import { provablyEqual, sizeAlong } from '../../analysis/value-bounds/index.ts';
import { insertionMap, trailingPadding } from './moves.ts';
import { coveringDims, VectorSpace } from './space.ts';

interface Padded {
  readonly pad: tensor.PadOp;
  readonly value: Value;
}

function asPadded(padded: Value): Padded | string {
  const pad = padded.producer(tensor.Pad);
  if (!pad) return 'the tensor is not padded';
  const value = trailingPadding(pad);
  return typeof value === 'string' ? value : { pad, value };
}

/** A transfer checks bounds only along the dims of its vector. */
function paddedBase(transfer: vector.Transfer): Padded | string {
  const padded = asPadded(transfer.base);
  if (typeof padded === 'string') return padded;
  const isUnpadded = (dim: number): boolean => constantIndex(padded.pad.high[dim]) === 0;
  return transfer.fixedDims.every(isUnpadded) ? padded : 'a dimension that the vector does not run along is padded';
}

const broadcastFlags = ({ baseDims }: vector.Transfer): boolean[] => baseDims.map((dim) => dim === undefined);

/** transfer_read (pad x with v), in bounds  =>  transfer_read x, v */
const readOfPad = vector.readPattern('read-through-pad', {
  match: (read) => (read.inBounds.every(Boolean) ? paddedBase(read) : 'the read has padding of its own'),
  rewrite: ({ pad, value }, rw, read) =>
    read.rebuild(rw, {
      base: pad.source,
      padding: tensor.paddingOutside(rw, pad, value),
      inBounds: broadcastFlags(read),
    }),
});

/** extract_slice (transfer_write v into (pad x)), back to the size of x  =>  transfer_write v into x */
const writeIntoPad = pattern('write-through-pad', tensor.ExtractSlice, {
  match(slice) {
    const write = vector.writeOf(slice.source);
    if (!write || write.mask || !slice.source.hasOneUse) return 'the source is not a plain write with no other use';
    const padded = paddedBase(write);
    if (typeof padded === 'string') return padded;
    const { source } = padded.pad;
    const isTrim =
      slice.result.type.rank === source.type.rank &&
      hasZeroOffsets(slice) &&
      hasUnitStrides(slice) &&
      slice.sizes.every((size, dim) => provablyEqual(size, sizeAlong(source, dim)));
    return isTrim ? { write, source } : 'the slice may not take off just the padding';
  },
  rewrite: ({ write, source }, rw, slice) =>
    tensor.castTo(rw, write.rebuild(rw, { base: source, inBounds: false }).results[0], slice.result.type),
});

/** insert_slice (pad x with v) into y  =>  transfer_write (transfer_read x, v) into y */
const insertOfPad = pattern('insert-through-pad', tensor.InsertSlice, {
  match(op) {
    const padded = asPadded(op.source);
    if (typeof padded === 'string') return padded;
    if (!hasUnitStrides(op) || !isNumberType(op.source.type.element)) return 'the slice is not a block of numbers';
    const dims = coveringDims(op.source.type.shape);
    return typeof dims === 'string' ? dims : { ...padded, dims };
  },
  rewrite({ pad, value, dims }, rw, op) {
    const lanes = vector.readVector(rw, {
      base: pad.source,
      indices: dims.map(() => 0),
      type: VectorType.get(dims, value.type),
      padding: tensor.paddingOutside(rw, pad, value),
    });
    const space = VectorSpace.over(rw, op.source, dims);
    return space.write(lanes, op.dest, insertionMap(op), space.allLoops, { indices: op.offsets });
  },
});

export const padVectorizationPatterns: readonly Pattern[] = [readOfPad, writeIntoPad, insertOfPad];
