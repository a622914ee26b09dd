/** Simplifies transfers. */
import {
  AffineMap,
  applyPermutation,
  canonical,
  canonicalPatterns,
  constantExpr,
  constantIndex,
  dimExpr,
  type Folded,
  invertPermutation,
  isDynamic,
  MemRefType,
  sameElements,
  sameIndices,
  TensorType,
  update,
  type Value,
} from '../../../ir/index.ts';
import { hasUnitStrides, hasZeroOffsets, sliceOf } from '../../common/slices.ts';
import * as memref from '../../memref/index.ts';
import * as tensor from '../../tensor/index.ts';
import { broadcast, transpose } from '../builders.ts';
import {
  covers,
  coversBase,
  extentsOf,
  haveSameLanes,
  isDimInBounds,
  isInBounds,
  mayOverlap,
  readsBack,
} from '../footprints.ts';
import { maskState } from '../known-masks.ts';
import { readPattern, writePattern } from '../patterns.ts';
import { type ReadTransfer, readOf, type Transfer, transferOf, type WriteTransfer, writeOf } from '../transfer.ts';
import { TransferRead, TransferWrite } from '../transfer-ops.ts';

/** Only constants count here, so that the canonical form does not depend on how much can be proved. */
function foldInBounds(transfer: Transfer): Folded {
  if (!transfer.inBounds.includes(false)) return undefined;
  const { op, indices, base, baseDims } = transfer;
  const proven = baseDims.map((dim, i) => {
    const isConstant =
      dim !== undefined && constantIndex(indices[dim]) !== undefined && !isDynamic(base.type.shape[dim]);
    return transfer.inBounds[i] || (isConstant && isDimInBounds(transfer, i));
  });
  const othersAreIn = proven.every((isIn, i) => isIn || baseDims[i] === undefined);
  const inBounds = proven.map((isIn) => isIn || othersAreIn);
  return sameElements(inBounds, transfer.inBounds) ? undefined : update(op, { inBounds });
}

function foldInPlace(transfer: Transfer): Folded {
  const { op } = transfer;
  if (op.mask && maskState(op.mask) === 'all-true') return update(op, { mask: undefined });
  return foldInBounds(transfer) ?? (op.base.is(MemRefType) ? memref.foldCastOperands(op) : undefined);
}

/** How many writes a search passes before it gives up, so that long chains take linear time. It also ends a cycle. */
const REACH = 256;

/** The writes that made a tensor, latest first, back to the last one on the lanes of `transfer`, if no other touches those. */
function writesSinceSameLanes(transfer: Transfer): WriteTransfer[] {
  const writes: WriteTransfer[] = [];
  for (let write = writeOf(transfer.base); write && writes.length < REACH; write = writeOf(write.base)) {
    if (write.op === transfer.op) break;
    // Lanes are cheap to compare and overlap is not, so that waits for a match.
    if (haveSameLanes(write, transfer) && maskState(write.mask) !== 'all-false')
      return writes.some((later) => mayOverlap(later, transfer)) ? [] : [...writes, write];
    writes.push(write);
  }
  return [];
}

/** read (write v, t[i])[i]  =>  v */
function foldReadOfWrite(read: ReadTransfer): Value | undefined {
  const write = read.masking ? undefined : writesSinceSameLanes(read).at(-1);
  return write && readsBack(write, read) ? write.vector : undefined;
}

/** write (read s[i]), t[i]  =>  s, if that is `t` itself or replaces all of it. */
function foldWriteOfRead(write: WriteTransfer): Value | undefined {
  const read = readOf(write.vector);
  if (!read || read.mask || write.mask || !write.base.is(TensorType) || !haveSameLanes(read, write)) return undefined;
  if (read.base === write.base) return write.base;
  if (read.inBounds.includes(false)) return undefined;
  return read.base.type === write.base.type && write.base.type.isStatic && coversBase(write) ? read.base : undefined;
}

TransferRead.extend({
  fold(op) {
    const read = transferOf(op);
    return foldReadOfWrite(read) ?? foldInPlace(read) ?? tensor.foldCastOperands(op);
  },
});

TransferWrite.extend({
  fold(op) {
    const write = transferOf(op);
    return foldWriteOfRead(write) ?? foldInPlace(write);
  },
});

canonicalPatterns.push(
  /** read (write v, t[i])[i], under other maps  =>  transpose (broadcast v) */
  readPattern('read-of-write-to-broadcast', {
    match(read) {
      const write = writeOf(read.base);
      if (!write || write.mask || !isInBounds(write) || !isInBounds(read))
        return 'it follows no plain write, or may be out of bounds';
      if (!sameIndices(write.indices, read.indices) || !sameElements(extentsOf(write), extentsOf(read)))
        return 'the write is to other elements';
      const lanes = read.baseDims.map((dim) => (dim === undefined ? undefined : write.map.resultOfDim(dim)));
      const keepsDims = lanes.filter((lane) => lane !== undefined).length === write.type.rank;
      const map = AffineMap.get(
        write.type.rank,
        0,
        lanes.map((lane) => (lane === undefined ? constantExpr(0) : dimExpr(lane))),
      );
      const permutation = keepsDims && map.permutationToMinorIdentity();
      return permutation ? { vector: write.vector, permutation } : 'the read drops a dim of the written vector';
    },
    rewrite: ({ vector, permutation }, rw, { type }) =>
      transpose(rw, broadcast(rw, vector, applyPermutation(type.dims, invertPermutation(permutation))), permutation),
  }),
  /** write w, (write v, t[i])[i]  =>  write w, t[i] */
  writePattern('skip-overwritten-write', {
    masks: 'any',
    match(last) {
      const between = writesSinceSameLanes(last);
      const write = between.pop();
      if (!write || !covers(last, write)) return 'no earlier write to the tensor is overwritten';
      if (!between.every(({ result }) => result?.hasOneUse)) return 'other users would see the change';
      return { next: between.at(-1) ?? last, base: write.base };
    },
    rewrite: ({ next, base }, rw) => rw.update(next.op, { base }),
  }),
);

/** insert_slice (extract_slice (write v, t)) into d  =>  insert_slice (write v, (extract_slice d)) into d, which bufferizes in place. */
canonical('write-into-destination-slice', tensor.InsertSlice, {
  match(op) {
    const slice = op.source.producer(tensor.ExtractSlice);
    const write = slice && writeOf(slice.source);
    if (!slice || !write || !slice.result.hasOneUse || !slice.source.hasOneUse)
      return 'the source is not just a slice of a written tensor';
    if (
      !hasUnitStrides(op) ||
      !hasUnitStrides(slice) ||
      !hasZeroOffsets(slice) ||
      !sameIndices(op.sizes, slice.sizes)
    ) {
      return 'the slices differ, or have offsets or strides';
    }
    const rank = write.map.numResults;
    if (op.source.type.rank !== rank || write.base.type.rank !== rank) return 'a dim is dropped';
    return !write.mask && coversBase(write) ? write : 'the write leaves some elements as they were';
  },
  rewrite(write, rw, op) {
    const base = rw.emit(tensor.ExtractSlice, { source: op.dest, ...sliceOf(op), result: op.source.type });
    rw.update(op, { source: write.rebuild(rw, { base, inBounds: false }).results[0] });
  },
});
