import * as affine from '../../dialects/affine/index.ts';
import { leadingSlice } from '../../dialects/common/slices.ts';
import * as memref from '../../dialects/memref/index.ts';
import { Dominance, dimExpr, Loop, mergeSizes, type Operation, type Rewriter, startOf } from '../../ir/index.ts';
import { checkCanRelayout, relayout } from './relayout.ts';

/** The loop in which each iteration fills the buffer anew, by a copy that comes before all other uses. */
function findOverwritingLoop(
  alloc: memref.AllocOp,
  users: readonly Operation[],
  skipAnalysis: boolean,
): Operation | undefined {
  const dominance = new Dominance();
  const overwritesFirst = (user: Operation): boolean =>
    user.is(memref.Copy) &&
    user.target === alloc.memref &&
    users.every((other) => other === user || dominance.opDominates(user, other));
  return users
    .filter((user) => skipAnalysis || overwritesFirst(user))
    .map((user) => user.enclosing(Loop))
    .find((loop) => loop && !loop.contains(alloc) && users.every((user) => user !== loop && loop.contains(user)));
}

/**
 * Gives a loop `factor` copies of a scratch buffer, which its iterations use in turn, so that neighbouring ones can overlap.
 * With `skipAnalysis`, the caller vouches that no iteration reads what another wrote.
 */
export function multiBuffer(
  rw: Rewriter,
  alloc: memref.AllocOp,
  factor: number,
  skipAnalysis = false,
): memref.AllocOp | string {
  const { memref: buffer, dynamicSizes } = alloc;
  const deallocs = buffer.users.filter((user) => user.is(memref.Dealloc));
  const users = buffer.users.filter((user) => !user.is(memref.Dealloc));
  const loop = Loop.of(findOverwritingLoop(alloc, users, skipAnalysis));
  if (!loop) return 'no loop holds all uses of the buffer and starts by overwriting it';
  const [induction] = loop.inductions;
  if (loop.inductions.length !== 1 || induction.lower === undefined)
    return 'the loop needs one counter with a plain lower bound';
  const problem = buffer.type.layout ? 'the buffer has a layout' : checkCanRelayout(buffer);
  if (problem) return problem;

  const copies = rw.focus(alloc).recreate(alloc, { memref: buffer.type.withShape([factor, ...buffer.type.shape]) });
  for (const dealloc of deallocs) rw.setOperand(dealloc.uses[0], copies.memref);
  const inputs = [induction.variable, induction.lower, induction.step];
  const view = rw.at(startOf(loop.bodies[0].entry), () => {
    const turn = affine.applyComposed(rw, dimExpr(0).sub(dimExpr(1)).floorDiv(dimExpr(2)).mod(factor), inputs);
    const slice = leadingSlice([1, ...mergeSizes(buffer.type.shape, dynamicSizes)]);
    return memref.subView(rw, copies.memref, { ...slice, offsets: slice.offsets.with(0, turn) }, [0]);
  });
  relayout(rw, buffer, view);
  rw.erase(alloc);
  return copies;
}
