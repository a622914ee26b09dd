/** Builds what a register tile computes. Its accumulators stay in registers from the fill to the epilogue. */
import type * as arith from '../../../dialects/arith/index.ts';
import type { Builder, Value } from '../../../ir/index.ts';
import type { Kernel, Stage } from '../kernel.ts';
import { LaneBuilder, type Lanes, type Point } from './lanes.ts';

/** For one cell of a tile, a value for each output that accumulates. */
export type Totals = readonly Value[];

function inStage({ point, loop, dim, mask, stored }: Lanes, stage: Stage): Lanes {
  return { point: stage.pick(point), loop: stage.ownLoop(loop), dim, mask, stored };
}

export class TileBody {
  private readonly accumulated: readonly number[];

  constructor(
    private readonly builder: Builder,
    private readonly kernel: Kernel,
    /** Given to the float ops that take such flags. */
    private readonly fastmath: readonly arith.FastMathFlag[],
  ) {
    this.accumulated = kernel.main.nest.accumulated;
  }

  private laneBuilder({ nest }: Stage): LaneBuilder {
    return new LaneBuilder(this.builder, nest, this.fastmath);
  }

  /** The totals of `cells` cells, from the one list in which a loop carries them. */
  split(carried: readonly Value[], cells: number): Totals[] {
    const { length } = this.accumulated;
    return Array.from({ length: cells }, (_, cell) => carried.slice(cell * length, (cell + 1) * length));
  }

  /** `point`, moved along the reductions to where `at` is. */
  advanced(point: Point, at: Point): Point {
    const { reductions } = this.kernel.main.nest;
    return point.map((item, loop) => (reductions.includes(loop) ? at[loop] : item));
  }

  /** What the accumulated outputs hold before the main op. */
  start(cell: Lanes): Totals {
    const { prologue, main } = this.kernel;
    if (prologue) return this.laneBuilder(prologue).compute(inStage(cell, prologue), () => undefined);
    return this.accumulated.map((output) => this.laneBuilder(main).read(output, cell));
  }

  /** One iteration for each cell: writes the outputs that get an element each, and gives the new totals. */
  step(cells: readonly Lanes[], totals: readonly Totals[]): Totals[] {
    const { accumulated, kernel } = this;
    const main = this.laneBuilder(kernel.main);
    return cells.map((cell, i) => {
      const yielded = main.compute(cell, (operand) => totals[i][accumulated.indexOf(operand)]);
      return kernel.main.nest.view.initUses.flatMap(({ index }, output) => {
        if (accumulated.includes(index)) return yielded[output];
        main.write(index, cell, yielded[output]);
        return [];
      });
    });
  }

  /** The cells are the rows of one column, of an op with one output and no reduction. */
  stepInterleaved(cells: readonly Lanes[]): void {
    const main = this.laneBuilder(this.kernel.main);
    const rows = cells.flatMap((cell) => main.compute(cell, () => undefined));
    main.writeInterleaved(this.kernel.main.nest.view.inputs.length, cells[0], rows);
  }

  finish(cell: Lanes, totals: Totals): void {
    const { epilogue, main } = this.kernel;
    const fromRegisters = (operand: number): Value | undefined =>
      epilogue?.nest.view.op.operands[operand] === main.nest.view.inits[0] ? totals[0] : undefined;
    const finals = epilogue ? this.laneBuilder(epilogue).compute(inStage(cell, epilogue), fromRegisters) : totals;
    for (const [i, output] of this.accumulated.entries()) this.laneBuilder(main).write(output, cell, finals[i]);
  }
}
