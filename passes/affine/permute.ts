import * as affine from '../../dialects/affine/index.ts';
import {
  applyPermutation,
  before,
  definePass,
  fail,
  isIdentityPermutation,
  isPermutation,
  option,
  Rewriter,
  range,
} from '../../ir/index.ts';
import { Callers } from '../analysis/memory/index.ts';
import {
  carriedDependences,
  describeDependence,
  distanceIn,
  firstDependence,
  mayRunBackwards,
} from './analysis/dependences.ts';
import { explainOption, explainRefusal, outermostLoops, perfectNest } from './nests.ts';

/** Why a perfect nest cannot run with its loops in the order of `permuted`. */
function whyNotPermutable(
  nest: readonly affine.ForOp[],
  permuted: readonly affine.ForOp[],
  callers: Callers,
): string | undefined {
  if (nest.some((loop) => loop.inits.length > 0)) return 'a loop carries values';
  const needsInner = (loop: affine.ForOp, i: number): boolean =>
    permuted.slice(i + 1).some((inner) => loop.operands.includes(affine.variableOf(inner)));
  if (permuted.some(needsInner)) return 'the bounds of a loop need one that would be inside it';
  const broken = firstDependence(nest, callers, (dependence) =>
    permuted.some((loop, i) => mayRunBackwards(dependence, loop, permuted.slice(0, i))),
  );
  return broken && describeDependence(broken);
}

/** Reorders a perfect nest, so that `order[0]` is the position that the new outermost loop had. Gives the new nest. */
export function permuteLoops(
  rewriter: Rewriter,
  nest: readonly affine.ForOp[],
  order: readonly number[],
  callers = new Callers(nest[0]),
): readonly affine.ForOp[] | string {
  if (order.length !== nest.length || !isPermutation(order)) return `(${order}) is no order of ${nest.length} loops`;
  if (isIdentityPermutation(order)) return nest;
  const permuted = applyPermutation(nest, order);
  const reason = whyNotPermutable(nest, permuted, callers);
  if (reason) return reason;
  const innermost = (loops: readonly affine.ForOp[]): affine.ForOp => loops[loops.length - 1];
  const payload = affine.bodyOf(innermost(nest)).bodyOps;
  for (const loop of nest.slice(1)) rewriter.move(loop, before(nest[0]));
  for (const op of payload) rewriter.move(op, before(affine.bodyOf(innermost(permuted)).terminator));
  for (const [i, loop] of permuted.slice(1).entries())
    rewriter.move(loop, before(affine.bodyOf(permuted[i]).terminator));
  return permuted;
}

/** Moves the loops of a perfect nest that carry no dependence outwards, where that is legal. Gives the outermost loop. */
export function sinkSequentialLoops(rewriter: Rewriter, root: affine.ForOp, callers: Callers): affine.ForOp {
  const nest = perfectNest(root);
  if (nest.length < 2) return root;
  const dependences = [...carriedDependences(nest, callers)];
  const isSequential = nest.map((loop) =>
    dependences.some((dependence) => !dependence.from.system.proves(distanceIn(dependence, loop), '==', 0)),
  );
  const order = range(nest.length).sort((a, b) => Number(isSequential[a]) - Number(isSequential[b]));
  const permuted = permuteLoops(rewriter, nest, order, callers);
  return typeof permuted === 'string' ? root : permuted[0];
}

export const permute = definePass('affine-loop-permute', {
  summary: 'Reorders the loops of each perfect nest of affine loops, where no dependence forbids it.',
  options: {
    order: option.integers('For each new position from the outside in, the old position of the loop that goes there.'),
    ...explainOption,
  },
  run(root, options) {
    const { order } = options;
    if (!isPermutation(order)) fail(root, `'order' must have each number from 0 to ${order.length - 1} once`);
    const callers = new Callers(root);
    for (const loop of outermostLoops(root)) {
      const nest = perfectNest(loop).slice(0, order.length);
      explainRefusal(loop, permuteLoops(new Rewriter(), nest, order, callers), 'permuted', options);
    }
  },
});
