/** Chooses how much of a nest is computed at once in registers. */
import type { Target } from '../../target/target.ts';
import type { Nest } from '../nest.ts';
import { LONG_BODY, transposingLoop } from './lanes.ts';
import type { Choice } from './schedule.ts';

/** Enough independent chains to cover the latency of two pipelined multiply-adds. */
const ACCUMULATORS_FOR_LATENCY = 8;

export const ONE_VECTOR = { vectors: 1, rowLoop: 'none', rows: 1, spreadRows: false, transpose: 'none' } as const;

/** The accumulators of an outer product: all the registers but those for one row of each input. */
export function outerProductTile(target: Target, rowLoop: number, widestUseful: number): Choice<'tile'> {
  const { vectorRegisters } = target;
  const vectors = Math.min(Math.floor(vectorRegisters / 8), widestUseful);
  const rows = Math.min(12, Math.floor((vectorRegisters - vectors - 2) / vectors));
  return { ...ONE_VECTOR, vectors, rowLoop, rows, why: `an outer product that fits ${vectorRegisters} registers` };
}

/** A square of whole cache lines, so that none is fetched twice. */
function transposingTile(nest: Nest, target: Target, rowLoop: number, lanes: number): Choice<'tile'> {
  const vectorsInLine = Math.ceil((8 * target.cacheLineBytes) / (lanes * nest.widestBits));
  const accumulates = nest.accumulated.length > 0;
  const fitsLines = !accumulates && vectorsInLine === 1 && lanes < target.vectorRegisters;
  const vectors = accumulates ? 1 : Math.min(2, vectorsInLine);
  const why = 'an input is contiguous along the rows, and is turned in registers';
  return { ...ONE_VECTOR, vectors, rowLoop, rows: vectors * lanes, transpose: fitsLines ? 'lines' : 'segments', why };
}

function idealTile(nest: Nest, target: Target, vectorLoop: number, lanes: number): Choice<'tile'> {
  const across = transposingLoop(nest, vectorLoop, lanes);
  if (across !== undefined) return transposingTile(nest, target, across, lanes);
  if (nest.weight > LONG_BODY) return { ...ONE_VECTOR, why: 'the body is long enough by itself' };
  if (nest.accumulated.length === 0) return { ...ONE_VECTOR, vectors: 4, why: 'the vectors share the cost of a step' };

  const loaded = nest.inputsRead.filter((input) => nest.strideOf(input, vectorLoop) !== 'none');
  const rowLoop = nest.longestLoop(
    (loop) => loop !== vectorLoop && loaded.some((input) => nest.strideOf(input, loop) === 'none'),
  );
  const reducesLanes = nest.isReduction(vectorLoop);
  const chains = ACCUMULATORS_FOR_LATENCY / (reducesLanes ? 2 : 1);
  if (rowLoop === undefined) return { ...ONE_VECTOR, vectors: chains, why: "the accumulators hide each other's waits" };
  if (reducesLanes) {
    const spreadRows = nest.bytesFor() > target.l1Bytes;
    return {
      ...ONE_VECTOR,
      vectors: 2,
      rowLoop,
      rows: chains,
      spreadRows,
      why: 'the rows share the loads of an input',
    };
  }
  const tile = outerProductTile(target, rowLoop, Math.ceil(nest.expected(vectorLoop) / lanes));
  const rows = Math.min(tile.rows, nest.expected(rowLoop));
  return { ...tile, rows, vectors: Math.max(tile.vectors, Math.floor(chains / rows)) };
}

/** For a kernel that reads its operands where they are. It is no wider than the vector loop is long. */
export function chooseRegisterTile(nest: Nest, target: Target, vectorLoop: number, lanes: number): Choice<'tile'> {
  const tile = idealTile(nest, target, vectorLoop, lanes);
  return { ...tile, vectors: Math.max(1, Math.min(tile.vectors, Math.ceil(nest.expected(vectorLoop) / lanes))) };
}
