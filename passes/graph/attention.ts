/** Computes attention a block of rows at a time, so that the scores never leave the cache. */
import * as linalg from '../../dialects/linalg/index.ts';
import {
  isDynamic,
  isEffectFree,
  type Operation,
  type Pattern,
  pattern,
  product,
  range,
  type Use,
} from '../../ir/index.ts';
import { hasSchedule } from '../kernels/schedule/attribute.ts';
import { tileAndFuse } from '../linalg/tiling/fuse-producers.ts';
import { checkBeforeSlicing } from '../lowering/verification/index.ts';
import type { Target } from '../target/target.ts';
import { isQuietBetween } from './quiet.ts';

/** A sequence of unknown length is planned for as if it were this long. */
const ASSUMED_LENGTH = 512;
/** Each block packs the keys and the values anew, which takes as long as about ten rows do. */
const FEWEST_ROWS = 128;
/** With fewer, as when one token is decoded, the keys outweigh the scores, and heads that share them should stay together. */
const FEWEST_ROWS_IN_ALL = 16;
const SCORE_BYTES = 4;

/** The ops that compute the scores for this use alone, back to the fill of their product. */
function scoringOps({ value }: Use): Operation[] {
  const { op } = value;
  if (!op || !value.hasOneUse || !isEffectFree(op) || hasSchedule(op)) return [];
  if (op.is(linalg.Softmax)) return [op, ...scoringOps(op.uses[0])];
  const view = linalg.Structured.of(op);
  if (view?.inits.length !== 1 || !view.hasProjectedPermutations) return [];
  const isScores = (use: Use): boolean =>
    view.reads(use) && use.value.type === value.type && view.mapOf(use) === view.initMaps[0];
  return [op, ...op.uses.filter(isScores).flatMap(scoringOps)];
}

/** For each dim of the scores, its size in a block; 0 for all of it. */
function blockOf(shape: readonly number[], { l2Bytes }: Target): number[] | undefined {
  const sizes = shape.map((size, dim) => (isDynamic(size) ? (dim < shape.length - 2 ? 1 : ASSUMED_LENGTH) : size));
  const [rows, length] = sizes.slice(-2);
  if (rows < FEWEST_ROWS_IN_ALL || product(sizes) * SCORE_BYTES <= l2Bytes / 2) return undefined;
  const blocks = Math.ceil(rows / Math.max(FEWEST_ROWS, l2Bytes / 4 / (length * SCORE_BYTES)));
  return [...range(shape.length - 2).fill(1), blocks > 1 ? Math.ceil(rows / blocks) : 0, 0];
}

/** softmax(q k) v  =>  forall heads and blocks of rows: softmax(q[rows] k) v */
export function attentionPattern(target: Target, isChecked: boolean): Pattern {
  return pattern('attention-by-blocks', linalg.Structured, {
    match(op) {
      const view = linalg.structured(op);
      const use = view.inputUses.find(({ value }) => value.producer(linalg.Softmax));
      if (!use || !view.onTensors || !linalg.isContraction(view) || hasSchedule(op))
        return 'it is no product of a softmax';
      const [ops, loops] = [scoringOps(use), view.mapOf(use).asDims() ?? []];
      const isByRows = use.value.producer(linalg.Softmax)?.dimension === loops.length - 1 && loops.length >= 2;
      if (!isByRows || !loops.slice(0, -1).every((loop) => view.parallelLoops.includes(loop)))
        return 'the rows of the softmax do not each give a row of the result';
      const scoring = ops.find((other) => linalg.Structured.of(other)?.isAllParallel === false);
      if (!scoring || !ops.every((other) => isQuietBetween(other, op)))
        return 'the scores are no product that only this op needs';
      const block = blockOf(linalg.operandShape(use.value), target);
      if (!block) return 'the scores are small';
      const start = view.inits[0].producer(linalg.Fill);
      return {
        ops: [...ops, ...(start ? [start] : [])],
        sizes: range(view.numLoops).map((loop) => block[loops.indexOf(loop)] ?? 0),
      };
    },
    rewrite({ ops, sizes }, rw, op) {
      if (isChecked) for (const each of [...ops, op]) checkBeforeSlicing(each);
      tileAndFuse(rw, op, { sizes, forall: true, shouldFuse: (producer) => ops.includes(producer) });
    },
  });
}
