/** Cuts contractions and convolutions into cache blocks, down to one structured op per register tile. */
import * as affine from '../../dialects/affine/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  AffineMap,
  type Builder,
  cloneRegion,
  constantExpr,
  dimExpr,
  type Mixed,
  type Operation,
  Rewriter,
} from '../../ir/index.ts';
import type { Tile } from '../linalg/tiling/interface.ts';
import { offsetIndices, sliceOperand } from '../linalg/tiling/tile-structured.ts';
import type { Target } from '../target.ts';
import { type Blocking, planBlocking } from './blocking.ts';
import { type Kernel, rewriteKernels } from './kernel.ts';
import { blockSize, forEachPoint, forEachStep, minus, plus, quotient, roundDown, whenLess } from './loops.ts';
import type { Nest } from './nest.ts';
import { PackedInput } from './packing.ts';

export function tileAndPackKernels(root: Operation, target: Target): void {
  const rewriter = new Rewriter();
  rewriteKernels(root, rewriter, (kernel) => {
    const plan = planBlocking(kernel.main.nest, target);
    if (typeof plan !== 'string') new BlockEmitter(rewriter, kernel, plan, target).emit();
    return typeof plan !== 'string';
  });
}

/** `tile` with another offset and size for one loop. */
const narrowed = ({ offsets, sizes }: Tile, loop: number, offset: Mixed, size: Mixed): Tile => ({
  offsets: offsets.with(loop, offset),
  sizes: sizes.with(loop, size),
});

class BlockEmitter {
  private readonly nest: Nest;
  private readonly extents: readonly Mixed[];
  private readonly panels: PackedInput;
  private readonly copiedRows: PackedInput | undefined;

  constructor(
    private readonly builder: Builder,
    private readonly kernel: Kernel,
    private readonly plan: Blocking,
    { cacheLineBytes }: Target,
  ) {
    const { nest } = kernel.main;
    this.nest = nest;
    this.extents = nest.buildExtents(builder);
    const { blockSizes, columnLoop, rowLoop, copiedRows } = plan;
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
    const { builder, nest, extents } = this;
    const { blockSizes, columnLoop } = this.plan;
    const outer = [
      ...nest.view.parallelLoops.filter((loop) => loop !== columnLoop),
      columnLoop,
      ...nest.view.reductionLoops,
    ];
    const cut = outer.filter((loop) => blockSizes[loop] !== Infinity);
    // An empty reduction still gets one block, in which the prologue and the epilogue run.
    const atLeastOne = (extent: Mixed): Mixed =>
      affine.maxFolded(builder, AffineMap.get(1, 0, [dimExpr(0), constantExpr(1)]), [extent]);
    const loops = cut.map((loop) => ({
      loop,
      upper: nest.isReduction(loop) ? atLeastOne(extents[loop]) : extents[loop],
      step: blockSizes[loop],
    }));
    forEachPoint(builder, loops, nest.loops.fill(0), [], (offsets) => {
      const sizeOf = (loop: number): Mixed =>
        blockSizes[loop] === 1 && !nest.isReduction(loop)
          ? 1
          : blockSize(builder, offsets[loop], blockSizes[loop], extents[loop]);
      this.emitBlock({ offsets, sizes: nest.loops.map((loop) => (cut.includes(loop) ? sizeOf(loop) : extents[loop])) });
    });
    for (const packed of [this.panels, this.copiedRows])
      if (packed) builder.create(memref.Dealloc, { memref: packed.buffer });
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
          this.emitTile(tile, firstRow, quotient(builder, firstColumn, width)),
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
    const { prologue, epilogue } = this.kernel;
    const { view } = nest;
    const cut = view.reductionLoops.filter((loop) => this.plan.blockSizes[loop] !== Infinity);
    if (prologue)
      whenLess(
        builder,
        cut.map((loop) => [tile.offsets[loop], 1]),
        () => prologue.tile(builder, tile),
      );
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
    const isLast = cut.map(
      (loop) => [this.extents[loop], plus(builder, tile.offsets[loop], this.plan.blockSizes[loop] + 1)] as const,
    );
    if (epilogue) whenLess(builder, isLast, () => epilogue.tile(builder, tile));
  }
}
