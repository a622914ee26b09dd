/** Whether other ops may read or change the memory that a transfer touches. */
import * as vector from '../../../dialects/vector/index.ts';
import type { Operation, Value } from '../../../ir/index.ts';
import { mayOverlap, ownUsesOf } from '../../analysis/memory/index.ts';

export type Touch = 'read' | 'write' | 'any';

function touchesItself(op: Operation, touch: Touch, buffer: Value): boolean {
  if (op.is(vector.Print)) return false;
  return ownUsesOf(op).some(
    (use) => (touch === 'any' || (touch === 'read' ? use.isRead : use.isWrite)) && mayOverlap(use.buffer, buffer),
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
