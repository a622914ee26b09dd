/** Moves the address arithmetic of accesses into subviews, where it can be hoisted and shared. */
import * as affine from '../../dialects/affine/index.ts';
import { checkSliceInBounds, leadingSlice } from '../../dialects/common/slices.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  anyOp,
  type Builder,
  MemRefType,
  type Mixed,
  pattern,
  sameIndex,
  symbolExpr,
  toMixed,
  type Value,
} from '../../ir/index.ts';
import { accessedBy, focusOutsideMask, redirect, TransferAccess } from './accesses.ts';

/** A transfer keeps all that lies after its start in sight, since the ends of its buffer bound it. */
function remainingSizes(builder: Builder, source: Value, offsets: readonly Mixed[]): Mixed[] {
  const { sizes } = memref.metadataOf(builder.create(memref.ExtractStridedMetadata, { source }));
  return sizes.map((size, dim) => affine.applyFolded(builder, symbolExpr(0).sub(symbolExpr(1)), [size, offsets[dim]]));
}

/** load x[i, j]  =>  load (subview x[i, j] [1, 1] [1, 1])[0, 0] */
export const extractAddress = pattern('extract-address', anyOp(memref.Load, memref.Store, TransferAccess), {
  match(op) {
    const buffer = accessedBy(op);
    if (!buffer.is(MemRefType) || !buffer.type.strided) return 'it is no access to a strided buffer';
    if (op.indices.every((index) => sameIndex(index, 0))) return 'it has no address arithmetic';
    const element = { ...leadingSlice(op.indices.map(() => 1)), offsets: op.indices.map(toMixed) };
    const isOutside = element.offsets.some((offset) => typeof offset === 'number' && offset < 0);
    return isOutside || checkSliceInBounds(element, buffer.type.shape)
      ? 'it starts out of bounds'
      : { buffer, element };
  },
  rewrite({ buffer, element }, rw, op) {
    focusOutsideMask(rw, op);
    const sizes = op.is(TransferAccess) ? remainingSizes(rw, buffer, element.offsets) : element.sizes;
    redirect(
      rw,
      op,
      memref.subView(rw, buffer, { ...element, sizes }),
      sizes.map(() => 0),
    );
  },
});
