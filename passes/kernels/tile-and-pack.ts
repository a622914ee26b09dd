import * as linalg from '../../dialects/linalg/index.ts';
import { type Builder, cloneRegion, type Mixed, type Operation, Rewriter } from '../../ir/index.ts';
import type { Tile } from '../linalg/tiling/interface.ts';
import { offsetIndices, sliceOperand } from '../linalg/tiling/tile-structured.ts';
import type { Target } from '../target/target.ts';
import { type Blocking, planBlocking, planStreaming } from './blocking.ts';
import { Blocks } from './blocks.ts';
import { type Kernel, rewriteKernels } from './kernel.ts';
import { forEachPoint, forEachStep, plus, quotient, remainder, roundDown, whenLess } from './loops.ts';
import type { Nest } from './nest.ts';
import { PackedInput } from './packing.ts';
import { Prefetcher, type TileOperand } from './prefetch.ts';
import type { Scratch } from './scratch.ts';

export function tileAndPackKernels(root: Operation, target: Target): void {
  const rewriter = new Rewriter();
  rewriteKernels(root, rewriter, (kernel) => {
    const plan = planBlocking(kernel.main.nest, target);
    if (typeof plan !== 'string') {
      new BlockEmitter(rewriter, kernel, plan, target).emit();
      return true;
    }
    const cuts = planStreaming(kernel.main.nest, target);
    if (typeof cuts === 'string') return false;
    const blocks = new Blocks(rewriter, kernel, cuts);
    blocks.forEachBlock((block) => blocks.emitKernel(block, () => kernel.main.tile(rewriter, block)));
    return true;
  });
}

/** `tile` with another offset and size for one loop. */
const narrowed = ({ offsets, sizes }: Tile, loop: number, offset: Mixed, size: Mixed): Tile => ({
  offsets: offsets.with(loop, offset),
  sizes: sizes.with(loop, size),
});

class BlockEmitter {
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
    private readonly plan: Blocking,
    target: Target,
  ) {
    const { nest } = kernel.main;
    this.nest = nest;
    const { blockSizes, columnLoop, rowLoop, copiesRows } = plan;
    const { parallelLoops, reductionLoops } = nest.view;
    const order = [
      ...parallelLoops.filter((loop) => loop !== columnLoop),
      // Copied rows serve all the columns in turn.
      ...(copiesRows ? [...reductionLoops, columnLoop] : [columnLoop, ...reductionLoops]),
    ];
    const cuts = order.filter((loop) => blockSizes[loop] !== Infinity).map((loop) => [loop, blockSizes[loop]] as const);
    this.blocks = new Blocks(builder, kernel, new Map(cuts));
    this.extents = this.blocks.extents;
    const capacity = blockSizes.map((size, loop) => (size === Infinity ? nest.extents[loop] : size));
    const layouts = [
      { input: plan.panelsInput, loop: columnLoop, width: plan.width },
      ...(copiesRows ? [{ input: plan.rowsInput, loop: rowLoop, width: 1 }] : []),
    ];
    const { packed, scratch } = PackedInput.allocate(builder, nest, layouts, capacity, target.cacheLineBytes);
    [this.panels, this.copiedRows, this.scratch] = [packed[0], packed.at(1), scratch];
    this.prefetcher = Prefetcher.for(builder, nest, plan, target);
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
    // Blocks are multiples of the step, so only the last has a rest, and it is that of the whole extent.
    const left = typeof extent === 'number' ? extent % step : remainder(builder, size, step);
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
    const { columnLoop, rowLoop, rows, width, blockSizes } = this.plan;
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
      (loop) => blockSizes[loop] === Infinity && loop !== rowLoop && loop !== columnLoop,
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
    offsetIndices(
      builder,
      linalg.structured(linalg.buildGeneric(builder, parts, cloneRegion(op.regions[0]))),
      tile.offsets,
    );
  }
}
