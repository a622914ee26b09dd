import {
  applyPermutation,
  before,
  canonical,
  dynamicPart,
  type Operation,
  range,
  sameElements,
  startOf,
  toMixed,
  typesOf,
  type Value,
} from '../../../ir/index.ts';
import { withoutDims } from '../../common/slices.ts';
import * as tensor from '../../tensor/index.ts';
import { Forall, type ForallOp, inlineForallBody, insertsBlock, sharedArgs } from '../forall.ts';
import { eraseCounters, inductionVars, rangesOf, unitDimsOf } from '../iteration-space.ts';
import { tripCountOf } from '../trip-count.ts';

function insertsInto(loop: ForallOp, arg: Value): Operation[] {
  return insertsBlock(loop).ops.filter((insert) => insert.is(tensor.ParallelInsertSlice) && insert.dest === arg);
}

/** forall shared_outs(a = cast x) { ... }  =>  cast (forall shared_outs(b = x) { a = cast b ... }) */
canonical('share-refined-tensors', Forall, {
  match(op) {
    const outputs = op.outputs.map((output) => tensor.uncast(output) ?? output);
    return sameElements(outputs, op.outputs) ? 'no shared tensor is cast from a more static type' : outputs;
  },
  rewrite(outputs, rw, op) {
    const loop = rw.recreate(op, { outputs, results: typesOf(outputs) });
    rw.at(startOf(loop.body.entry), () => {
      for (const [i, arg] of sharedArgs(loop).entries()) {
        const { type } = arg;
        const inserts = insertsInto(loop, arg);
        const reads = arg.uses.filter((use) => use.index !== 1 || !inserts.includes(use.op));
        arg.setType(outputs[i].type);
        const loose = tensor.castTo(rw, arg, type);
        for (const use of reads) rw.setOperand(use, loose);
      }
    });
    return loop.results.map((result, i) => tensor.castTo(rw, result, op.results[i].type));
  },
});

/** forall (i) in (%c4)  =>  forall (i) in (4) */
canonical('fold-constant-bounds', Forall, {
  match(op) {
    const [lowerBound, upperBound, step] = [op.lowerBound, op.upperBound, op.step].map((items) => items.map(toMixed));
    const count = dynamicPart([...lowerBound, ...upperBound, ...step]).length;
    return count + op.outputs.length < op.operands.length
      ? { lowerBound, upperBound, step }
      : 'no bound is a constant op';
  },
  rewrite: (bounds, rw, op) => rw.update(op, bounds),
});

/** A shared tensor that nothing is inserted into, or whose result is unused  =>  its init */
canonical('drop-idle-shared-tensors', Forall, {
  match(op) {
    const args = sharedArgs(op);
    const idle = range(args.length).filter((i) => op.results[i].isUnused || insertsInto(op, args[i]).length === 0);
    return idle.length > 0 ? idle : 'every shared tensor is written and then used';
  },
  rewrite(idle, rw, op) {
    const args = applyPermutation(sharedArgs(op), idle);
    for (const [i, arg] of args.entries()) {
      for (const insert of insertsInto(op, arg)) rw.erase(insert);
      rw.replaceUses(arg, op.outputs[idle[i]]);
    }
    op.body.entry.eraseArguments((arg) => args.includes(arg));
    const outputs = withoutDims(op.outputs, idle);
    const { results } = rw.recreate(op, { outputs, results: typesOf(outputs) });
    let next = 0;
    return op.outputs.map((output, i) => (idle.includes(i) ? output : results[next++]));
  },
});

/** forall (i, j) in (1, n)  =>  forall (j) in (n).  With no dimension left, the body;  with an empty one, the inits. */
canonical('drop-trivial-forall-dims', Forall, {
  match(op) {
    if (op.mapping?.items.length) return 'its dimensions are mapped to a device';
    const dims = unitDimsOf(op);
    return dims.length > 0 || op.step.length === 0 ? { dims } : 'every dimension may have several iterations';
  },
  rewrite({ dims }, rw, op) {
    if (dims === 'empty') return op.outputs;
    if (dims.length === op.step.length)
      return inlineForallBody(
        rw,
        op,
        before(op),
        op.lowerBound.map((bound) => rw.index(bound)),
        op.outputs,
      );
    eraseCounters(rw, op, dims);
    const [lowerBound, upperBound, step] = [op.lowerBound, op.upperBound, op.step].map((items) =>
      withoutDims(items, dims),
    );
    return rw.recreate(op, { lowerBound, upperBound, step });
  },
});

/** forall (i) in (1) { use(i) }  =>  use(0), for a mapped dimension, which must stay */
canonical('know-unit-counters', Forall, {
  match(op) {
    const ranges = rangesOf(op);
    const known = inductionVars(op).filter((counter, dim) => !counter.isUnused && tripCountOf(ranges[dim]) === 1n);
    return known.length > 0 ? known : 'no counter that is used has only one value';
  },
  rewrite(counters, rw, op) {
    for (const counter of counters) rw.replaceUses(counter, rw.index(op.lowerBound[counter.index]));
  },
});
