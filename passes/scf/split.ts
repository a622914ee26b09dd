import * as scf from '../../dialects/scf/index.ts';
import { after, before, Loop, type Rewriter, type Value } from '../../ir/index.ts';

/** Ends `loop` at `bound`, and gives a copy after it that goes on from there with its results. */
export function splitAt(rw: Rewriter, loop: scf.ForOp, bound: Value): scf.ForOp {
  const rest = rw.at(after(loop), () => rw.clone(loop));
  for (const result of loop.results) rw.replaceUses(result, rest.results[result.index]);
  rw.update(rest, { lowerBound: bound, initArgs: loop.results });
  rw.update(loop, { upperBound: bound });
  return rest;
}

/** Replaces a loop that runs exactly once with its body. Says whether it did. */
export function promoteIfOneIteration(rw: Rewriter, loop: scf.ForOp | scf.ForallOp): boolean {
  if (Loop.of(loop)?.tripCount !== 1n) return false;
  const point = before(loop);
  rw.focus(loop);
  if (loop.is(scf.For)) rw.replace(loop, rw.inlineBody(loop.body.entry, point, [loop.lowerBound, ...loop.initArgs]));
  else
    rw.replace(
      loop,
      scf.inlineForallBody(
        rw,
        loop,
        point,
        loop.lowerBound.map((bound) => rw.index(bound)),
        loop.outputs,
      ),
    );
  return true;
}
