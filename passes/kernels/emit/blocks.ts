/** Loops over the blocks of a kernel, with its prologue in the first block of a reduction and its epilogue in the last. */
import * as affine from '../../../dialects/affine/index.ts';
import { AffineMap, type Builder, constantExpr, dimExpr, type Mixed } from '../../../ir/index.ts';
import type { Tile } from '../../linalg/tiling/interface.ts';
import type { Kernel } from '../kernel.ts';
import { blockSize, forEachPoint, plus, whenLess } from '../loops.ts';
import type { Schedule } from '../schedule/schedule.ts';

export class Blocks {
  readonly extents: readonly Mixed[];
  /** The loops that are cut, outermost first, with the iterations of each in a block. */
  private readonly cuts: ReadonlyMap<number, number>;

  constructor(
    private readonly builder: Builder,
    private readonly kernel: Kernel,
    { order, blocks }: Schedule,
  ) {
    this.cuts = new Map(order.filter((loop) => blocks[loop] !== 0).map((loop) => [loop, blocks[loop]]));
    this.extents = kernel.main.nest.buildExtents(builder);
  }

  get cutsReduction(): boolean {
    return [...this.cuts.keys()].some((loop) => this.kernel.main.nest.isReduction(loop));
  }

  forEachBlock(body: (block: Tile) => void): void {
    const { builder, extents, cuts } = this;
    const { nest } = this.kernel.main;
    // An empty reduction still gets one block, in which the prologue and the epilogue run.
    const atLeastOne = (extent: Mixed): Mixed =>
      affine.maxFolded(builder, AffineMap.get(1, 0, [dimExpr(0), constantExpr(1)]), [extent]);
    const loops = [...cuts].map(([loop, step]) => ({
      loop,
      step,
      upper: nest.isReduction(loop) ? atLeastOne(extents[loop]) : extents[loop],
    }));
    forEachPoint(builder, loops, nest.loops.fill(0), [], (offsets) => {
      const sizes = extents.map((extent, loop) => {
        const size = cuts.get(loop);
        if (size === undefined) return extent;
        return size === 1 && !nest.isReduction(loop) ? 1 : blockSize(builder, offsets[loop], size, extent);
      });
      body({ offsets, sizes });
    });
  }

  /** Builds the kernel for a tile that spans its block's part of the reductions. `emitMain` builds the main op. */
  emitKernel(tile: Tile, emitMain: () => void): void {
    const { builder } = this;
    const { prologue, main, epilogue } = this.kernel;
    const reductions = [...this.cuts].filter(([loop]) => main.nest.isReduction(loop));
    if (prologue)
      whenLess(
        builder,
        reductions.map(([loop]) => [tile.offsets[loop], 1]),
        () => prologue.tile(builder, tile),
      );
    emitMain();
    if (!epilogue) return;
    const isLast = reductions.map(
      ([loop, size]) => [this.extents[loop], plus(builder, tile.offsets[loop], size + 1)] as const,
    );
    whenLess(builder, isLast, () => epilogue.tile(builder, tile));
  }
}
