import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import { definePass, type Operation, option, Rewriter, takeRegion, typesOf } from '../../ir/index.ts';
import { Callers } from '../analysis/memory/index.ts';
import { loopReductions } from '../analysis/reductions/index.ts';
import { rangeOf } from './analysis/point.ts';
import { whySequential } from './analysis/sequential.ts';
import { explainOption, explainRefusal } from './nests.ts';

/** Turns a loop whose iterations are independent into an `affine.parallel`. */
export function parallelizeLoop(
  rewriter: Rewriter,
  loop: affine.ForOp,
  withReductions: boolean,
  callers = new Callers(loop),
): affine.ParallelOp | string {
  const reason = whySequential(loop, callers, withReductions);
  if (reason) return reason;
  const reductions = (loopReductions(affine.bodyOf(loop)) ?? []).flatMap(({ arithKind, step }) =>
    step ? { kind: arithKind, ...step } : [],
  );
  const odd = reductions.find(({ kind, term }) => !affine.canReduce(kind, term.type));
  if (odd) return `'affine.parallel' cannot reduce ${odd.term.type} by "${odd.kind}"`;
  const body = affine.bodyOf(loop);
  rewriter.modify(body.terminator, () => body.terminator.setOperands(reductions.map(({ term }) => term)));
  for (const { combine } of reductions) rewriter.erase(combine);
  body.eraseArguments((arg) => arg.index > 0);
  const parallel = rewriter.focus(loop).create(affine.Parallel, {
    ...affine.rangeFields([rangeOf(loop)]),
    reductions: reductions.map(({ kind }) => kind),
    results: typesOf(loop.results),
    region: takeRegion(loop.region),
  });
  rewriter.replace(
    loop,
    reductions.map(({ kind }, i) => arith.combine(rewriter, kind, loop.inits[i], parallel.results[i])),
  );
  return parallel;
}

function parallelDepth(op: Operation): number {
  const outer = op.enclosing(affine.Parallel);
  return outer ? 1 + parallelDepth(outer) : 0;
}

export const parallelize = definePass('affine-parallelize', {
  summary: 'Turns each affine.for that carries no dependence into an affine.parallel.',
  options: {
    maxNested: option.integer('The most parallel loops to put within one another; negative for any number.', -1),
    parallelReductions: option.boolean('Takes loops with reductions too, which reorders floating-point sums.'),
    ...explainOption,
  },
  creates: ['affine.parallel'],
  run(root, options) {
    const { maxNested, parallelReductions } = options;
    const callers = new Callers(root);
    for (const loop of root.findAll(affine.For).reverse()) {
      if (maxNested >= 0 && parallelDepth(loop) >= maxNested) continue;
      explainRefusal(loop, parallelizeLoop(new Rewriter(), loop, parallelReductions, callers), 'parallelized', options);
    }
  },
});
