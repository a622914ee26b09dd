import * as linalg from '../../dialects/linalg/index.ts';
import { type Builder, cloneRegion, type Mixed, type Operation, Rewriter } from '../../ir/index.ts';
import type { Tile } from '../linalg/tiling/interface.ts';
import { offsetIndices, sliceOperand } from '../linalg/tiling/tile-structured.ts';
import type { Target } from '../target.ts';
import { type Blocking, planBlocking, planStreaming } from './blocking.ts';
import { Blocks } from './blocks.ts';
import { type Kernel, rewriteKernels } from './kernel.ts';
import { blockSize, forEachPoint, forEachStep, minus, plus, quotient, roundDown, whenLess } from './loops.ts';
import type { Nest } from './nest.ts';
import { PackedInput } from './packing.ts';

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

  constructor(
    private readonly builder: Builder,
    kernel: Kernel,
    private readonly plan: Blocking,
    { cacheLineBytes }: Target,
  ) {
    const { nest } = kernel.main;
    this.nest = nest;
    const { blockSizes, columnLoop, rowLoop, copiedRows } = plan;
    const order = [
      ...nest.view.parallelLoops.filter((loop) => loop !== columnLoop),
      columnLoop,
      ...nest.view.reductionLoops,
    ];
    const cuts = order.filter((loop) => blockSizes[loop] !== Infinity).map((loop) => [loop, blockSizes[loop]] as const);
    this.blocks = new Blocks(builder, kernel, new Map(cuts));
    this.extents = this.blocks.extents;
    const capacity = blockSizes.map((size, loop) => (size === Infinity ? nest.extents[loop] : size));
    this.panels = new PackedInput(builder, nest, plan.panelsInput, columnLoop, plan.width, capacity, cacheLineBytes);
    this.copiedRows = copiedRows
      ? new PackedInput(
          builder,
          nest,
          plan.rowsInput,
          rowLoop,
          copiedRows,
          capacity.with(rowLoop, copiedRows),
          cacheLineBytes,
        )
      : undefined;
  }

  emit(): void {
    const { builder } = this;
    this.blocks.forEachBlock((block) => this.emitBlock(block));
    for (const packed of [this.panels, this.copiedRows]) packed?.release(builder);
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
    const left = typeof extent === 'number' ? extent % step : minus(builder, size, end);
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
    const { builder, nest, panels } = this;
    const { columnLoop, rowLoop, width, blockSizes } = this.plan;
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
      (offsets) =>
        this.emitRows({ offsets, sizes: block.sizes.map((size, loop) => (outerRows.includes(loop) ? 1 : size)) }),
    );
  }

  private emitRows(strip: Tile): void {
    const { builder, copiedRows } = this;
    const { rowLoop, columnLoop, rows, width, copiedRows: step } = this.plan;
    const emitTiles = (part: Tile): void =>
      this.forEachPart(part, rowLoop, rows, (row, firstRow) =>
        this.forEachPart(row, columnLoop, width, (tile, firstColumn) =>
          this.blocks.emitKernel(tile, () => this.emitTile(tile, firstRow, quotient(builder, firstColumn, width))),
        ),
      );
    if (!copiedRows || !step) emitTiles(strip);
    else {
      forEachStep(builder, { lower: 0, upper: this.extents[rowLoop], step }, [], (start) => {
        const part = narrowed(strip, rowLoop, start, blockSize(builder, start, step, this.extents[rowLoop]));
        copiedRows.fill(builder, part, 0, 1, part.sizes[rowLoop]);
        emitTiles(part);
      });
    }
  }

  private emitTile(tile: Tile, firstRow: Mixed, panel: Mixed): void {
    const { builder, nest, panels, copiedRows } = this;
    const { view } = nest;
    const operands = view.op.operands.map((operand, i) => {
      if (i === panels.input) return panels.panel(builder, panel, 0, tile);
      return i === copiedRows?.input
        ? copiedRows.panel(builder, 0, firstRow, tile)
        : sliceOperand(builder, operand, view.maps[i], tile);
    });
    const maps = view.maps.map((map, i) => [panels, copiedRows].find((packed) => packed?.input === i)?.map ?? map);
    const parts = { inputs: operands.slice(0, -1), inits: operands.slice(-1), maps, iterators: view.iterators };
    offsetIndices(
      builder,
      linalg.structured(linalg.buildGeneric(builder, parts, cloneRegion(view.op.regions[0]))),
      tile.offsets,
    );
  }
}
