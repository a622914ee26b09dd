import { IsolatedFromAbove } from '../define/traits.ts';
import type { Block, Region } from '../graph/block.ts';
import { reversePostOrder } from '../graph/dominance.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import { Branch } from '../interfaces/control-flow.ts';
import { isDead, isRemovableIfUnused } from '../interfaces/effects.ts';
import { memo } from '../support/interned.ts';
import type { Rewriter } from './rewriter.ts';

/** `region` and the regions within it, outer before inner. Those of isolated ops are scopes of their own, and left out. */
export function regionsWithin(region: Region, found: Region[] = []): Region[] {
  found.push(region);
  for (let block = region.first; block; block = block.next) {
    for (let op = block.first; op; op = op.next) {
      for (let i = 0; i < op.regions.length && !op.has(IsolatedFromAbove); i++) regionsWithin(op.regions[i], found);
    }
  }
  return found;
}

/** `region` or one within it has several blocks. */
function hasSeveralBlocks(region: Region): boolean {
  if (region.first !== region.last) return true;
  for (let op = region.first?.first; op; op = op.next) {
    if (op.regions.length > 0 && !op.has(IsolatedFromAbove) && op.regions.some(hasSeveralBlocks)) return true;
  }
  return false;
}

/** The blocks within `scope` that no branch leads to from the entry of their region, outer before inner. */
export function unreachableBlocks(scope: Region): Block[] {
  if (!hasSeveralBlocks(scope)) return [];
  return regionsWithin(scope)
    .filter((region) => region.first !== region.last)
    .flatMap((region) => {
      const reachable = new Set(reversePostOrder(region));
      return region.blocks.filter((block) => !reachable.has(block));
    });
}

/** Returns whether there were any. */
export function eraseUnreachableBlocks(scope: Region, rewriter: Rewriter): boolean {
  const blocks = unreachableBlocks(scope);
  for (const block of blocks) if (!block.parentOp?.isErased) rewriter.eraseBlock(block);
  return blocks.length > 0;
}

/** Erases the ops within `scope` whose results are unused and that do nothing else, and then those that only they used. */
export function eraseDeadOps(scope: Region, rewriter: Rewriter): boolean {
  let changed = false;
  for (let block = scope.last; block; block = block.previous) {
    for (let op = block.last, previous = op?.previous; op; op = previous, previous = op?.previous) {
      if (isDead(op)) {
        rewriter.erase(op);
        changed = true;
      } else for (const region of op.regions) changed = eraseDeadOps(region, rewriter) || changed;
    }
  }
  return changed;
}

/** Like `eraseDeadOps`, but also finds values that only keep each other alive through block arguments. */
export function eraseDeadValues(scope: Region, rewriter: Rewriter): boolean {
  if (!hasSeveralBlocks(scope)) return false;
  const regions = regionsWithin(scope);
  const { liveOps, liveArgs } = findLive(scope);
  const isDeadArg = (arg: Value): boolean => !liveArgs.has(arg);
  let changed = false;
  for (const block of regions.flatMap((region) => region.blocks)) {
    if (block.parentOp?.isErased) continue;
    for (const op of block.ops.reverse().filter((candidate) => !liveOps.has(candidate))) {
      rewriter.erase(op);
      changed = true;
    }
    if (block.args.length > 0 && hasRemovableArgs(block) && block.args.some(isDeadArg)) {
      eraseBlockArguments(block, isDeadArg, rewriter);
      changed = true;
    }
  }
  return changed;
}

function hasRemovableArgs(block: Block): boolean {
  return !block.isEntry && block.branches.every((branch) => branch.is(Branch));
}

/** Erases arguments along with what each branch passes for them. */
export function eraseBlockArguments(block: Block, shouldErase: (arg: Value) => boolean, rewriter: Rewriter): void {
  const erased = block.args.map(shouldErase);
  for (const op of block.branches) {
    for (const [i, successor] of op.successors.entries()) {
      const branch = successor === block ? Branch.of(op) : undefined;
      const kept = branch?.forwarded(i).flatMap((use, position) => (erased[position] ? [] : use.value));
      if (kept) rewriter.modify(op, () => branch?.setForwarded(i, kept));
    }
  }
  block.eraseArguments((arg) => erased[arg.index]);
}

function findLive(scope: Region): { liveOps: Set<Operation>; liveArgs: Set<Value> } {
  const [liveOps, liveArgs] = [new Set<Operation>(), new Set<Value>()];
  const pending: Value[] = [];
  // Each branch to a block asks, and the answer takes a look at all of them.
  const removable = new Map<Block, boolean>();
  const takesRemovable = (block: Block): boolean => memo(removable, block, () => hasRemovableArgs(block));
  const markOp = (op: Operation): void => {
    if (liveOps.has(op)) return;
    liveOps.add(op);
    const branch = op.successors.length > 0 ? Branch.of(op) : undefined;
    const passedOn = new Set(
      branch && op.successors.flatMap((block, i) => (takesRemovable(block) ? branch.forwarded(i) : [])),
    );
    for (const use of op.uses) if (!passedOn.has(use)) pending.push(use.value);
  };
  scope.walk((op) => {
    if (!isRemovableIfUnused(op)) markOp(op);
  });
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (value.op) markOp(value.op);
    else if (!liveArgs.has(value)) {
      liveArgs.add(value);
      for (const incoming of incomingValues(value)) pending.push(incoming);
    }
  }
  return { liveOps, liveArgs };
}

/** What the branches to a block pass for one of its arguments. */
export function incomingValues(arg: Value): Value[] {
  return (arg.argumentOf?.branches ?? []).flatMap((op) =>
    op.successors.flatMap((block, i) =>
      block === arg.argumentOf ? (Branch.of(op)?.forwarded(i)[arg.index].value ?? []) : [],
    ),
  );
}
