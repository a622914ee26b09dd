/** Which ops of a block must stay in order, and for the sake of which buffers. */

import * as affine from '../../../dialects/affine/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { anyOp, type Block, memo, type Operation, type Value } from '../../../ir/index.ts';
import { type Callers, type MemoryUse, mayOverlap, memoryUsesOf } from '../../analysis/memory/index.ts';
import { mayInterfere } from '../analysis/dependences.ts';
import { fillsBox } from '../analysis/regions.ts';

export class BlockGraph {
  private readonly uses = new Map<Operation, MemoryUse[]>();

  constructor(
    readonly block: Block,
    readonly callers: Callers,
  ) {}

  usesOf(node: Operation): readonly MemoryUse[] {
    return memo(this.uses, node, () => memoryUsesOf(node));
  }

  /** To be called when the ops within a node have changed. */
  forget(node: Operation): void {
    this.uses.delete(node);
  }

  loadsOf(node: Operation): affine.AccessOp[] {
    return this.usesOf(node).flatMap(({ op }) => (op.is(affine.AnyLoad) ? [op] : []));
  }

  storesOf(node: Operation): affine.AccessOp[] {
    return this.usesOf(node).flatMap(({ op }) => (op.is(affine.AnyStore) ? [op] : []));
  }

  /** The nodes that hold these ops, in order. */
  private nodesOf(ops: readonly Operation[]): Operation[] {
    return [...new Set(ops.flatMap((op) => this.block.ancestorOf(op) ?? []))].sort((a, b) => (a.isBefore(b) ? -1 : 1));
  }

  /** The earlier nests that store to a buffer which `node` loads from. */
  producersOf(node: Operation): affine.ForOp[] {
    const buffers = new Set(this.loadsOf(node).map((load) => load.memref));
    const stores = [...buffers].flatMap((buffer) =>
      buffer.users.filter((user) => user.is(affine.AnyStore) && user.memref === buffer),
    );
    return this.nodesOf(stores)
      .filter((nest) => nest.is(affine.For))
      .filter((nest) => nest.isBefore(node));
  }

  /** The nodes that may touch the buffer. Only its users can reach a new one that is merely loaded from and stored to. */
  private nodesNear(buffer: Value | undefined): Operation[] {
    const isAccess = (user: Operation): boolean => user.is(affine.AnyAccess) && user.memref === buffer;
    const isPrivate = buffer && memref.isFreshBuffer(buffer) && buffer.users.every(isAccess);
    return isPrivate ? this.nodesOf(buffer.users) : this.block.ops;
  }

  /** `later` must run after `earlier`. With `buffer`, only that buffer counts. */
  dependsOn(later: Operation, earlier: Operation, buffer?: Value): boolean {
    if (!buffer && earlier.results.some((result) => result.users.some((user) => later.contains(user)))) return true;
    const theirs = this.usesOf(earlier).filter((use) => !buffer || mayOverlap(use.buffer, buffer, this.callers));
    return this.usesOf(later).some((use) => theirs.some((other) => mayInterfere(earlier, other, use, this.callers)));
  }

  /** The nodes after `node` that depend on it, in order. */
  dependents(node: Operation, buffer?: Value): Operation[] {
    return this.nodesNear(buffer).filter((later) => node.isBefore(later) && this.dependsOn(later, node, buffer));
  }

  /** A node before this one may write the buffer. */
  isWrittenBefore(node: Operation, buffer: Value): boolean {
    const writes = (use: MemoryUse): boolean => use.isWrite && mayOverlap(use.buffer, buffer, this.callers);
    return this.nodesNear(buffer).some((earlier) => earlier.isBefore(node) && this.usesOf(earlier).some(writes));
  }

  /** The op before which `first` can move down and `second` up, to meet; undefined if something keeps them apart. */
  meetingPlace(first: Operation, second: Operation): Operation | undefined {
    let place: Operation | undefined;
    for (let between = first.next; between && between !== second; between = between.next) {
      if (!place && this.dependsOn(between, first)) place = between;
      if (place && this.dependsOn(second, between)) return undefined;
    }
    return place ?? second;
  }

  /** Something besides the affine accesses within this run of the block may see, or have set, what the buffer holds. */
  escapes(buffer: Value): boolean {
    const { op, users } = buffer;
    const accesses = users.filter((user) => user.is(affine.AnyAccess)).filter((access) => access.memref === buffer);
    if (!op?.is(anyOp(memref.Alloc, memref.Alloca)) || accesses.length < users.length) return true;
    if (op.block === this.block && accesses.every((access) => this.block.ancestorOf(access))) return false;
    const blocks = this.block.region?.blocks ?? [];
    const isSelfContained = (load: affine.AccessOp): boolean =>
      blocks.some((block) => isFilledBefore(load, block, accesses));
    return !accesses.every((access) => access.is(affine.AnyStore) || isSelfContained(access));
  }
}

/** An earlier op of `block` than the one that holds `load` writes all of the buffer. */
function isFilledBefore(load: affine.AccessOp, block: Block, accesses: readonly affine.AccessOp[]): boolean {
  const reader = block.ancestorOf(load);
  const { isStatic, shape } = load.memref.type;
  return accesses.some((store) => {
    const writer = store.is(affine.Store) ? block.ancestorOf(store) : undefined;
    return isStatic && reader !== undefined && writer?.isBefore(reader) && fillsBox(store, { shape }, writer);
  });
}
