/** Lets an elementwise op work in the result of the reduction before it, so that the two become one kernel. */
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  Dominance,
  isEffectFree,
  type Operation,
  pattern,
  type Rewriter,
  sameElements,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { hasSchedule } from '../kernels/schedule/attribute.ts';
import { isQuietBetween } from './quiet.ts';
import { hasFreeLayout, outputLoopsOf, rebuild } from './relayout.ts';

/** The reduction that makes an operand for this op alone. */
function reductionBehind({ value }: Use): linalg.StructuredOp | undefined {
  const producer = linalg.Structured.of(value.op);
  return producer && !producer.isAllParallel && value.users.length === 1 ? producer : undefined;
}

/** The elementwise op has one element for each of a reduction's. */
export function canFinish(view: linalg.StructuredOp): boolean {
  return view.op.uses.some(
    (use) => reductionBehind(use) && view.mapOf(use) === view.initMaps[0] && use.value.type === view.inits[0].type,
  );
}

/** A generic op without the input `use`, whose elements the body takes from the later operand `twin`. */
function readThrough(rw: Rewriter, view: linalg.StructuredOp, use: Use, twin: Use, inits = view.inits): Operation {
  const parts = {
    inputs: view.inputs.toSpliced(use.index, 1),
    inits,
    maps: view.maps.toSpliced(use.index, 1),
    iterators: view.iterators,
  };
  return linalg.buildGeneric(rw, parts, (args) =>
    view.cloneBody(rw, args.toSpliced(use.index, 0, args[twin.index - 1])),
  );
}

/** mul ins(t, t)  =>  generic ins(t), so that the temporary t has one use */
const takeTemporaryOnce = pattern('take-temporary-once', linalg.Structured, {
  match(op) {
    const view = linalg.structured(op);
    if (!view.isAllParallel) return 'the op has a reduction';
    for (const use of view.inputUses) {
      if (!linalg.Structured.of(use.value.op) || use.value.users.length > 1 || !view.mapOf(use).isPermutation())
        continue;
      const twin = op.uses
        .slice(use.index + 1)
        .find((other) => other.value === use.value && view.mapOf(other) === view.mapOf(use));
      if (twin) return { view, use, twin };
    }
    return 'no temporary is taken twice in the same way';
  },
  rewrite: ({ view, use, twin }, rw) => readThrough(rw, view, use, twin),
});

/** The init that a chain of structured ops, each the only user of the one before, starts from. */
function firstInit(result: Value): Use | undefined {
  const init = result.hasOneUse ? linalg.Structured.of(result.op)?.initOf(result) : undefined;
  return init && (firstInit(init.value) ?? init);
}

/** generic ins(matmul outs(fill outs(empty))) outs(x)  =>  generic outs(matmul outs(fill outs(x))) */
const finishInPlace = pattern('finish-in-place', linalg.Structured, {
  match(op) {
    const view = linalg.structured(op);
    const [init] = view.initUses;
    if (op.results.length !== 1 || !view.isAllParallel || view.reads(init) || !view.mapOf(init).isPermutation())
      return 'the op does not just overwrite one tensor';
    // A reduction is the one to finish, where there is a choice.
    for (const use of [...view.inputUses.filter(reductionBehind), ...view.inputUses]) {
      const isAlike = use.value.type === init.value.type && view.mapOf(use) === view.mapOf(init);
      const start = isAlike ? firstInit(use.value) : undefined;
      if (!start || !isQuietBetween(start.op, op)) continue;
      const isTemporary = start.value.producer(tensor.Empty) !== undefined;
      if (init.value === start.value || (isTemporary && init.value.producer(tensor.Empty)))
        return { view, use, start: undefined };
      const canStartThere = isTemporary && init.value.hasOneUse && new Dominance().valueDominates(init.value, start.op);
      if (canStartThere) return { view, use, start };
    }
    return 'no input is a temporary that can hold the result';
  },
  rewrite({ view, use, start }, rw) {
    if (start) rw.setOperand(start, view.inits[0]);
    return readThrough(rw, view, use, view.initUses[0], [use.value]);
  },
});

/**
 * generic (i, j, k) -> (j, i, k) ins(matmul)  =>  generic ins(matmul that writes in the order (j, i, k))
 * The rows stay as they are, so the reduction loses nothing.
 */
const permuteReduction = pattern('permute-reduction-for-epilogue', linalg.Structured, {
  match(op) {
    const view = linalg.structured(op);
    const wanted = view.isAllParallel && !canFinish(view) ? outputLoopsOf(view) : undefined;
    for (const use of wanted ? view.inputUses : []) {
      const [reduction, read] = [reductionBehind(use), view.mapOf(use)];
      if (!wanted || !reduction || !use.value.hasOneUse || !read.isPermutation() || read === view.initMaps[0]) continue;
      const [dims, loops] = [wanted.map((loop) => read.resultOfDim(loop) ?? 0), outputLoopsOf(reduction) ?? []];
      const isMovable = hasFreeLayout(reduction) && !hasSchedule(reduction.op) && isEffectFree(reduction.op);
      if (isMovable && dims.at(-1) === dims.length - 1)
        return { view, use, reduction, outputLoops: dims.map((dim) => loops[dim]) };
    }
    return 'no input is a reduction whose rows the op only puts in another order';
  },
  rewrite({ view, use, reduction, outputLoops }, rw, op) {
    const permuted = rebuild(rw.focus(reduction.op), reduction, { outputLoops });
    const parts = {
      inputs: view.inputs.with(use.index, permuted),
      inits: view.inits,
      maps: view.maps.with(use.index, view.initMaps[0]),
      iterators: view.iterators,
    };
    return linalg.buildGeneric(rw.focus(op), parts, (args) => view.cloneBody(rw, args));
  },
});

/** generic outs(x) { yield %out }  =>  x */
const dropIdleOp = pattern('drop-idle-epilogue', linalg.Generic, {
  match(op) {
    const { onTensors, onBuffers, yielded, initArgs } = linalg.structured(op);
    return (onTensors && !onBuffers && sameElements(yielded, initArgs) && isEffectFree(op)) || 'it changes an element';
  },
  rewrite: (_, __, op) => op.outputs,
});

export const epiloguePatterns = [takeTemporaryOnce, permuteReduction, finishInPlace, dropIdleOp];
