/** The aggressive part of region simplification. */
import {
  type Block,
  Branch,
  eraseBlockArguments,
  idsOf,
  incomingValues,
  memo,
  type Operation,
  type Region,
  type Rewriter,
  regionsWithin,
  sameElements,
  typesOf,
  type Value,
} from '../../ir/index.ts';

/** Makes each branch to `block` pass more values, after those that it does. */
export function passAlso(rewriter: Rewriter, block: Block, valuesFor: (branch: Operation) => readonly Value[]): void {
  for (const op of block.branches) {
    const more = valuesFor(op);
    for (const [i, successor] of op.successors.entries()) {
      const branch = successor === block ? Branch.of(op) : undefined;
      if (!branch) continue;
      rewriter.modify(op, () => branch.setForwarded(i, [...branch.forwarded(i).map((use) => use.value), ...more]));
    }
  }
}

const hasKnownBranches = (block: Block): boolean =>
  !block.isEntry && block.hasPredecessors && block.branches.every((op) => op.is(Branch));

const valuesDefinedIn = (block: Block): Value[] => [...block.args, ...block.ops.flatMap((op) => op.results)];

function isMergeable(block: Block): boolean {
  return (
    hasKnownBranches(block) &&
    block.ops.every((op) => op.regions.every((region) => region.isEmpty)) &&
    valuesDefinedIn(block).every((value) => value.users.every((user) => user.block === block))
  );
}

/** Equal for blocks that differ only in the values that they take from outside. */
function shapeOf(block: Block, idOf: (successor: Block) => number): string {
  const positions = new Map(valuesDefinedIn(block).map((value, position) => [value, position]));
  const ops = block.ops.map((op) => [
    [op.def.id, op.attrs.id, ...op.props.map((prop) => prop?.id)],
    op.operands.map((operand) => positions.get(operand) ?? `type ${operand.type.id}`),
    idsOf(typesOf(op.results)),
    op.successors.map(idOf),
  ]);
  return JSON.stringify([idsOf(typesOf(block.args)), ops]);
}

/** The first block stands in for all, with a new argument wherever their operands differ. */
function merge(rewriter: Rewriter, blocks: readonly Block[]): void {
  const [leader, ...others] = blocks;
  const uses = blocks.map((block) => block.ops.flatMap((op) => op.uses));
  const added: { values: Value[]; arg: Value }[] = [];
  for (const [i, use] of uses[0].entries()) {
    const values = uses.map((list) => list[i].value);
    if (use.value.block === leader || values.every((value) => value === use.value)) continue;
    const known = added.find((other) => sameElements(other.values, values));
    const arg = known?.arg ?? leader.addArgument(use.value.type, use.value.loc);
    if (!known) added.push({ values, arg });
    rewriter.setOperand(use, arg);
  }
  for (const [i, block] of blocks.entries()) passAlso(rewriter, block, () => added.map(({ values }) => values[i]));
  for (const block of others) {
    for (const op of block.branches)
      rewriter.modify(op, () => op.setSuccessors(op.successors.map((target) => (target === block ? leader : target))));
    rewriter.eraseBlock(block);
  }
}

function mergeOnce(region: Region, rewriter: Rewriter): boolean {
  const ids = new Map<Block, number>();
  const alike = new Map<string, Block[]>();
  for (const block of region.blocks.filter(isMergeable)) {
    const shape = shapeOf(block, (successor) => memo(ids, successor, () => ids.size));
    memo(alike, shape, (): Block[] => []).push(block);
  }
  const groups = [...alike.values()].filter((blocks) => blocks.length > 1);
  // A merge changes the branches into its blocks, so a group that holds one of those is looked at again next time.
  const changed = new Set<Block>();
  for (const blocks of groups) {
    if (blocks.some((block) => changed.has(block))) continue;
    for (const block of blocks) for (const predecessor of block.predecessors) changed.add(predecessor);
    merge(rewriter, blocks);
  }
  return groups.length > 0;
}

/** ^a: f(x); br ^c   ^b: f(y); br ^c   =>   ^a(v): f(v); br ^c. Returns whether any blocks were merged. */
export function mergeIdenticalBlocks(scope: Region, rewriter: Rewriter): boolean {
  let changed = false;
  for (const region of regionsWithin(scope))
    while (region.first !== region.last && mergeOnce(region, rewriter)) changed = true;
  return changed;
}

/** Erases the block arguments for which every branch passes the same value. Returns whether there were any. */
export function dropRedundantArguments(scope: Region, rewriter: Rewriter): boolean {
  let changed = false;
  for (const block of regionsWithin(scope).flatMap((region) => region.blocks.filter(hasKnownBranches))) {
    for (const arg of block.args) {
      const [sole, ...others] = new Set(incomingValues(arg).filter((value) => value !== arg));
      if (!sole || others.length > 0 || sole.block === block) continue;
      rewriter.replaceUses(arg, sole);
      eraseBlockArguments(block, (other) => other === arg, rewriter);
      changed = true;
    }
  }
  return changed;
}
