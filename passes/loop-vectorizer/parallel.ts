/** Gives the vectorizer an scf.for to work on where a program has a parallel loop. */
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { anyOp, definePass, Mapping, option, Rewriter } from '../../ir/index.ts';
import { parallelToFor } from '../scf/index.ts';
import { stepsOf } from './steps.ts';

/** Enough iterations of a plain body to be worth handing to a thread. */
const CHUNK = 4096;

/** `parallel (i, j)`  =>  `parallel (i) { for j }`, and `parallel (i)`  =>  `parallel (chunk) { for i in chunk }` */
function peelInnermost(rw: Rewriter, loop: scf.ParallelOp): void {
  const bounds = loop.step.map((step, dim) => ({ lower: loop.lowerBound[dim], upper: loop.upperBound[dim], step }));
  const inner = bounds[bounds.length - 1];
  const { args, bodyOps } = loop.body.entry;
  const chunk = bounds.length === 1 && rw.focus(loop).fold(arith.MulI, { lhs: inner.step, rhs: rw.index(CHUNK) });
  scf.parallelLoop(rw.focus(loop), chunk ? [{ ...inner, step: chunk }] : bounds.slice(0, -1), (outer) => {
    const [lower] = outer;
    const upper =
      chunk && rw.emit(arith.MinSI, { lhs: rw.emit(arith.AddI, { lhs: lower, rhs: chunk }), rhs: inner.upper });
    scf.forLoop(rw, upper ? { ...inner, lower, upper } : inner, (counter) => {
      const mapping = new Mapping(args, chunk ? [counter] : [...outer, counter]);
      for (const op of bodyOps) rw.clone(op, mapping);
    });
  });
  rw.erase(loop);
}

export const sequenceInnerLoops = definePass('scf-sequence-inner-loops', {
  summary: 'Makes an scf.for of the innermost dimension of each scf.parallel whose ops have vector forms.',
  options: { threads: option.integer('With more than one, an outermost loop stays parallel', 1) },
  creates: ['scf.for', 'arith'],
  run(root, { threads }) {
    const rw = new Rewriter();
    for (const loop of root.findAll(scf.Parallel)) {
      if (typeof stepsOf(loop.body.entry) === 'string') continue;
      if (threads === 1 || loop.enclosing(anyOp(scf.Parallel, scf.Forall))) parallelToFor(rw, loop);
      else if (loop.results.length === 0) peelInnermost(rw, loop);
    }
  },
});
