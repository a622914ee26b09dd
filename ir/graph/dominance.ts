import { GraphRegions } from '../define/traits.ts';
import { memo } from '../support/interned.ts';
import type { Block, Region } from './block.ts';
import type { Operation } from './operation.ts';
import type { Value } from './value.ts';

/** The blocks that can be reached from the entry, each before its successors, back edges aside. */
export function reversePostOrder(region: Region): Block[] {
  if (!region.first) return [];
  const order: Block[] = [];
  const seen = new Set([region.first]);
  const stack = [{ block: region.first, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const successor = top.block.successors[top.next++];
    if (!successor) {
      order.push(top.block);
      stack.pop();
    } else if (!seen.has(successor)) {
      seen.add(successor);
      stack.push({ block: successor, next: 0 });
    }
  }
  return order.reverse();
}

export interface DominatorNode {
  readonly block: Block;
  parent: DominatorNode | undefined;
  readonly children: DominatorNode[];
  /** The position in reverse post-order. */
  readonly rank: number;
  /** A node's subtree holds the numbers from `start` to `start + size`, so a query takes constant time. */
  start: number;
  size: number;
}

/** The iterative algorithm of Cooper, Harvey and Kennedy. Unreachable blocks have no node. */
function buildTree(region: Region): Map<Block, DominatorNode> {
  const nodes = reversePostOrder(region).map(
    (block, rank): DominatorNode => ({ block, parent: undefined, children: [], rank, start: 0, size: 1 }),
  );
  const tree = new Map(nodes.map((node) => [node.block, node]));
  const [root, ...rest] = nodes;
  // Latest first, so that each meeting point is close to the one before.
  const predecessors = nodes.map((node) =>
    node.block.predecessors.flatMap((block) => tree.get(block) ?? []).sort((a, b) => b.rank - a.rank),
  );
  const meet = (first: DominatorNode, second: DominatorNode): DominatorNode => {
    let [a, b] = [first, second];
    while (a !== b) {
      if (a.rank > b.rank) a = a.parent ?? root;
      else b = b.parent ?? root;
    }
    return a;
  };
  for (let changed = true; changed; ) {
    changed = false;
    for (const node of rest) {
      const parent = predecessors[node.rank].filter((other) => other === root || other.parent).reduce(meet);
      changed ||= parent !== node.parent;
      node.parent = parent;
    }
  }
  for (const node of rest) node.parent?.children.push(node);
  for (const node of rest.toReversed()) if (node.parent) node.parent.size += node.size;
  for (const node of nodes) {
    let start = node.start + 1;
    for (const child of node.children) {
      child.start = start;
      start += child.size;
    }
  }
  return tree;
}

/** Order does not matter in such a region: a value may be used before its definition. */
export function isGraphRegion(region: Region): boolean {
  return region.hasOneBlock && region.op !== undefined && (region.op.has(GraphRegions) || !region.op.def.isRegistered);
}

/** Answers dominance questions. It stays valid until blocks or branches change. */
export class Dominance {
  private readonly trees = new Map<Region, Map<Block, DominatorNode>>();

  /** The block's place in the dominator tree of its region; undefined if it cannot be reached. */
  nodeOf(block: Block): DominatorNode | undefined {
    const region = block.region;
    return region && memo(this.trees, region, () => buildTree(region)).get(block);
  }

  isReachable(block: Block): boolean {
    return block.isEntry || this.nodeOf(block) !== undefined;
  }

  /** Every path to `b`, which may be in a nested region, goes through `a`. */
  blockDominates(a: Block, b: Block): boolean {
    let peer: Block | undefined = b;
    while (peer && peer.region !== a.region) peer = peer.parentOp?.block;
    if (!peer) return false;
    if (peer === a || a.isEntry) return true;
    const [above, below] = [this.nodeOf(a), this.nodeOf(peer)];
    return !below || (above !== undefined && above.start <= below.start && below.start < above.start + above.size);
  }

  /** `a` has run to its end whenever `b` starts. */
  opDominates(a: Operation, b: Operation): boolean {
    const block = a.block;
    if (!block) return false;
    const peer = block.ancestorOf(b);
    if (peer) return a.isBefore(peer) || (block.region !== undefined && isGraphRegion(block.region));
    return b.block !== undefined && this.blockDominates(block, b.block);
  }

  /** `user` may use the value. */
  valueDominates(value: Value, user: Operation): boolean {
    if (value.op) return this.opDominates(value.op, user);
    return (
      value.argumentOf !== undefined && user.block !== undefined && this.blockDominates(value.argumentOf, user.block)
    );
  }
}
