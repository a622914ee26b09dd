/** Moves what a permutation map does to the vector out of the transfer, into transposes and broadcasts. */
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  applyPermutation,
  Dim,
  dimExpr,
  invertPermutation,
  isIdentityPermutation,
  type Pattern,
  range,
} from '../../../ir/index.ts';

/** read x {(d0, d1) -> (d1, d0)}  =>  transpose (read x) */
const transposeOutside = vector.transferPattern('transpose-outside-transfer', {
  masks: 'operand',
  match({ map }) {
    const permutation = map.permutationToMinorIdentity();
    if (!permutation) return 'the map is no permutation of the last dims';
    return isIdentityPermutation(permutation) ? 'the dims are in order' : permutation;
  },
  rewrite(permutation, rw, transfer) {
    const order = invertPermutation(permutation);
    const { type, map, inBounds, isRead } = transfer;
    const place = { map: map.subMap(order), inBounds: applyPermutation(inBounds, order) };
    return transfer.rebuildAs(rw, type.withDims(applyPermutation(type.dims, order)), place, (_, value) =>
      vector.transpose(rw, value, isRead ? permutation : order),
    );
  },
});

/** read x {(d0) -> (0, d0)}  =>  broadcast (read x) */
const broadcastOutside = vector.readPattern('broadcast-outside-read', {
  masks: 'operand',
  match({ map, baseDims }) {
    const first = baseDims.findIndex((dim) => dim !== undefined);
    const count = first < 0 ? baseDims.length : first;
    if (count === 0) return 'the first dim is no broadcast';
    return map.sliceResults(count).isMinorIdentityWithBroadcasts()
      ? { count }
      : 'the other dims are not the last, in order';
  },
  rewrite({ count }, rw, read) {
    const place = { map: read.map.sliceResults(count), inBounds: read.inBounds.slice(count) };
    return read.rebuildAs(rw, read.type.withDims(read.type.dims.slice(count)), place, vector.broadcast);
  },
});

/** write v {(d0, d1) -> (d0)}  =>  write (broadcast v) {(d0, d1) -> (d1, d0)} */
const fillSkippedDims = vector.writePattern('fill-skipped-dims-of-write', {
  masks: 'operand',
  match({ map, fixedDims }) {
    const outermost = Math.min(...(map.asDims() ?? []));
    const skipped = fixedDims.filter((dim) => dim > outermost);
    return skipped.length > 0 ? skipped : 'it skips no dim of its base';
  },
  rewrite(skipped, rw, write) {
    const units = skipped.map(() => Dim.unit);
    const value = vector.broadcast(rw, write.vector, [...units, ...write.type.dims]);
    const map = write.map.withResults([...skipped.map(dimExpr), ...write.map.results]);
    // The broadcast puts the new dims first, where the mask wants all in memory order.
    const maskDims = [...skipped, ...range(map.numDims).filter((dim) => write.map.usesDim(dim))];
    const order = vector.maskDimsOf(AffineMap.projection(map.numDims, maskDims));
    const mask =
      write.mask && vector.transpose(rw, vector.broadcast(rw, write.mask, [...units, ...write.mask.type.dims]), order);
    return write.rebuild(rw, { value, map, mask, inBounds: [...skipped.map(() => true), ...write.inBounds] });
  },
});

export const permutationMapPatterns: readonly Pattern[] = [transposeOutside, broadcastOutside, fillSkippedDims];
