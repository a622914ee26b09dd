/** Builds the blocks of a kernel that packs: each block fills its panels, then takes the rows past them. */
import * as linalg from '../../../dialects/linalg/index.ts';
import { type Builder, cloneRegion, type Mixed } from '../../../ir/index.ts';
import type { Tile } from '../../linalg/tiling/interface.ts';
import { offsetIndices, sliceOperand } from '../../linalg/tiling/tile-structured.ts';
import type { Target } from '../../target/target.ts';
import type { Kernel } from '../kernel.ts';
import { forEachPoint, forEachStep, plus, quotient, remainder, roundDown, whenLess } from '../loops.ts';
import type { Nest } from '../nest.ts';
import { inheritSchedule } from '../schedule/attribute.ts';
import type { PanelPlan } from '../schedule/packing.ts';
import type { Schedule } from '../schedule/schedule.ts';
import type { Scratch } from '../scratch.ts';
import { Blocks } from './blocks.ts';
import { PackedInput } from './packing.ts';
import { Prefetcher, type TileOperand } from './prefetch.ts';

/** `tile` with another offset and size for one loop. */
const narrowed = ({ offsets, sizes }: Tile, loop: number, offset: Mixed, size: Mixed): Tile => ({
  offsets: offsets.with(loop, offset),
  sizes: sizes.with(loop, size),
});

export class PanelEmitter {
  private readonly nest: Nest;
  private readonly blocks: Blocks;
  private readonly extents: readonly Mixed[];
  private readonly panels: PackedInput;
  private readonly copiedRows: PackedInput | undefined;
  private readonly scratch: Scratch<number>;
  private readonly prefetcher: Prefetcher | undefined;

  constructor(
    private readonly builder: Builder,
    kernel: Kernel,
    private readonly schedule: Schedule,
    private readonly plan: PanelPlan,
    target: Target,
  ) {
    const { nest } = kernel.main;
    this.nest = nest;
    this.blocks = new Blocks(builder, kernel, schedule);
    this.extents = this.blocks.extents;
    const layouts = [
      { input: plan.panelsInput, loop: plan.columnLoop, width: plan.width },
      { input: plan.rowsInput, loop: plan.rowLoop, width: 1 },
    ].filter(({ input }) => schedule.pack.includes(input));
    const { packed, scratch } = PackedInput.allocate(builder, nest, layouts, schedule.blocks, target.cacheLineBytes);
    [this.panels, this.copiedRows, this.scratch] = [packed[0], packed.at(1), scratch];
    this.prefetcher = schedule.prefetch ? new Prefetcher(builder, nest, plan, schedule.blocks, target) : undefined;
  }

  emit(): void {
    this.blocks.forEachBlock((block) => this.emitBlock(block));
    this.scratch.release();
  }

  /** Cuts one loop of a tile into a whole number of steps and, if there is any, the rest. `start` counts from the tile's. */
  private split(
    tile: Tile,
    loop: number,
    step: number,
    whole: (end: Mixed) => void,
    rest: (part: Tile, start: Mixed) => void,
  ): void {
    const { builder } = this;
    const [size, extent] = [tile.sizes[loop], this.extents[loop]];
    const end = roundDown(builder, size, step);
    whole(end);
    // If blocks are multiples of the step, only the last has a rest, and it is that of the whole extent.
    const isKnown = typeof extent === 'number' && this.schedule.blocks[loop] % step === 0;
    const left = isKnown ? extent % step : remainder(builder, size, step);
    if (left !== 0)
      whenLess(builder, [[end, size]], () =>
        rest(narrowed(tile, loop, plus(builder, tile.offsets[loop], end), left), end),
      );
  }

  private forEachPart(tile: Tile, loop: number, step: number, body: (part: Tile, start: Mixed) => void): void {
    const { builder } = this;
    const partAt = (start: Mixed): void =>
      body(narrowed(tile, loop, plus(builder, tile.offsets[loop], start), step), start);
    this.split(tile, loop, step, (upper) => forEachStep(builder, { lower: 0, upper, step }, [], partAt), body);
  }

  private emitBlock(block: Tile): void {
    const { builder, nest, panels, copiedRows } = this;
    const { columnLoop, rowLoop, rows, width } = this.plan;
    if (copiedRows)
      whenLess(builder, [[block.offsets[columnLoop], 1]], () =>
        copiedRows.fill(builder, block, 0, block.sizes[rowLoop], 1),
      );
    this.split(
      block,
      columnLoop,
      width,
      (end) =>
        end !== 0 &&
        panels.fill(
          builder,
          narrowed(block, columnLoop, block.offsets[columnLoop], end),
          0,
          quotient(builder, end, width),
          width,
        ),
      (part, start) => panels.fill(builder, part, quotient(builder, start, width), 1, part.sizes[columnLoop]),
    );
    const outerRows = nest.view.parallelLoops.filter(
      (loop) => this.schedule.blocks[loop] === 0 && loop !== rowLoop && loop !== columnLoop,
    );
    forEachPoint(
      builder,
      outerRows.map((loop) => ({ loop, upper: this.extents[loop] })),
      block.offsets,
      [],
      (offsets) => {
        const strip = { offsets, sizes: block.sizes.map((size, loop) => (outerRows.includes(loop) ? 1 : size)) };
        this.forEachPart(strip, rowLoop, rows, (row, firstRow) => this.emitRow(row, firstRow));
      },
    );
  }

  private emitRow(row: Tile, firstRow: Mixed): void {
    const { builder, blocks, prefetcher } = this;
    const { columnLoop, rowLoop, rowsInput, rows, width } = this.plan;
    const forEachTile = (emit: (tile: Tile, emitMain: () => void) => void): void =>
      this.forEachPart(row, columnLoop, width, (tile, column) => {
        const panel = quotient(builder, column, width);
        const operands = this.operandsFor(tile, firstRow, panel);
        if (tile.sizes[rowLoop] === rows && tile.sizes[columnLoop] === width)
          prefetcher?.emit(operands[rowsInput], operands[operands.length - 1], panel);
        emit(tile, () => this.emitTile(tile, operands));
      });
    // A prologue or epilogue that runs in some blocks only cannot stay in registers, and takes less code for a whole row.
    if (blocks.cutsReduction) blocks.emitKernel(row, () => forEachTile((_, emitMain) => emitMain()));
    else forEachTile((tile, emitMain) => blocks.emitKernel(tile, emitMain));
  }

  private operandsFor(tile: Tile, firstRow: Mixed, panel: Mixed): TileOperand[] {
    const { builder, panels, copiedRows } = this;
    const { op, maps } = this.nest.view;
    return op.operands.map((operand, i) => {
      if (i === panels.input) return { buffer: panels.partFor(builder, panel, tile), map: panels.map };
      if (i === copiedRows?.input) return { buffer: copiedRows.partFor(builder, firstRow, tile), map: copiedRows.map };
      return { buffer: sliceOperand(builder, operand, maps[i], tile), map: maps[i] };
    });
  }

  private emitTile(tile: Tile, operands: readonly TileOperand[]): void {
    const { builder } = this;
    const { op, iterators } = this.nest.view;
    const [buffers, maps] = [operands.map(({ buffer }) => buffer), operands.map(({ map }) => map)];
    const parts = { inputs: buffers.slice(0, -1), inits: buffers.slice(-1), maps, iterators };
    const tiled = linalg.buildGeneric(builder, parts, cloneRegion(op.regions[0]));
    inheritSchedule(tiled, op);
    offsetIndices(builder, linalg.structured(tiled), tile.offsets);
  }
}
