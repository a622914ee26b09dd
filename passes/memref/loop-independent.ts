import { leadingSlice } from '../../dialects/common/slices.ts';
import * as memref from '../../dialects/memref/index.ts';
import { dynamicPart, mergeSizes, type Operation, type Rewriter, staticPart, type Value } from '../../ir/index.ts';
import { buildBound, subjectOf, symbolicBound } from '../analysis/value-bounds/index.ts';
import { checkCanRelayout, relayout } from './relayout.ts';

/**
 * for { alloca(%size) }  =>  for { subview (alloca(%bound)) [%size] }, with a bound that is the same in every iteration,
 * so that the allocation can be hoisted. Gives the op that now makes the buffer.
 */
export function makeLoopIndependent(rw: Rewriter, alloca: memref.AllocaOp, loop: Operation): Operation | string {
  const { memref: buffer, dynamicSizes, alignment } = alloca;
  const varies = (value: Value): boolean => loop.encloses(value);
  if (!dynamicSizes.some(varies)) return alloca;
  const bounds = dynamicSizes.map((size) => symbolicBound(size, 'upper', (quantity) => !varies(subjectOf(quantity))));
  if (!bounds.every((bound) => bound !== undefined)) return 'a size has no upper bound that holds for all iterations';
  const problem = buffer.type.layout ? 'the buffer has a layout' : checkCanRelayout(buffer);
  if (problem) return problem;

  rw.focus(alloca);
  const limits = mergeSizes(
    buffer.type.shape,
    bounds.map((bound) => buildBound(rw, bound)),
  ).map((limit) =>
    // A negative bound comes from a loop that never runs.
    typeof limit === 'number' ? Math.max(limit, 1) : limit,
  );
  const type = buffer.type.withShape(staticPart(limits));
  const whole = rw.emit(memref.Alloca, { memref: type, dynamicSizes: dynamicPart(limits), alignment });
  const view = rw.create(memref.SubView, {
    source: whole,
    ...leadingSlice(mergeSizes(buffer.type.shape, dynamicSizes)),
  });
  relayout(rw, buffer, view.result);
  rw.erase(alloca);
  return view;
}
