/** Store-to-load forwarding and the removal of dead stores, for transfers on buffers. */
import { hasUnitStrides, hasZeroOffsets } from '../../../dialects/common/slices.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  fireRewrite,
  IsolatedFromAbove,
  MemRefType,
  type Operation,
  RecursiveEffects,
  type Rewriter,
  type Value,
} from '../../../ir/index.ts';
import { mayTouch, mayTouchBuffer } from './interference.ts';

/** How many ops a search passes before it gives up, so that long blocks take linear time. */
const REACH = 256;

/** The view at the start of which `view` lies, with the same indices for the same elements. */
export function cornerOf(view: Value): Value | undefined {
  const slice = view.producer(memref.SubView);
  const isCorner =
    slice && hasZeroOffsets(slice) && hasUnitStrides(slice) && slice.source.type.rank === slice.result.type.rank;
  return isCorner ? slice.source : undefined;
}

/** The buffer behind the views that change no index. */
function indexSpaceOf(view: Value): Value {
  const source = cornerOf(view) ?? view.producer(memref.Cast)?.source;
  return source && source !== view ? indexSpaceOf(source) : view;
}

/** The op around `op`, if control enters and leaves its regions only through it, and it does nothing else to memory. */
function structuredParentOf({ parentOp, parentRegion }: Operation): Operation | undefined {
  return parentRegion?.hasOneBlock && parentOp?.has(RecursiveEffects) && !parentOp.has(IsolatedFromAbove)
    ? parentOp
    : undefined;
}

function canForward(write: vector.Transfer, read: vector.Transfer): boolean {
  if (!vector.readsBack(write, read)) return false;
  // Two views end at different places, so padding and skipped lanes would differ.
  return (
    write.base === read.base ||
    (indexSpaceOf(write.base) === indexSpaceOf(read.base) && vector.isInBounds(write) && vector.isInBounds(read))
  );
}

/** The vector that an earlier write left where `read` looks. */
function storedVector(read: vector.ReadTransfer): Value | undefined {
  let op: Operation | undefined = read.root;
  for (let steps = 0; op && steps < REACH; steps++) {
    // All of a parent counts, since in a loop what follows the read also precedes it.
    op = op.previous ?? structuredParentOf(op);
    const write = vector.transferOf(op);
    if (write && !write.isRead && canForward(write, read)) return write.vector;
    if (op && mayTouch(op, 'write', read)) return undefined;
  }
  return undefined;
}

/** A later write replaces all that `write` stores, before anything can see it. */
function isOverwritten(write: vector.WriteTransfer): boolean {
  let op = write.root;
  for (let steps = 0; steps < REACH; steps++) {
    const next = op.next ?? structuredParentOf(op);
    if (!next) return false;
    const later = vector.transferOf(next);
    if (!op.next) {
      // Indices differ between iterations, so any read of the buffer may see the write.
      if (!next.is(scf.If) && mayTouchBuffer(next, 'read', write.base)) return false;
    } else if (later && !later.isRead && vector.covers(later, write)) return true;
    // Any access through another view of the buffer keeps the write.
    else if (
      later && later.base !== write.base ? mayTouchBuffer(next, 'any', write.base) : mayTouch(next, 'read', write)
    )
      return false;
    op = next;
  }
  return false;
}

/** write v, x[i]; read x[i]  =>  v. Then: write v, x[i]; write w, x[i]  =>  write w, x[i] */
export function forwardTransfers(rewriter: Rewriter, root: Operation): void {
  for (const op of root.findAll(vector.TransferRead)) {
    const read = vector.transferOf(op);
    const stored = read.base.is(MemRefType) && read.hasSimpleMask && storedVector(read);
    if (stored)
      fireRewrite({ name: 'forward-stored-vector' }, read.root, rewriter, () => rewriter.replace(read.root, stored));
  }
  for (const op of root.findAll(vector.TransferWrite)) {
    const write = vector.transferOf(op);
    if (write.base.is(MemRefType) && isOverwritten(write))
      fireRewrite({ name: 'erase-overwritten-write' }, write.root, rewriter, () => rewriter.erase(write.root));
  }
}
