/** Chooses which loop of a nest becomes vector lanes, and how much of it is computed at once in registers. */
import { initReduction } from '../analysis/reductions/index.ts';
import type { Target } from '../target/target.ts';
import type { Nest } from './nest.ts';

export interface RegisterTile {
  /** The loop whose iterations are lanes. */
  readonly vectorLoop: number;
  readonly lanes: number;
  /** How many vectors side by side. */
  readonly vectors: number;
  /** A parallel loop of which `rows` iterations are done together, to share loads or to transpose them in registers. */
  readonly rowLoop: number | undefined;
  readonly rows: number;
  /** Some input is contiguous along the rows, not the lanes, and is read in squares. */
  readonly transposes: boolean;
  /** A row of such a square is a cache line, and all the rows fit in registers: each is loaded once, whole. */
  readonly loadsWholeLines: boolean;
}

/** Enough independent chains to cover the latency of two pipelined multiply-adds. */
const ACCUMULATORS_FOR_LATENCY = 8;

const LONG_BODY = 12;
const VERY_LONG_BODY = 64;

export function lanesFor(nest: Nest, target: Target): number {
  return 2 ** Math.max(0, Math.floor(Math.log2((target.vectorBits * target.expectedVscale) / nest.widestBits)));
}

/** The accumulators of an outer product: all the registers but those for one row of each input. */
export function outerProductShape(
  { vectorRegisters }: Target,
  widestUseful: number,
): { rows: number; vectors: number } {
  const vectors = Math.min(Math.floor(vectorRegisters / 8), widestUseful);
  return { vectors, rows: Math.min(12, Math.floor((vectorRegisters - vectors - 2) / vectors)) };
}

/** The parallel loop with most iterations among those that pass; the innermost of equals. */
export function longestLoop(nest: Nest, passes: (loop: number) => boolean): number | undefined {
  const candidates = nest.view.parallelLoops.filter((loop) => nest.expected(loop) > 1 && passes(loop));
  return candidates.reduce<number | undefined>(
    (best, loop) => (best === undefined || nest.expected(loop) >= nest.expected(best) ? loop : best),
    undefined,
  );
}

function inputsOf(nest: Nest): number[] {
  return nest.view.inputUses.filter((use) => nest.view.reads(use)).map(({ index }) => index);
}

/** A loop along which an input that `vectorLoop` strides through is contiguous. */
function transposingLoop(nest: Nest, vectorLoop: number, lanes: number): number | undefined {
  const strided = inputsOf(nest).filter((input) => nest.strideOf(input, vectorLoop) === 'other');
  if (nest.isReduction(vectorLoop) || nest.expected(vectorLoop) < lanes) return undefined;
  return longestLoop(
    nest,
    (loop) =>
      loop !== vectorLoop &&
      nest.expected(loop) >= lanes &&
      strided.some((input) => nest.strideOf(input, loop) === 'unit'),
  );
}

/** Instructions per element, roughly, if `loop` becomes lanes; Infinity if it cannot. */
function costAlong(nest: Nest, loop: number, lanes: number, mayReorder: boolean): number {
  const { accumulated } = nest;
  const reduces = nest.isReduction(loop) && accumulated.length > 0;
  const canBeWritten = (output: number): boolean => {
    if (!reduces || !accumulated.includes(output)) return nest.strideOf(output, loop) === 'unit';
    const reduction = initReduction(nest.view, output - nest.view.inputs.length);
    return reduction !== undefined && (mayReorder || !reduction.keepsOrder);
  };
  if (nest.expected(loop) < 2 || !nest.view.initUses.every(({ index }) => canBeWritten(index))) return Infinity;
  const stridedCost = transposingLoop(nest, loop, lanes) === undefined ? 1.5 * lanes : 3;
  const loads = inputsOf(nest).reduce(
    (sum, input) => sum + (nest.strideOf(input, loop) === 'other' ? stridedCost : 1),
    0,
  );
  const vectorsPerElement = Math.ceil(nest.expected(loop) / lanes) / nest.expected(loop);
  return (loads + nest.weight) * vectorsPerElement + (reduces ? lanes / nest.volume(nest.view.reductionLoops) : 0);
}

/**
 * A long body runs on one vector of several registers. They share each branch and each constant, and fill each other's
 * waits. More than two pay only if the tail, which costs as much as a whole vector, is known to be a small part.
 */
function registersForLongBody(nest: Nest, loop: number, lanes: number): number {
  if (nest.extents[loop] >= 64 * lanes && nest.weight <= VERY_LONG_BODY) return 4;
  return nest.expected(loop) > lanes ? 2 : 1;
}

/** `mayReorder` allows sums and products of floats to be taken in another order. */
export function chooseRegisterTile(nest: Nest, target: Target, mayReorder: boolean): RegisterTile | string {
  const lanes = lanesFor(nest, target);
  const costs = nest.loops.map((loop) => costAlong(nest, loop, lanes, mayReorder));
  const least = Math.min(...costs);
  if (lanes < 2 || least >= inputsOf(nest).length + nest.weight) return 'no loop gains from vectors';
  const vectorLoop = costs.lastIndexOf(least);
  const widestUseful = Math.ceil(nest.expected(vectorLoop) / lanes);
  const tile = (wanted: number, rowLoop?: number, rows = 1): RegisterTile => {
    const vectors = Math.max(1, Math.min(wanted, widestUseful));
    return { vectorLoop, lanes, vectors, rowLoop, rows, transposes: false, loadsWholeLines: false };
  };

  const across = transposingLoop(nest, vectorLoop, lanes);
  if (across !== undefined) {
    // A square of whole cache lines, so that none is fetched twice.
    const vectorsInLine = Math.ceil((8 * target.cacheLineBytes) / (lanes * nest.widestBits));
    const accumulates = nest.accumulated.length > 0;
    const vectors = accumulates ? 1 : Math.min(2, vectorsInLine);
    const loadsWholeLines = !accumulates && vectorsInLine === 1 && lanes < target.vectorRegisters;
    return { ...tile(vectors, across, vectors * lanes), transposes: true, loadsWholeLines };
  }
  if (nest.weight > LONG_BODY) return { ...tile(1), lanes: lanes * registersForLongBody(nest, vectorLoop, lanes) };
  if (nest.accumulated.length === 0) return tile(4);
  const loaded = inputsOf(nest).filter((input) => nest.strideOf(input, vectorLoop) !== 'none');
  const sharing = longestLoop(
    nest,
    (loop) => loop !== vectorLoop && loaded.some((input) => nest.strideOf(input, loop) === 'none'),
  );
  if (sharing === undefined) return tile(ACCUMULATORS_FOR_LATENCY / (nest.isReduction(vectorLoop) ? 2 : 1));
  if (nest.isReduction(vectorLoop)) return tile(2, sharing, ACCUMULATORS_FOR_LATENCY / 2);
  const { rows, vectors } = outerProductShape(target, widestUseful);
  const fewRows = Math.min(rows, nest.expected(sharing));
  return tile(Math.max(vectors, Math.floor(ACCUMULATORS_FOR_LATENCY / fewRows)), sharing, fewRows);
}
