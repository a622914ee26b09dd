/** Turns kernels into loops over register tiles of vector ops. */
import { type Builder, isDynamic, type Operation, Rewriter, rewriteOnce } from '../../../ir/index.ts';
import { alone, type Kernel, kernelsIn, replaceKernel } from '../kernel.ts';
import type { Nest } from '../nest.ts';
import { multiplyPairs } from '../pairs.ts';
import { chooseSchedule } from '../schedule/choose.ts';
import { type ScheduleOptions, withinBlock } from '../schedule/schedule.ts';
import { LaneReduction } from './lane-reduction.ts';
import type { Lanes } from './lanes.ts';
import { TileBody } from './tile-body.ts';
import { TileLoops } from './tile-loops.ts';

/** A tile whose lanes are elements of the output. It goes through all the reductions, in their order. */
function emitTile(nest: Nest, loops: TileLoops, body: TileBody, cells: readonly Lanes[]): void {
  const { rowLoop, rows, vectors, transpose } = loops.schedule;
  if (transpose === 'interleave' && cells[0].dim) {
    body.stepInterleaved(cells);
    return;
  }
  const hasKnownEdges = [rowLoop, loops.vectorLoop].every((loop) => loop === 'none' || !isDynamic(nest.extents[loop]));
  const mayUnroll =
    hasKnownEdges && cells.length === Math.min(rows, rowLoop === 'none' ? 1 : nest.limit(rowLoop)) * vectors;
  const inits = cells.flatMap((cell) => body.start(cell));
  const carried = loops.over(nest.reductions, { from: cells[0].point, inits, mayUnroll }, (at, totals) => {
    const moved = cells.map(({ point, square, ...cell }) => ({
      ...cell,
      point: body.advanced(point, at),
      square: square && { ...square, origin: body.advanced(square.origin, at) },
    }));
    return body.step(moved, body.split(totals, cells.length)).flat();
  });
  for (const [i, totals] of body.split(carried, cells.length).entries()) body.finish(cells[i], totals);
}

function emitKernel(builder: Builder, kernel: Kernel, loops: TileLoops, fastMath: boolean): void {
  const { nest } = kernel.main;
  const body = new TileBody(builder, kernel, fastMath ? ['contract'] : []);
  if (nest.reductions.includes(loops.vectorLoop)) {
    const reduction = new LaneReduction(builder, nest, loops, body);
    loops.forEachRowGroup((rows) => reduction.emit(rows));
  } else {
    loops.forEachRowGroup((rows) =>
      loops.forEachColumnGroup([], (columns) => emitTile(nest, loops, body, loops.cells(rows, columns))),
    );
  }
}

function vectorizeKernel(rw: Rewriter, kernel: Kernel, options: ScheduleOptions): void {
  const { prologue, main, epilogue } = kernel;
  const { schedule } = chooseSchedule(kernel, options, withinBlock(main.nest.view.numLoops));
  const { vectorLoop } = schedule;
  if (vectorLoop === 'none') {
    for (const stage of [prologue, epilogue]) if (stage) vectorizeKernel(rw, alone(stage.nest), options);
    return;
  }
  replaceKernel(rw, kernel, () =>
    emitKernel(rw, kernel, new TileLoops(rw, main.nest, schedule, vectorLoop), options.fastMath),
  );
}

/** `fastMath` also lets multiplies and adds fuse. */
export function vectorizeKernels(root: Operation, options: ScheduleOptions): void {
  const rw = new Rewriter();
  for (const kernel of kernelsIn(root)) vectorizeKernel(rw, kernel, options);
  if (options.target.costs.pairedMultiply !== undefined) rewriteOnce(root, [multiplyPairs]);
}
