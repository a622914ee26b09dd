import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { AffineMap, type Builder, constantExpr, dimExpr, type Mixed, range, type Value } from '../../../ir/index.ts';
import type { Tile } from '../../linalg/tiling/interface.ts';
import { sliceOperand } from '../../linalg/tiling/tile-structured.ts';
import { plus, quotient } from '../loops.ts';
import type { Nest } from '../nest.ts';
import { Scratch, type ScratchRequest } from '../scratch.ts';
import { byDim, type ConstantPanels, packConstant } from './constant-panels.ts';

export interface Layout {
  readonly input: number;
  readonly loop: number;
  readonly width: number;
}

/**
 * A scratch copy of a block of one input, as `panel x reductions... x width`: a panel holds `width` iterations of one
 * parallel loop for each iteration of the reductions, in the order that the register tile reads them. With a
 * width of 1, the last dimension is left out, and the panels are plain rows.
 */
export class PackedInput {
  private readonly reductions: readonly number[];

  private constructor(
    private readonly nest: Nest,
    readonly input: number,
    private readonly loop: number,
    private readonly width: number,
    private readonly buffer: Value,
    /** The input is constant and all of it is packed already, so the buffer is indexed as the whole op is, not as a block. */
    private readonly whole: ConstantPanels | undefined,
  ) {
    this.reductions = nest.view.reductionLoops;
  }

  /** `blocks` are the schedule's. */
  static allocate(
    builder: Builder,
    nest: Nest,
    layouts: readonly Layout[],
    blocks: readonly number[],
    alignment: number,
  ): { packed: PackedInput[]; scratch: Scratch<number> } {
    // A constant is packed as a whole, so its panels serve only blocks that start where one of them does.
    const constants = layouts.map(({ input, loop, width }) =>
      blocks[loop] % width === 0 ? packConstant(builder, nest, input, loop, width, alignment) : undefined,
    );
    const capacity = (loop: number): Mixed =>
      blocks[loop] === 0 ? nest.view.buildLoopRange(builder, loop) : Math.min(blocks[loop], nest.limit(loop));
    const requests = layouts
      .filter((_, i) => !constants[i])
      .map(({ input, loop, width }): [number, ScratchRequest] => {
        const panels = quotient(builder, plus(builder, capacity(loop), width - 1), width);
        const sizes = byDim(width, panels, nest.reductions.map(capacity), width);
        return [input, { sizes, element: nest.view.body.args[input].type }];
      });
    const scratch = new Scratch(builder, new Map(requests), alignment);
    const packed = layouts.map(
      ({ input, loop, width }, i) =>
        new PackedInput(nest, input, loop, width, constants[i]?.buffer ?? scratch.get(input), constants[i]),
    );
    return { packed, scratch };
  }

  /** How the main op indexes the part for a tile. */
  get map(): AffineMap {
    const { loop, reductions } = this;
    return AffineMap.projection(
      this.nest.view.numLoops,
      this.width > 1 ? [...reductions, loop] : [loop, ...reductions],
    );
  }

  private slice(
    builder: Builder,
    firstPanel: Mixed,
    panels: Mixed,
    tile: Tile,
    width: Mixed,
    dropped: readonly number[] = [],
  ): Value {
    const starts = this.reductions.map((reduction) => (this.whole ? tile.offsets[reduction] : 0));
    const depths = this.reductions.map((reduction) => tile.sizes[reduction]);
    const [offsets, sizes] = [byDim(this.width, firstPanel, starts, 0), byDim(this.width, panels, depths, width)];
    return memref.subView(builder, this.buffer, { offsets, sizes, strides: offsets.map(() => 1) }, dropped);
  }

  /** What a tile reads: one panel, or several rows. `panel` counts from the start of the block. */
  partFor(builder: Builder, panel: Mixed, tile: Tile): Value {
    const first = this.whole?.panelAt(tile.offsets) ?? panel;
    const size = tile.sizes[this.loop];
    return this.width > 1 ? this.slice(builder, first, 1, tile, size, [0]) : this.slice(builder, first, size, tile, 1);
  }

  /** Copies `panels` panels of `width` iterations each, which make up `source`, into the buffer from `firstPanel` on. */
  fill(builder: Builder, source: Tile, firstPanel: Mixed, panels: Mixed, width: Mixed): void {
    if (this.whole) return;
    const { view } = this.nest;
    const map = view.maps[this.input];
    const rank = this.reductions.length;
    // The reductions go outermost, so that a contiguous input is read from start to end.
    const order = byDim(this.width, rank, range(rank), rank + 1);
    const [panel, lane] = [dimExpr(rank), this.width > 1 ? dimExpr(rank + 1) : constantExpr(0)];
    const iteration = this.nest.loops.map((loop) =>
      loop === this.loop
        ? panel.mul(this.width).add(lane)
        : this.reductions.includes(loop)
          ? dimExpr(this.reductions.indexOf(loop))
          : constantExpr(0),
    );
    linalg.buildGeneric(
      builder,
      {
        inputs: [sliceOperand(builder, view.op.operands[this.input], map, source)],
        inits: [this.slice(builder, firstPanel, panels, source, width)],
        maps: [map.replace(iteration, [], order.length, 0), AffineMap.projection(order.length, order)],
        iterators: linalg.allParallel(order.length),
      },
      ([element]) => [element],
    );
  }
}
