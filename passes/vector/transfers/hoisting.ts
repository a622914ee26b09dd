/** Moves transfers, and broadcasts that the next iteration undoes, out of loops. */
import * as arith from '../../../dialects/arith/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  after,
  type Builder,
  before,
  fire,
  Loop,
  MemRefType,
  type Operation,
  type Rewriter,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { provably } from '../../analysis/value-bounds/index.ts';
import { hoistInvariants } from '../../simplify/licm.ts';
import { maskWithinBounds } from '../masks/materialize.ts';
import { carryAs } from './carried.ts';
import { mayTouch } from './interference.ts';
import { inVectorOrder } from './lane-order.ts';
import { sequentialLoop } from './row-buffer.ts';

/**
 * What to do about a loop that may not run, where a hoisted transfer would touch memory that the program does not:
 * put the loop in an `scf.if`, leave it alone, or take the caller's word that the transfers are safe.
 */
export type EmptyLoops = 'guard' | 'skip' | 'trust';

const entryPredicate = (loop: scf.ForOp): 'ult' | 'slt' => (loop.unsignedCmp ? 'ult' : 'slt');

function buildEntryTest(builder: Builder, loop: scf.ForOp): Value {
  return builder.emit(arith.CmpI, { predicate: entryPredicate(loop), lhs: loop.lowerBound, rhs: loop.upperBound });
}

function isEntered(loop: Operation): boolean {
  const count = Loop.of(loop)?.tripCount;
  if (count !== undefined || !loop.is(scf.For)) return (count ?? 0n) > 0n;
  const { parentOp: guard, lowerBound, upperBound } = loop;
  const test =
    guard?.is(scf.If) && loop.parentRegion === guard.thenRegion ? guard.condition.producer(arith.CmpI) : undefined;
  if (test?.predicate === entryPredicate(loop) && test.lhs === lowerBound && test.rhs === upperBound) return true;
  return !loop.unsignedCmp && provably(lowerBound, '<', upperBound);
}

function guardEntry(rewriter: Rewriter, loop: scf.ForOp): void {
  const guard = rewriter.at(before(loop), () =>
    scf.ifThenElse(
      rewriter,
      buildEntryTest(rewriter, loop),
      () => loop.initArgs,
      loop.results.length > 0 ? () => loop.initArgs : undefined,
    ),
  );
  for (const [i, result] of loop.results.entries()) rewriter.replaceUses(result, guard.results[i]);
  const exit = guard.thenRegion.entry.terminator;
  rewriter.move(loop, before(exit));
  rewriter.modify(exit, () => exit.setOperands(loop.results));
}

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

/** Hoists the read, with its partner if it has one, and gives the loop as it then is. */
function hoistRead(rewriter: Rewriter, loop: Operation, read: vector.ReadTransfer, emptyLoops: EmptyLoops): Operation {
  const isInvariant = [...read.op.operands, ...read.root.operands].every((operand) => !loop.encloses(operand));
  if (!isInvariant || !read.base.is(MemRefType) || !read.hasSimpleMask || read.movesVectors) return loop;
  const write = partnerOf(read);
  if (mayTouch(loop, write ? 'any' : 'write', read, write)) return loop;
  const needsGuard = emptyLoops !== 'trust' && !isEntered(loop);
  if (needsGuard && (emptyLoops === 'skip' || !loop.is(scf.For))) return loop;
  let changed = loop;
  const hoist = (): void => {
    if (needsGuard && loop.is(scf.For)) guardEntry(rewriter, loop);
    rewriter.move(read.root, before(loop));
    if (write) changed = carryBetween(rewriter, loop, read, write);
  };
  if (write) fire({ name: 'hoist-read-and-write' }, read.root, rewriter, hoist);
  else fire({ name: 'hoist-read' }, read.root, rewriter, hoist);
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
    let loop: Operation = original;
    for (const op of original.regions[0].entry.bodyOps) {
      const read = vector.transferOf(op);
      if (read?.isRead) loop = hoistRead(rewriter, loop, read, emptyLoops);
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

export function hoistBroadcasts(rewriter: Rewriter, root: Operation): void {
  for (const original of root.findAll(scf.For)) {
    if (original === root) continue;
    hoistInvariants(rewriter, original);
    let loop: scf.ForOp = original;
    for (const position of original.initArgs.keys()) {
      const extract = undoingExtract(loop, position);
      if (!extract) continue;
      fire({ name: 'hoist-broadcast' }, loop, rewriter, () => {
        loop = hoistBroadcast(rewriter, loop, position, extract);
      });
    }
  }
}
