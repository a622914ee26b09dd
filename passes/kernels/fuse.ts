/** Shapes structured ops into few kernels. Unlike the general fusion passes, this never repeats work or adds a buffer. */
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  canonicalPatternsOf,
  Dominance,
  definePatternPass,
  isEffectFree,
  type Operation,
  pattern,
  type Rewriter,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { fuseElementwise, planFusion } from '../linalg/fusion/elementwise.ts';
import { expansionPatterns } from '../linalg/fusion/expansion.ts';
import { inlineSplatInput, unusedOperandPatterns } from '../linalg/fusion/operands.ts';
import { unitLoopPattern } from '../linalg/unit-dims/loops.ts';
import { resolveDimPatterns } from '../memref/result-dims.ts';
import { emptyPatterns } from '../tensor/empties.ts';
import { hasSchedule, keepingSchedule } from './schedule/attribute.ts';

/** Past these, a loop body spills registers and streams from more places than the prefetchers follow. */
const MOST_BODY_OPS = 256;
const MOST_OPERANDS = 16;

/** A tensor may stand for a buffer that the program writes or frees in between. */
function isQuietBetween(first: Operation, last: Operation): boolean {
  let op: Operation | undefined = first;
  while (op && op !== last && isEffectFree(op)) op = op.next;
  return op === last;
}

function readsEachElementOnce(view: linalg.StructuredOp, use: Use): boolean {
  const [map, ranges] = [view.mapOf(use), view.knownLoopRanges];
  return map.isProjectedPermutation() && map.unusedDims().every((loop) => ranges[loop] === 1);
}

function isWorthFusing(consumer: linalg.StructuredOp, use: Use): boolean {
  const producer = linalg.Structured.of(use.value.op);
  if (producer?.inits.length !== 1 || !use.value.hasOneUse || hasSchedule(producer.op)) return false;
  if (!readsEachElementOnce(consumer, use) || linalg.isContraction(consumer)) return false;
  return (
    producer.body.ops.length + consumer.body.ops.length <= MOST_BODY_OPS &&
    producer.maps.length + consumer.maps.length <= MOST_OPERANDS &&
    isQuietBetween(producer.op, consumer.op)
  );
}

const fuseProducer = pattern('fuse-producer-into-kernel', linalg.Structured, {
  match(op) {
    const view = linalg.structured(op);
    for (const use of op.uses.filter((operand) => isWorthFusing(view, operand))) {
      const fusion = planFusion(use, 'drop');
      if (typeof fusion !== 'string') return fusion;
    }
    return 'no operand can be computed in place without repeating work';
  },
  rewrite(fusion, rw) {
    fuseElementwise(rw, fusion);
  },
});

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
    for (const use of view.inputUses) {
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

/** The reshape is all that keeps two elementwise ops apart. */
function joinsElementwiseOps({ value, op }: Use): boolean {
  const reshape = value.producer(tensor.CollapseShape) ?? (op.is(tensor.ExpandShape) ? op : undefined);
  if (!reshape?.src.hasOneUse || !reshape.result.hasOneUse) return false;
  const [next] = reshape.result.uses;
  const [producer, consumer] = [linalg.Structured.of(reshape.src.op), linalg.Structured.of(next.op)];
  if (!producer || !consumer || hasSchedule(producer.op) || hasSchedule(consumer.op)) return false;
  return producer.isAllParallel && consumer.isAllParallel && readsEachElementOnce(consumer, next);
}

/** Maps that index a dimension of size 1 with a constant stand in the way of fusion. Other unit loops can wait for buffers. */
const indexesWithConstants = (view: linalg.StructuredOp): boolean =>
  view.onTensors && view.maps.some((map) => map.broadcastResults().length > 0);

export const fuseKernels = definePatternPass('fuse-kernels', {
  summary: 'Fuses chains of elementwise ops on tensors, and lets them finish a reduction in place.',
  creates: ['linalg', 'tensor', 'arith', 'affine'],
  driver: { topDown: true },
  patterns: () =>
    [
      takeTemporaryOnce,
      fuseProducer,
      finishInPlace,
      inlineSplatInput,
      unitLoopPattern({ how: 'reshapes' }, indexesWithConstants),
      ...unusedOperandPatterns,
      ...expansionPatterns(joinsElementwiseOps),
      ...canonicalPatternsOf(tensor.ExpandShape, tensor.CollapseShape),
      ...emptyPatterns(),
      ...resolveDimPatterns,
    ].map(keepingSchedule),
});
