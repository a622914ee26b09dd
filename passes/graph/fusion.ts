/** Shapes structured ops into few kernels. Unlike the general fusion passes, this never adds a buffer or much work. */
import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  canonicalPatternsOf,
  elementTypeOf,
  type Pattern,
  pattern,
  product,
  strideInBytes,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { hasSchedule, keepingSchedule } from '../kernels/schedule/attribute.ts';
import { fuseElementwise, planFusion } from '../linalg/fusion/elementwise.ts';
import { expansionPatterns } from '../linalg/fusion/expansion.ts';
import { inlineSplatInput, unusedOperandPatterns } from '../linalg/fusion/operands.ts';
import { padExpansionPatterns } from '../linalg/fusion/pads.ts';
import { unitLoopPattern } from '../linalg/unit-dims/loops.ts';
import { resolveDimPatterns } from '../memref/result-dims.ts';
import { emptyPatterns } from '../tensor/empties.ts';
import { rearrangeConstant } from './constants.ts';
import { canFinish, epiloguePatterns } from './epilogues.ts';
import { isQuietBetween } from './quiet.ts';
import { expectedCount, expectedSize } from './transposes.ts';

/** Past these, a loop body spills registers and streams from more places than the prefetchers follow. */
const MOST_BODY_OPS = 256;
const MOST_OPERANDS = 16;
/** Unpacking a weight takes a few ops. Past a register tile or two of rows, it is cheaper to do that once, to memory. */
const MOST_UNPACKING_OPS = 6;
const MOST_READS_OF_UNPACKED = 16;

/** How often the op reads each element of an operand; Infinity where windows overlap. */
function readsOf(view: linalg.StructuredOp, use: Use): number {
  const [map, ranges] = [view.mapOf(use), view.knownLoopRanges];
  return map.isProjectedPermutation() ? product(map.unusedDims().map((loop) => expectedSize(ranges[loop]))) : Infinity;
}

const bytesOf = (value: Value): number => expectedCount(value) * strideInBytes(elementTypeOf(value.type));

/** It repeats the elements of its input, as a broadcast does, so reading through it is free. */
function onlyRepeats({ inputs, inits, inputArgs, yielded, isAllParallel }: linalg.StructuredOp): boolean {
  return isAllParallel && inputs.length === 1 && yielded[0] === inputArgs[0] && bytesOf(inputs[0]) < bytesOf(inits[0]);
}

/** It widens narrow numbers, as a dequantization does, so reading through it saves memory traffic. */
function unpacks({ inputs, inits, body, isAllParallel }: linalg.StructuredOp): boolean {
  const work = body.bodyOps.filter((op) => !op.is(arith.Constant));
  const isCheap = work.length <= MOST_UNPACKING_OPS && work.every((op) => op.def.dialect === arith.Constant.dialect);
  return isAllParallel && isCheap && inputs.reduce((sum, input) => sum + bytesOf(input), 0) < 0.75 * bytesOf(inits[0]);
}

/** Of the inputs that it reads in full, two have their rows along different loops. */
function readsCrosswise({ inputs, maps }: linalg.StructuredOp): boolean {
  const whole = maps.slice(0, inputs.length).filter((map) => map.isPermutation());
  return whole.some((map) => map.results.at(-1) !== whole[0].results.at(-1));
}

function gainsFrom(consumer: linalg.StructuredOp, use: Use, producer: linalg.StructuredOp): boolean {
  const reads = readsOf(consumer, use);
  if (!consumer.isInit(use) && reads < Infinity && onlyRepeats(producer)) return true;
  if (!use.value.hasOneUse) return false;
  if (linalg.isContraction(consumer))
    return !consumer.isInit(use) && reads <= MOST_READS_OF_UNPACKED && unpacks(producer);
  // An elementwise kernel turns blocks in registers, where a reduction would gather.
  if (!consumer.isAllParallel && readsCrosswise(producer)) return false;
  // What can stay in a reduction's registers is not taken into an op that cannot.
  return reads === 1 && (!canFinish(producer) || keepsInnermost(consumer, use));
}

/** The op writes one element for each that it reads of the operand, in rows that are the operand's. */
function keepsInnermost(view: linalg.StructuredOp, use: Use): boolean {
  return view.isAllParallel && view.mapOf(use).results.at(-1) === view.initMaps.at(0)?.results.at(-1);
}

function isWorthFusing(consumer: linalg.StructuredOp, use: Use): boolean {
  const producer = linalg.Structured.of(use.value.op);
  if (producer?.inits.length !== 1 || !producer.isAllParallel || hasSchedule(producer.op)) return false;
  return (
    gainsFrom(consumer, use, producer) &&
    producer.body.ops.length + consumer.body.ops.length <= MOST_BODY_OPS &&
    producer.maps.length + consumer.maps.length <= MOST_OPERANDS &&
    isQuietBetween(producer.op, consumer.op)
  );
}

/** g ins(f ins(x))  =>  (g . f) ins(x) */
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

/** The reshape is all that keeps two ops apart that would be one kernel. */
function standsInTheWay({ value, op }: Use): boolean {
  const reshape = value.producer(tensor.CollapseShape) ?? (op.is(tensor.ExpandShape) ? op : undefined);
  if (!reshape?.src.hasOneUse || reshape.result.users.length !== 1) return false;
  const [next] = reshape.result.uses;
  const [producer, consumer] = [linalg.Structured.of(reshape.src.op), linalg.Structured.of(next.op)];
  if (!producer || !consumer || hasSchedule(producer.op) || hasSchedule(consumer.op)) return false;
  if (consumer.isAllParallel && readsOf(consumer, next) === 1) return true;
  return (
    reshape.result.hasOneUse &&
    producer.isAllParallel &&
    linalg.isContraction(consumer) &&
    gainsFrom(consumer, next, producer)
  );
}

/** The pad can then be written in place by the op before the reshape. */
const isPaddedAfterKernel = ({ value, op }: Use): boolean =>
  op.is(tensor.Pad) &&
  value.hasOneUse &&
  linalg.Structured.of(value.producer(tensor.CollapseShape)?.src.op) !== undefined;

/** Maps that index a dimension of size 1 with a constant stand in the way of fusion. Unit loops can wait for buffers. */
const indexesWithConstants = (view: linalg.StructuredOp): boolean =>
  view.onTensors && view.maps.some((map) => map.broadcastResults().length > 0);

export function fusionPatterns(): Pattern[] {
  return [
    unitLoopPattern({ how: 'reshapes', loops: [] }, indexesWithConstants),
    inlineSplatInput,
    fuseProducer,
    ...epiloguePatterns,
    rearrangeConstant,
    ...unusedOperandPatterns,
    ...expansionPatterns(standsInTheWay),
    ...padExpansionPatterns(isPaddedAfterKernel),
    ...canonicalPatternsOf(tensor.ExpandShape, tensor.CollapseShape),
    ...emptyPatterns(),
    ...resolveDimPatterns,
  ].map(keepingSchedule);
}
