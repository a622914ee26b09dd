/** Moves transfers, and broadcasts that the next iteration undoes, out of loops. */
import * as arith from '../../../dialects/arith/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  after,
  type Builder,
  before,
  fireRewrite,
  Loop,
  MemRefType,
  type Operation,
  type Rewriter,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { hoistInvariants, invariantOps } from '../../simplify/licm.ts';
import { buildEntryTest, guardEntry, isEntered } from '../../simplify/loop-entry.ts';
import { maskWithinBounds } from '../masks/materialize.ts';
import { carryAs } from './carried.ts';
import { mayTouch } from './interference.ts';
import { inVectorOrder } from './lane-order.ts';
import { sequentialLoop } from './row-buffer.ts';

/** What to do about a loop that may not run, where a hoisted transfer would touch memory that the program does not. */
export type EmptyLoops = 'guard' | 'skip';

/** The write in the same block that stores, later on, to just the lanes that `read` reads. */
function partnerOf(read: vector.ReadTransfer): vector.WriteTransfer | undefined {
  for (let op = read.root.next; op; op = op.next) {
    const write = vector.transferOf(op);
    if (!write || write.isRead || write.base !== read.base || !vector.haveSameLanes(read, write)) continue;
    return write.hasSimpleMask && write.mask === read.mask ? write : undefined;
  }
  return undefined;
}

/** What `read` would give after `value` was stored: lanes that are off or past the end go back to being padding. */
function asReadBack(builder: Builder, read: vector.ReadTransfer, value: Value): Value {
  const mask = maskWithinBounds(builder, read);
  if (!mask) return value;
  const condition = inVectorOrder(builder, mask, read);
  return builder.emit(arith.Select, {
    condition,
    trueValue: value,
    falseValue: vector.broadcast(builder, read.padding, read.type),
  });
}

/** Gives the loop that carries the vector. */
function carryBetween(
  rewriter: Rewriter,
  loop: Operation,
  read: vector.ReadTransfer,
  write: vector.WriteTransfer,
): Operation {
  const { uses } = read.vector;
  const wider =
    Loop.of(loop)?.carryMore?.(rewriter, [read.vector], ([carried]) => {
      for (const use of uses) rewriter.setOperand(use, carried);
      return [asReadBack(rewriter, read, write.vector)];
    }) ?? loop;
  rewriter.move(write.root, after(wider));
  rewriter.update(write.op, { valueToStore: wider.results[wider.results.length - 1] });
  return wider;
}

/** Hoists the read, with its partner and the `movable` ops, such as its subview. Gives the loop as it then is. */
function hoistRead(
  rewriter: Rewriter,
  loop: Operation,
  read: vector.ReadTransfer,
  movable: ReadonlySet<Operation>,
): Operation {
  if (!read.base.is(MemRefType) || !read.hasSimpleMask || read.movesVectors) return loop;
  const inner = [...read.op.operands, ...read.root.operands].filter((operand) => loop.encloses(operand));
  if (!inner.every(({ op }) => op && movable.has(op))) return loop;
  const write = partnerOf(read);
  if (mayTouch(loop, write ? 'any' : 'write', read, write)) return loop;
  let changed = loop;
  const hoist = (): void => {
    if (loop.is(scf.For)) guardEntry(rewriter, loop);
    hoistInvariants(rewriter, loop);
    rewriter.move(read.root, before(loop));
    if (write) changed = carryBetween(rewriter, loop, read, write);
  };
  if (write) fireRewrite({ name: 'hoist-read-and-write' }, read.root, rewriter, hoist);
  else fireRewrite({ name: 'hoist-read' }, read.root, rewriter, hoist);
  return changed;
}

/**
 * for { v = read x[i]; write f(v), x[i] }  =>  v = read x[i]; w = for iter_args(v) { yield f(v) }; write w, x[i]
 * A read of memory that the loop does not change moves out alone.
 */
export function hoistTransfers(rewriter: Rewriter, root: Operation, emptyLoops: EmptyLoops): void {
  for (const original of root.findAll(sequentialLoop)) {
    if (original === root) continue;
    hoistInvariants(rewriter, original);
    if (!(emptyLoops === 'guard' && original.is(scf.For)) && !isEntered(original)) continue;
    const movable = invariantOps(original, () => true);
    let loop: Operation = original;
    for (const op of original.regions[0].entry.bodyOps) {
      const read = vector.transferOf(op);
      if (read?.isRead) loop = hoistRead(rewriter, loop, read, movable);
    }
  }
}

/** The one use of a carried vector, if it takes out just what the previous iteration broadcast. */
function undoingExtract(loop: scf.ForOp, position: number): vector.ExtractOp | undefined {
  const arg = scf.iterArgs(loop)[position];
  const [extract] = arg.users;
  const source = loop.body.entry.terminator.operands[position].producer(vector.Broadcast)?.source;
  if (!arg.hasOneUse || !extract.is(vector.Extract) || extract.result.type !== source?.type) return undefined;
  return extract.operands.slice(1).some((index) => loop.encloses(index)) ? undefined : extract;
}

/** for iter_args(v) { yield broadcast f(v[0]) }  =>  broadcast (for iter_args(v[0]) { yield f(v) }) */
function hoistBroadcast(rewriter: Rewriter, loop: scf.ForOp, position: number, extract: vector.ExtractOp): scf.ForOp {
  const init = loop.initArgs[position].as(VectorType);
  const yielded = loop.body.entry.terminator.operands[position];
  const condition = isEntered(loop) ? undefined : rewriter.at(before(loop), () => buildEntryTest(rewriter, loop));
  const decode = (value: Value): Value => vector.broadcast(rewriter, value, init.type);
  const changed = carryAs(rewriter, loop, position, {
    encode: (value) =>
      (value !== init && value.producer(vector.Broadcast)?.source) || vector.extract(rewriter, value, extract.position),
    decode,
    // A loop that does not run gives its initial vector, whose rows may differ.
    decodeResult: (value) =>
      condition
        ? rewriter.emit(arith.Select, { condition, trueValue: decode(value), falseValue: init })
        : decode(value),
  });
  const decoded = extract.source;
  rewriter.replace(extract, scf.iterArgs(changed)[position]);
  for (const { op } of [decoded, yielded]) if (op?.isUnused) rewriter.erase(op);
  return changed;
}

/** Takes a broadcast that each iteration undoes out of the loops within `root`. */
export function hoistBroadcasts(rewriter: Rewriter, root: Operation): void {
  for (const original of root.findAll(scf.For)) {
    if (original === root) continue;
    hoistInvariants(rewriter, original);
    let loop: scf.ForOp = original;
    for (const position of original.initArgs.keys()) {
      const extract = undoingExtract(loop, position);
      if (!extract) continue;
      fireRewrite({ name: 'hoist-broadcast' }, loop, rewriter, () => {
        loop = hoistBroadcast(rewriter, loop, position, extract);
      });
    }
  }
}
