import { GraphRegions } from '../define/traits.ts';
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

/** A block in the dominator tree. */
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

/** The nearest node that dominates both. */
function meet(first: DominatorNode, second: DominatorNode): DominatorNode {
  let a = first;
  let b = second;
  while (a !== b) {
    if (a.rank > b.rank) a = a.parent ?? b;
    else b = b.parent ?? a;
  }
  return a;
}

/** The iterative algorithm of Cooper, Harvey and Kennedy. Unreachable blocks have no node. */
function buildTree(region: Region): Map<Block, DominatorNode> {
  const tree = new Map<Block, DominatorNode>();
  const nodes: DominatorNode[] = [];
  const predecessors: DominatorNode[][] = [];
  for (const block of reversePostOrder(region)) {
    const node = { block, parent: undefined, children: [], rank: nodes.length, start: 0, size: 1 };
    tree.set(block, node);
    nodes.push(node);
    predecessors.push([]);
  }
  // Latest first, so that each meeting point is close to the one before.
  for (let rank = nodes.length - 1; rank >= 0; rank--) {
    for (const successor of nodes[rank].block.successors)
      predecessors[tree.get(successor)?.rank ?? 0].push(nodes[rank]);
  }
  for (let changed = true; changed; ) {
    changed = false;
    for (let rank = 1; rank < nodes.length; rank++) {
      let parent: DominatorNode | undefined;
      for (const other of predecessors[rank])
        if (other.rank === 0 || other.parent) parent = parent ? meet(parent, other) : other;
      changed ||= parent !== nodes[rank].parent;
      nodes[rank].parent = parent;
    }
  }
  for (const node of nodes) node.parent?.children.push(node);
  for (const { parent, size } of nodes.toReversed()) if (parent) parent.size += size;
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
    if (!region) return undefined;
    if (!this.trees.has(region)) this.trees.set(region, buildTree(region));
    return this.trees.get(region)?.get(block);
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
    const above = this.nodeOf(a);
    const below = this.nodeOf(peer);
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
