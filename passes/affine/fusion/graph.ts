/** Which ops of a block must stay in order, and for the sake of which buffers. */
import * as affine from '../../../dialects/affine/index.ts';
import { type Block, memo, type Operation, type Value } from '../../../ir/index.ts';
import { mayInterfere } from '../analysis/dependences.ts';
import { type MemoryUse, mayOverlap, memoryUsesOf } from '../analysis/memory.ts';

export class BlockGraph {
  private readonly uses = new Map<Operation, MemoryUse[]>();

  constructor(readonly block: Block) {}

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

  /** `later` must run after `earlier`. With `buffer`, only that buffer counts. */
  dependsOn(later: Operation, earlier: Operation, buffer?: Value): boolean {
    if (!buffer && earlier.results.some((result) => result.users.some((user) => later.contains(user)))) return true;
    const theirs = this.usesOf(earlier).filter((use) => !buffer || mayOverlap(use.buffer, buffer));
    return this.usesOf(later).some((use) => theirs.some((other) => mayInterfere(earlier, other, use)));
  }

  /** The nodes after `node` that depend on it, in order. */
  dependents(node: Operation, buffer?: Value): Operation[] {
    const found: Operation[] = [];
    for (let later = node.next; later; later = later.next) if (this.dependsOn(later, node, buffer)) found.push(later);
    return found;
  }

  /** A node before this one may write the buffer. */
  isWrittenBefore(node: Operation, buffer: Value): boolean {
    for (let earlier = node.previous; earlier; earlier = earlier.previous)
      if (this.usesOf(earlier).some((use) => use.isWrite && mayOverlap(use.buffer, buffer))) return true;
    return false;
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

  /** Something besides the affine accesses within this run of the block may see the buffer. */
  escapes(buffer: Value): boolean {
    const isLocal = buffer.op?.block === this.block && ['memref.alloc', 'memref.alloca'].includes(buffer.op.name);
    const isPlain = (user: Operation): boolean =>
      user.is(affine.AnyAccess) && user.memref === buffer && this.block.ancestorOf(user) !== undefined;
    return !isLocal || !buffer.users.every(isPlain);
  }
}
