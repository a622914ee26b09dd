import * as affine from '../../../dialects/affine/index.ts';
import { definePass, fail, option, Rewriter } from '../../../ir/index.ts';
import { Callers } from '../../analysis/memory/index.ts';
import { explainOption, explainRefusal } from '../nests.ts';
import { planVectors, type VectorPlan } from './plan.ts';
import { widenNest } from './widen.ts';

/** Every list of `length` loops that starts at `root`, each within the one before. Inner choices come first. */
function chainsFrom(root: affine.ForOp, length: number): affine.ForOp[][] {
  if (length === 1) return [[root]];
  const inner = root.findAll(affine.For).filter((loop) => loop !== root);
  return inner.flatMap((loop) => chainsFrom(loop, length - 1)).map((chain) => [root, ...chain]);
}

/** Each loop walks along the wanted dimension of every buffer, counted from the last. */
function walksAsWanted({ walks }: VectorPlan, wanted: readonly number[]): boolean {
  return [...walks].every(([access, dims]) => {
    const rank = access.is(affine.AnyAccess) ? access.memref.type.rank : 0;
    return wanted.every((fromEnd, i) => dims[i] === undefined || dims[i] === rank - 1 - fromEnd);
  });
}

definePass('affine-super-vectorize', {
  summary: 'Turns parallel affine loops into the dimensions of vectors of a given shape.',
  options: {
    virtualVectorSize: option.integers('The shape of the vectors; each size takes one loop.'),
    testFastestVarying: option.integers(
      'For each loop, the dimension of the buffers that it must walk along, counted from the last.',
    ),
    vectorizeReductions: option.boolean(
      'With one size, takes loops with reductions too, which reorders floating-point sums.',
    ),
    ...explainOption,
  },
  creates: ['vector', 'arith', 'ub.poison'],
  run(root, options) {
    const { virtualVectorSize: shape, testFastestVarying: wanted, vectorizeReductions } = options;
    if (shape.some((size) => size <= 0)) fail(root, `each size in 'virtual-vector-size' must be positive`);
    if (wanted.length > 0 && wanted.length !== shape.length)
      fail(root, `'test-fastest-varying' needs one dimension for each size in 'virtual-vector-size'`);
    if (shape.length === 0) return;
    const callers = new Callers(root);
    const widened: affine.ForOp[] = [];
    for (const loop of root.findAll(affine.For)) {
      if (widened.some((inner) => loop.contains(inner))) continue;
      const outcomes = chainsFrom(loop, shape.length).map((chain) => {
        const plan = planVectors(chain, shape, vectorizeReductions, callers);
        return typeof plan === 'string' || walksAsWanted(plan, wanted) ? plan : 'it walks along another dimension';
      });
      const plan = outcomes.find((outcome) => typeof outcome !== 'string');
      if (plan) widened.push(widenNest(new Rewriter(), plan));
      else explainRefusal(loop, outcomes[0], 'vectorized', options);
    }
  },
});
