import { type Block, type Operation, type Rewriter, sameElements } from '../../ir/index.ts';
import { Br, type BranchOp } from './branches.ts';
import type { Destination } from './switch.ts';

/** The block's only op, if that is a jump. */
function soleJump(block: Block): BranchOp | undefined {
  return block.first?.is(Br) ? block.first : undefined;
}

/** Skipping blocks in a ring of bare jumps would never end. */
function leadsIntoRing(start: Block): boolean {
  const seen = new Set<Block>();
  for (let block: Block | undefined = start; block; block = soleJump(block)?.dest) {
    if (seen.has(block)) return true;
    seen.add(block);
  }
  return false;
}

/** Where a jump ends up if its block does nothing but jump on. */
export function forwardedPast({ block, values }: Destination): Destination | undefined {
  const jump = soleJump(block);
  if (!jump || block.args.some((arg) => arg.users.some((user) => user !== jump)) || leadsIntoRing(block))
    return undefined;
  return {
    block: jump.dest,
    values: jump.destOperands.map((value) => (value.argumentOf === block ? values[value.index] : value)),
  };
}

export function sameDestination(a: Destination, b: Destination): boolean {
  return a.block === b.block && sameElements(a.values, b.values);
}

/** The rewrite that replaces a terminator with a plain jump. */
export function jumpTo({ block, values }: Destination, rw: Rewriter): Operation {
  return rw.create(Br, { dest: block, destOperands: values });
}
