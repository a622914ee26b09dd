import { before, definePass, isPure, Loop, type Operation, Rewriter, Terminator } from '../../ir/index.ts';

/** Moves the pure ops of a loop's body that use nothing from within the loop to just before it. */
export function hoistInvariants(rewriter: Rewriter, loop: Operation): void {
  const usesLoopValue = (op: Operation): boolean =>
    !op.walkTopDown((nested) =>
      nested.operands.some((value) => loop.encloses(value) && !op.encloses(value)) ? 'stop' : undefined,
    );
  for (const body of Loop.of(loop)?.bodies ?? []) {
    const pending = body.blocks.flatMap((block) => block.ops);
    for (const op of pending) {
      if (op.parentRegion !== body || op.has(Terminator) || !isPure(op) || usesLoopValue(op)) continue;
      rewriter.move(op, before(loop));
      // A user in an earlier block has been passed over, and may be free to move now.
      if (!body.hasOneBlock) pending.push(...op.results.flatMap((result) => result.users));
    }
  }
}

export const licm = definePass('loop-invariant-code-motion', {
  summary: 'Moves pure ops out of the loops that they do not depend on.',
  run(root) {
    const rewriter = new Rewriter();
    for (const loop of root.findAll(Loop)) hoistInvariants(rewriter, loop);
  },
});
