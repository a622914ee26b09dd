/** Computes the elements of an input inside the op that reads them, so that the input is never stored. */
import * as affine from '../../../dialects/affine/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  type AffineMap,
  Dominance,
  isEffectFree,
  type Pattern,
  pattern,
  type Rewriter,
  range,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { spanAllLoops } from './operands.ts';

/** Whether fusing the op that makes this operand into the op that takes it is wanted. Legality is checked elsewhere. */
export type FusionPolicy = (use: Use) => boolean;

export const always: FusionPolicy = () => true;

/** Nothing is computed twice. */
export const ifOnlyUse: FusionPolicy = ({ value }) => value.op?.results.flatMap((result) => result.uses).length === 1;

/** What `planFusion` finds to fuse. */
export interface Fusion {
  readonly producer: linalg.StructuredOp;
  readonly consumer: linalg.StructuredOp;
  readonly use: Use;
  /** From the consumer's loops to the producer's. */
  readonly loops: AffineMap;
  /** The producer's operands that the fused op reads. */
  readonly inputs: readonly Use[];
  /** The producer's inits that the fused op writes too. They get its results only if `loops` is a permutation. */
  readonly inits: readonly Use[];
}

/**
 * How the structured op that makes the operand `use` fuses into the one that takes it, or why it cannot.
 * With `results` as 'drop', the fused op writes the producer's inits only if it needs them for its ranges.
 */
export function planFusion(use: Use, results: 'keep' | 'drop' = 'keep'): Fusion | string {
  const [producer, consumer] = [linalg.Structured.of(use.value.op), linalg.Structured.of(use.op)];
  if (!producer || !consumer) return 'the operand does not join two structured ops';
  if (!producer.isAllParallel) return 'the producer has a reduction';
  if (!isEffectFree(producer.op)) return 'the producer touches memory';
  const resultMap = producer.mapOf(producer.initOf(use.value));
  const inverse = resultMap.isPermutation() ? resultMap.inversePermutation() : undefined;
  if (!inverse) return 'the producer does not write each element once';
  const loops = inverse.compose(consumer.mapOf(use));
  const fusedMap = (operand: Use): AffineMap => producer.mapOf(operand).compose(loops);
  if (consumer.isInit(use)) {
    const isInStep = consumer.isAllParallel && loops.isPermutation() && producer.inits.length === 1;
    return isInStep
      ? { producer, consumer, use, loops, inputs: producer.inputUses, inits: [] }
      : 'the ops do not write the init in step';
  }

  const spanning = [...consumer.maps.toSpliced(use.index, 1), ...producer.inputUses.map(fusedMap)];
  const needsRanges = !spanAllLoops(spanning, consumer.numLoops);
  const needed = producer.initUses.filter((init) => {
    const hasOtherUsers = producer.resultOf(init)?.users.some((user) => user !== consumer.op);
    return producer.reads(init) || needsRanges || hasOtherUsers;
  });
  if (
    needsRanges &&
    (!consumer.isAllParallel || !spanAllLoops([...spanning, ...needed.map(fusedMap)], consumer.numLoops))
  )
    return 'a loop would be left with no operand to give its range';
  // Where the consumer repeats or skips elements, writing them would not give the producer's result.
  if (results === 'keep' && loops.isPermutation())
    return { producer, consumer, use, loops, inputs: producer.inputUses, inits: needed };
  const read = needed.filter((init) => producer.reads(init));
  if (read.some((init) => !producer.mapOf(init).isPermutation())) return 'the producer accumulates';
  const inits = needsRanges ? needed.filter((init) => !read.includes(init)) : [];
  return { producer, consumer, use, loops, inputs: [...producer.inputUses, ...read], inits };
}

/** Replaces the consumer with the fused op, whose first results are those of `fusion.inits`. The producer stays. */
export function fuseElementwise(
  rw: Rewriter,
  { producer, consumer, use, loops, inputs, inits }: Fusion,
): linalg.GenericOp {
  const reading = consumer.inputUses.toSpliced(use.index, 1, ...inputs);
  const writing = [...inits, ...consumer.initUses.map((init) => (init === use ? producer.initOf(use.value) : init))];
  const operands = [...reading, ...writing];
  const parts = {
    inputs: reading.map(({ value }) => value),
    inits: writing.map(({ value }) => value),
    maps: operands.map((operand) =>
      operand.op === producer.op ? producer.mapOf(operand).compose(loops) : consumer.mapOf(operand),
    ),
    iterators: consumer.iterators,
  };
  const fused = linalg.buildGeneric(rw.focus(consumer.op), parts, (args) => {
    const argsOf = (view: linalg.StructuredOp): Value[] =>
      view.op.uses.map((operand) => args[operands.indexOf(operand)] ?? view.argOf(operand));
    const indices = producer.usesIndex ? range(consumer.numLoops).map((dim) => rw.emit(linalg.Index, { dim })) : [];
    const produced = producer.cloneBody(rw, argsOf(producer), (loop) =>
      affine.emitApply(rw, { map: loops.subMap([loop]), operands: indices }),
    );
    const consumed = consumer.cloneBody(rw, argsOf(consumer).with(use.index, produced[use.value.index]));
    return [...inits.map((init) => produced[init.index - producer.inputs.length]), ...consumed];
  });
  rw.replace(consumer.op, fused.results.slice(inits.length));
  return fused;
}

function firstFusion(consumer: linalg.GenericOp, isWanted: FusionPolicy): Fusion | string {
  let reason = 'no input is made by a generic op that is worth fusing';
  for (const use of linalg.structured(consumer).inputUses) {
    if (!use.value.producer(linalg.Generic) || !isWanted(use)) continue;
    const fusion = planFusion(use);
    if (typeof fusion !== 'string') return fusion;
    reason = fusion;
  }
  return reason;
}

/** generic g ins(generic f ins(x))  =>  generic (g . f) ins(x) */
export function producerFusionPattern(isWanted: FusionPolicy): Pattern {
  return pattern('fuse-elementwise-producer', linalg.Generic, {
    match: (op) => firstFusion(op, isWanted),
    rewrite(fusion, rw) {
      fuseElementwise(rw, fusion);
    },
  });
}

/**
 * p = generic f(x); q = generic g(p)  =>  p, q = generic (f(x), g(f(x)))
 * Like `producerFusionPattern`, but the producer's later users take its results from the fused op.
 */
export const fuseSharedProducer = pattern('fuse-shared-producer', linalg.Generic, {
  match: (op) => firstFusion(op, always),
  rewrite(fusion, rw) {
    const fused = fuseElementwise(rw, fusion);
    if (!fusion.loops.isPermutation()) return;
    const dominance = new Dominance();
    for (const [i, init] of fusion.inits.entries()) {
      const result = fusion.producer.resultOf(init);
      if (result) rw.replaceUses(result, fused.results[i], (use) => dominance.valueDominates(fused.results[i], use.op));
    }
  },
});
