import {
  before,
  definePass,
  effectsOf,
  isEffectFree,
  isSpeculatable,
  Loop,
  type Operation,
  RegionFlow,
  Rewriter,
  Terminator,
  type Value,
} from '../../ir/index.ts';
import { isEntered } from './loop-entry.ts';

/** What follows the op may never run: it may be an assertion, or a call that ends the program. */
const mayStop = (op: Operation): boolean => effectsOf(op)?.some(({ on }) => on === undefined) ?? true;

/** The first iteration gets to this op of the body, whatever the ops before it do. */
export function isReached(op: Operation): boolean {
  for (let earlier = op.previous; earlier; earlier = earlier.previous) if (mayStop(earlier)) return false;
  return op.block?.isEntry === true;
}

/**
 * The ops without effects that give the same in every iteration, each after those that it uses. One that can fault, such
 * as a division, counts only if `runs` says that the loop has an iteration, and that iteration gets to it.
 */
export function invariantOps(loop: Operation, runs: () => boolean): Set<Operation> {
  const found = new Set<Operation>();
  const isInvariant = (value: Value): boolean =>
    !loop.encloses(value) || (value.op !== undefined && found.has(value.op));
  const usesInvariants = (op: Operation): boolean =>
    op.walkTopDown((nested) =>
      nested.operands.every((value) => isInvariant(value) || op.encloses(value)) ? undefined : 'stop',
    );
  const isSafe = (op: Operation): boolean => isSpeculatable(op) || (!RegionFlow.of(op) && isReached(op) && runs());
  for (const body of Loop.of(loop)?.bodies ?? []) {
    const pending = body.blocks.flatMap((block) => block.ops);
    for (const op of pending) {
      if (op.parentRegion !== body || found.has(op) || op.has(Terminator)) continue;
      if (!isEffectFree(op) || !usesInvariants(op) || !isSafe(op)) continue;
      found.add(op);
      // A user in an earlier block has been passed over, and may be free to move now.
      if (!body.hasOneBlock) pending.push(...op.results.flatMap((result) => result.users));
    }
  }
  return found;
}

/** for { x = a + b; use x }  =>  x = a + b; for { use x } */
export function hoistInvariants(rewriter: Rewriter, loop: Operation): void {
  for (const op of invariantOps(loop, () => isEntered(loop))) rewriter.move(op, before(loop));
}

export const licm = definePass('loop-invariant-code-motion', {
  summary: 'Moves ops without effects out of the loops that they do not depend on.',
  run(root) {
    const rewriter = new Rewriter();
    for (const loop of root.findAll(Loop)) hoistInvariants(rewriter, loop);
  },
});
