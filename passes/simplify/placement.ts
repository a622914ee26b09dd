/** Questions about where code may stand, for the passes that move it. */
import * as affine from '../../dialects/affine/index.ts';
import { type Block, index, matcher, type Operation, type Value } from '../../ir/index.ts';

/** The blocks of all ops within `root`, outer before inner. */
export function blocksWithin(root: Operation): Block[] {
  const blocks: Block[] = [];
  root.walkTopDown((op) => {
    for (const region of op.regions) for (let block = region.first; block; block = block.next) blocks.push(block);
  });
  return blocks;
}

/** Branches can lead from the block back to it. */
export function isOnCycle(block: Block): boolean {
  const reached = new Set(block.successors);
  for (const { successors } of reached) for (const next of successors) reached.add(next);
  return reached.has(block);
}

const AffineOp = matcher<Operation>((def) => def.dialect?.name === 'affine');

/** The values that make the operands of affine ops valid dims and symbols, by where they stand or how they are made. */
export function affineInputsWithin(root: Operation): Set<Value> {
  const inputs = new Set(root.findAll(AffineOp).flatMap((op) => op.operands.filter(({ type }) => type === index)));
  for (const value of inputs)
    if (value.op && !affine.isTopLevel(value)) for (const operand of value.op.operands) inputs.add(operand);
  return inputs;
}
