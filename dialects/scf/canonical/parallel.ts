import { before, canonical, index, takeRegion } from '../../../ir/index.ts';
import { withoutDims } from '../../common/slices.ts';
import { eraseCounters, unitDimsOf } from '../iteration-space.ts';
import { inlineParallelBody, Parallel } from '../parallel.ts';

/** parallel (i, j) in (1, n)  =>  parallel (j) in (n).  With no dimension left, the body;  with an empty one, the inits. */
canonical('drop-trivial-parallel-dims', Parallel, {
  match(op) {
    const dims = unitDimsOf(op);
    return dims.length > 0 ? { dims } : 'every dimension may have several iterations';
  },
  rewrite({ dims }, rw, op) {
    if (dims === 'empty') return op.initVals;
    if (dims.length === op.step.length) return inlineParallelBody(rw, op, before(op), op.lowerBound, op.initVals);
    eraseCounters(rw, op, dims);
    const [lowerBound, upperBound, step] = [op.lowerBound, op.upperBound, op.step].map((items) =>
      withoutDims(items, dims),
    );
    return rw.recreate(op, { lowerBound, upperBound, step });
  },
});

/** parallel (i) { parallel (j) { a } }  =>  parallel (i, j) { a } */
canonical('merge-nested-parallels', Parallel, {
  match(op) {
    const { first: inner, last } = op.body.entry;
    if (!inner?.is(Parallel) || inner.next !== last) return `it holds more than another 'scf.parallel'`;
    if (op.results.length > 0 || inner.results.length > 0) return 'there are reductions';
    return inner.operands.some((value) => op.encloses(value)) ? 'the inner bounds depend on the outer counters' : inner;
  },
  rewrite(inner, rw, op) {
    for (const counter of op.body.args)
      rw.replaceUses(counter, inner.body.entry.addArgument(index, counter.loc, counter.index));
    return rw.create(Parallel, {
      lowerBound: [...op.lowerBound, ...inner.lowerBound],
      upperBound: [...op.upperBound, ...inner.upperBound],
      step: [...op.step, ...inner.step],
      body: takeRegion(inner.body),
    });
  },
});
