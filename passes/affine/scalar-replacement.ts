import * as affine from '../../dialects/affine/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import { anyOp, definePass, type Operation, RecursiveEffects, Rewriter, type Value } from '../../ir/index.ts';
import { Callers, type MemoryUse, memoryUsesOf } from '../analysis/memory/index.ts';
import { isSameElement, mayInterfere } from './analysis/dependences.ts';

const movedBy = (access: affine.AccessOp): Value =>
  access.is(affine.AnyLoad) ? access.results[0] : access.operands[0];

function repeats(earlier: Operation, later: affine.AccessOp): earlier is affine.AccessOp {
  return earlier.is(affine.AnyAccess) && movedBy(earlier).type === movedBy(later).type && isSameElement(earlier, later);
}

function interferes(op: Operation, use: MemoryUse, callers: Callers, counts: (other: MemoryUse) => boolean): boolean {
  return memoryUsesOf(op).some((other) => counts(other) && mayInterfere(op, other, use, callers));
}

/** The value that an earlier store or load shows to be in the element that `load` reads. */
function knownValue(load: affine.AccessOp, callers: Callers): Value | undefined {
  const [use] = memoryUsesOf(load);
  const overwrites = (op: Operation): boolean => interferes(op, use, callers, (other) => other.isWrite);
  for (let place: Operation = load; ; ) {
    for (let earlier = place.previous; earlier; earlier = earlier.previous) {
      if (repeats(earlier, load)) return movedBy(earlier);
      if (overwrites(earlier)) return undefined;
    }
    const outer = place.parentOp;
    if (!outer?.has(RecursiveEffects) || !place.parentRegion?.hasOneBlock) return undefined;
    // A region that repeats may have run to its end before.
    if (!outer.is(affine.If) && overwrites(outer)) return undefined;
    place = outer;
  }
}

/** A later store of the same block overwrites the element before anything can read it. */
function isOverwritten(store: affine.AccessOp, callers: Callers): boolean {
  const [use] = memoryUsesOf(store);
  for (let later = store.next; later; later = later.next) {
    if (later.is(affine.AnyStore) && repeats(store, later)) return true;
    if (interferes(later, use, callers, (other) => !other.op.is(affine.AnyStore))) return false;
  }
  return false;
}

/** Forwards stores to loads, and erases repeated loads, overwritten stores and buffers that are no longer read. */
export function replaceScalars(rewriter: Rewriter, root: Operation): void {
  const callers = new Callers(root);
  const forwardedFrom = new Set<Value>();
  for (const load of root.findAll(affine.AnyLoad)) {
    const value = knownValue(load, callers);
    if (!value) continue;
    forwardedFrom.add(load.memref);
    rewriter.replace(load, value);
  }
  for (const store of root.findAll(affine.AnyStore)) if (isOverwritten(store, callers)) rewriter.erase(store);
  for (const buffer of forwardedFrom) {
    const allocation = buffer.producer(anyOp(memref.Alloc, memref.Alloca));
    const isIdle = (user: Operation): boolean =>
      user.is(memref.Dealloc) || (user.is(affine.AnyStore) && user.value !== buffer);
    if (allocation && buffer.users.every(isIdle)) for (const op of [...buffer.users, allocation]) rewriter.erase(op);
  }
}

definePass('affine-scalrep', {
  summary: 'Forwards affine stores to loads, and erases the loads, stores and buffers that this makes needless.',
  run: (root) => replaceScalars(new Rewriter(), root),
});
