/** Rewrites of the range that a loop runs over. */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import { anyOp, definePass, index, Mapping, type Operation, Rewriter, type Value } from '../../ir/index.ts';
import { provably } from '../analysis/value-bounds/index.ts';

/** The least constant among the options of the `affine.min` that makes a bound. */
function constantCap(bound: Value): number | undefined {
  const constants = bound.producer(affine.Min)?.map.results.flatMap((expr) => expr.asConstant() ?? []) ?? [];
  return constants.length > 0 ? Math.min(...constants) : undefined;
}

/** `for .. to min(64, n)`  =>  `if min(64, n) == 64 { for .. to 64 } else { for .. to min(64, n) }` */
export function specializeLoop(rw: Rewriter, loop: scf.ForOp | scf.ParallelOp): scf.IfOp | string {
  const bounds = [loop.upperBound].flat();
  const caps = bounds.flatMap((bound) => constantCap(bound) ?? []);
  if (caps.length < bounds.length) return 'an upper bound is no affine.min with a constant';
  rw.focus(loop);
  const fixed = new Mapping();
  const tests: Value[] = bounds.map((lhs, i) => {
    fixed.set(lhs, rw.index(caps[i]));
    return rw.emit(arith.CmpI, { predicate: 'eq', lhs, rhs: fixed.get(lhs) });
  });
  const choice = scf.ifThenElse(
    rw,
    tests.reduce((lhs, rhs) => rw.emit(arith.AndI, { lhs, rhs })),
    () => rw.clone(loop, fixed).results,
    () => rw.clone(loop).results,
  );
  rw.replace(loop, choice);
  return choice;
}

/** `for i = a to b step s { use(i * k) }`  =>  `for i = a * k to b * k step s * k { use(i) }`, and likewise for a sum. */
export function foldIntoRange(rw: Rewriter, loop: scf.ForOp): string | undefined {
  const counter = scf.inductionVar(loop);
  const [user] = counter.users;
  if (!counter.hasOneUse || !user.is(anyOp(arith.AddI, arith.MulI))) return 'the counter has other uses';
  if (counter.type !== index || loop.unsignedCmp) return 'the new bounds may wrap around';
  const amount = user.lhs === counter ? user.rhs : user.lhs;
  if (loop.encloses(amount)) return 'the other operand is computed in the loop';
  const scales = user.def === arith.MulI;
  if (scales && !provably(amount, '>', 0)) return 'the factor may not be positive';
  rw.focus(loop);
  const moved = (value: Value): Value => rw.clone<Operation>(user, new Mapping([counter], [value])).results[0];
  const [lowerBound, upperBound] = [loop.lowerBound, loop.upperBound].map(moved);
  rw.update(loop, { lowerBound, upperBound, step: scales ? moved(loop.step) : loop.step });
  rw.replace(user, counter);
  return undefined;
}

export const specializeFors = definePass('scf-for-loop-specialization', {
  summary: 'Gives each scf.for that ends at an affine.min a copy for when the bound is its constant.',
  run(root) {
    for (const loop of root.findAll(scf.For)) specializeLoop(new Rewriter(), loop);
  },
});

export const specializeParallels = definePass('scf-parallel-loop-specialization', {
  summary: 'Gives each scf.parallel that ends at affine.min ops a copy for when the bounds are their constants.',
  run(root) {
    for (const loop of root.findAll(scf.Parallel)) specializeLoop(new Rewriter(), loop);
  },
});

export const foldRanges = definePass('scf-for-loop-range-folding', {
  summary: 'Moves sums and positive multiples of a loop counter into the bounds and the step.',
  run(root) {
    const rw = new Rewriter();
    for (const loop of root.findAll(scf.For)) {
      let refusal: string | undefined;
      while (!refusal) refusal = foldIntoRange(rw, loop);
    }
  },
});
