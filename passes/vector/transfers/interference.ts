/** Whether other ops may read or change the memory that a transfer touches. */
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Effect,
  isMemRefType,
  type Operation,
  ownEffectsOf,
  reads,
  type Value,
  writes,
} from '../../../ir/index.ts';

export type Touch = 'read' | 'write' | 'any';

/** A print touches no buffer. An op that nobody declared is taken to touch the buffers that it is given, and no others. */
function bufferEffectsOf(op: Operation): readonly Effect[] {
  if (op.is(vector.Print)) return [];
  const reached = op.def.isRegistered ? [undefined] : op.operands.filter(({ type }) => isMemRefType(type));
  return ownEffectsOf(op) ?? reached.flatMap((buffer) => [reads(buffer), writes(buffer)]);
}

/** Freeing a buffer counts as writing it. */
function touchesItself(op: Operation, touch: Touch, buffer: Value): boolean {
  return bufferEffectsOf(op).some(
    ({ kind, on }) =>
      kind !== 'allocate' &&
      (touch === 'any' || (touch === 'read') === (kind === 'read')) &&
      (!on || memref.mayAlias(on, buffer)),
  );
}

const someWithin = (root: Operation, test: (op: Operation) => boolean): boolean =>
  !root.walkTopDown((op) => (test(op) ? 'stop' : undefined));

/** `root`, or an op within it, may touch any part of the buffer. */
export function mayTouchBuffer(root: Operation, touch: Touch, buffer: Value): boolean {
  return someWithin(root, (op) => touchesItself(op, touch, buffer));
}

/** `root`, or an op within it, may touch an element that `transfer` does. The transfer itself and `partner` do not count. */
export function mayTouch(root: Operation, touch: Touch, transfer: vector.Transfer, partner?: vector.Transfer): boolean {
  return someWithin(root, (op) => {
    if (op === transfer.op || op === partner?.op || !touchesItself(op, touch, transfer.base)) return false;
    return !op.is(vector.anyTransfer) || vector.mayOverlap(transfer, vector.transferOf(op));
  });
}

/** The ops strictly between two of one block; undefined unless `first` does come before `last` there. */
export function opsBetween(first: Operation, last: Operation): Operation[] | undefined {
  if (first.block !== last.block || !first.isBefore(last)) return undefined;
  const ops: Operation[] = [];
  for (let op = first.next; op && op !== last; op = op.next) ops.push(op);
  return ops;
}
