/** The ops that reach into a buffer at some indices, seen alike. */
import * as affine from '../../dialects/affine/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import { AffineMap, anyOp, type Builder, type Mixed, type OpOf, type Rewriter, type Value } from '../../ir/index.ts';

export const ElementAccess = anyOp(memref.Load, memref.Store, memref.AtomicRMW, memref.GenericAtomicRMW);
export const AffineAccess = anyOp(affine.Load, affine.Store);
/** These address memory from their first element on, and may run past the end of a row. */
export const WholeVectorAccess = anyOp(vector.Load, vector.Store, vector.MaskedLoad, vector.MaskedStore);
export const TransferAccess = anyOp(vector.TransferRead, vector.TransferWrite);
const BaseAccess = anyOp(WholeVectorAccess, TransferAccess);

export const Access = anyOp(ElementAccess, AffineAccess, BaseAccess);
export type AccessOp = OpOf<typeof Access>;

export const accessedBy = (op: AccessOp): Value => (op.is(BaseAccess) ? op.base : op.memref);

export function indicesOf(builder: Builder, op: AccessOp): readonly Mixed[] {
  return op.is(AffineAccess) ? affine.applyAllFolded(builder, op.map, op.indices) : op.indices;
}

/** Builds before the op, or before the `vector.mask` that holds it, which has room for no other op. */
export function focusOutsideMask(builder: Builder, op: AccessOp): void {
  builder.focus(vector.maskingOpOf(op) ?? op);
}

/** Points an access at other indices of another buffer. */
export function redirect(rw: Rewriter, op: AccessOp, buffer: Value, at: readonly Mixed[]): void {
  const indices = at.map((item) => rw.index(item));
  if (op.is(AffineAccess)) rw.update(op, { memref: buffer, indices, map: AffineMap.identity(indices.length) });
  else if (op.is(BaseAccess)) rw.update(op, { base: buffer, indices });
  else rw.update(op, { memref: buffer, indices });
}
