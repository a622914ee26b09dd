/** Moves the mask of a `vector.mask` into the transfer or gather within it. */
import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { type Builder, canonicalPatternsOf, type Pattern, pattern, type Value } from '../../../ir/index.ts';
import { inVectorOrder } from '../transfers/lane-order.ts';

/** The lanes that both masks enable. */
export function bothMasks(builder: Builder, mask: Value, other: Value | undefined): Value {
  return other && vector.maskState(other) !== 'all-true' ? builder.emit(arith.AndI, { lhs: mask, rhs: other }) : mask;
}

/** mask m, p { transfer_read x }  =>  select m, (transfer_read x, m), p */
const transferTakesMask = pattern('transfer-takes-mask', vector.Mask, {
  match(op) {
    const transfer = vector.transferOf(op);
    if (transfer?.movesVectors) return 'the elements of the base are vectors';
    return transfer ?? 'it does not mask a transfer';
  },
  rewrite(transfer, rw, { mask, passthru }) {
    const { results } = rw.recreate(transfer.op, { mask: bothMasks(rw, mask, transfer.op.mask) });
    if (!passthru || !transfer.isRead) return results;
    const condition = inVectorOrder(rw, mask, transfer);
    return rw.emit(arith.Select, { condition, trueValue: results[0], falseValue: passthru });
  },
});

/** mask m { gather x, k, p }  =>  gather x, (m & k), p */
const gatherTakesMask = pattern('gather-takes-mask', vector.Mask, {
  match(op) {
    const masked = vector.maskedOpOf(op);
    return masked?.is(vector.Gather) ? masked : 'it does not mask a gather';
  },
  rewrite: (gather, rw, { mask }) => rw.recreate(gather, { mask: bothMasks(rw, mask, gather.mask) }).result,
});

export const maskedAccessPatterns: readonly Pattern[] = [transferTakesMask, gatherTakesMask];

/** Also removes a `vector.mask` that is empty or enables every lane. */
export function enclosingMaskPatterns(): Pattern[] {
  return [...maskedAccessPatterns, ...canonicalPatternsOf(vector.Mask)];
}
