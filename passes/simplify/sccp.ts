import { ConstantPool, definePass, isDead, type Operation, Rewriter, startOf, type Value } from '../../ir/index.ts';
import { buildConstant, type ConstantFact, constantPropagation, type Solution } from '../analysis/dataflow/index.ts';
import { blocksWithin } from './placement.ts';

/** Replaces the values within `root` that are known to be constants, and erases the ops that this leaves dead. */
export function replaceConstants(rewriter: Rewriter, root: Operation, constants: Solution<ConstantFact>): void {
  const pool = new ConstantPool();
  const replace = (value: Value): boolean => {
    const fact = constants.factOf(value);
    if (!fact || fact === 'varies' || !value.block) return false;
    if (value.isUnused) return true;
    rewriter.loc = value.loc;
    const constant = rewriter.at(startOf(value.block), () => buildConstant(rewriter, fact, value.type));
    if (!constant?.op) return false;
    rewriter.replaceUses(value, constant);
    pool.add(constant.op, rewriter);
    return true;
  };
  for (const block of blocksWithin(root)) {
    if (block.parentOp?.isErased) continue;
    for (const op of block.ops.filter((candidate) => candidate.results.length > 0)) {
      if (constants.factOf(op.results[0]) && op.results.map(replace).every(Boolean) && isDead(op)) rewriter.erase(op);
    }
    for (const arg of block.args) replace(arg);
  }
  root.walk((op) => op.def.spec.constant && op.isUnused && rewriter.erase(op));
}

export const sccp = definePass('sccp', {
  summary: 'Propagates constants through branches, loops and calls, ignoring the paths that cannot be taken.',
  run: (root, _, context) => replaceConstants(new Rewriter(), root, context.analysis(constantPropagation, root)),
});
