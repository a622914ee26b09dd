import * as affine from '../../dialects/affine/index.ts';
import { anyOp, before, definePass, isEffectFree, isPure, type Operation, Rewriter } from '../../ir/index.ts';
import { Callers, type MemoryUse, memoryUsesOf } from '../analysis/memory/index.ts';
import { isReached } from '../simplify/licm.ts';
import { mayInterfere } from './analysis/dependences.ts';
import { tripCountOf } from './nests.ts';

const Structured = anyOp(affine.For, affine.If, affine.Parallel);

function usesNothingFrom(loop: affine.ForOp, op: Operation): boolean {
  const inputs = [...op.operands, ...op.regions.flatMap((region) => region.captures)];
  return !inputs.some((input) => loop.encloses(input));
}

/** No other op of the loop touches, at any iteration, what this use does in a way where order matters. */
function isAlone(loop: affine.ForOp, use: MemoryUse, uses: readonly MemoryUse[], callers: Callers): boolean {
  return uses.every((other) => other === use || !loop.contains(other.op) || !mayInterfere(loop, use, other, callers));
}

/** Moves the ops that do the same at every iteration to before the loop. Gives how many. */
export function hoistInvariants(rewriter: Rewriter, loop: affine.ForOp, callers = new Callers(loop)): number {
  const uses = memoryUsesOf(loop);
  const isSureToRun = (tripCountOf(loop) ?? 0) > 0;
  const isRepeatable = (op: Operation): boolean => {
    if (op.is(Structured)) return op.regions.every((region) => region.first?.bodyOps.every(isRepeatable) ?? true);
    if (!op.is(affine.AnyAccess)) return isPure(op) || (isEffectFree(op) && op.regions.length === 0);
    return uses.every((use) => use.op !== op || isAlone(loop, use, uses, callers));
  };
  let count = 0;
  for (const op of affine.bodyOf(loop).bodyOps) {
    if (!usesNothingFrom(loop, op) || !(isPure(op) || (isSureToRun && isReached(op) && isRepeatable(op)))) continue;
    rewriter.move(op, before(loop));
    count++;
  }
  return count;
}

definePass('affine-loop-invariant-code-motion', {
  summary: 'Moves ops, loads and stores too, out of the affine loops that they do not depend on.',
  run(root) {
    const callers = new Callers(root);
    for (const loop of root.findAll(affine.For)) hoistInvariants(new Rewriter(), loop, callers);
  },
});
