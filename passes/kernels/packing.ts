import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  AffineMap,
  type Builder,
  constantExpr,
  dimExpr,
  MemRefType,
  type Mixed,
  range,
  type Value,
} from '../../ir/index.ts';
import type { Tile } from '../linalg/tiling/interface.ts';
import { sliceOperand } from '../linalg/tiling/tile-structured.ts';
import { packConstant } from './constant-panels.ts';
import { quotient } from './loops.ts';
import type { Nest } from './nest.ts';

/**
 * A scratch copy of a block of one input, as `panel x reductions... x width`: a panel holds `width` iterations of one
 * parallel loop for each iteration of the reductions, in the order that the register tile reads them.
 */
export class PackedInput {
  private readonly buffer: Value;
  /** The input is constant and all of it is packed already, so the buffer is indexed as the whole op is, not as a block. */
  private readonly isWhole: boolean;
  private readonly reductions: readonly number[];

  constructor(
    builder: Builder,
    private readonly nest: Nest,
    readonly input: number,
    private readonly loop: number,
    private readonly width: number,
    /** The most iterations of each loop in a block. */
    capacity: readonly number[],
    alignment: number,
  ) {
    this.reductions = nest.view.reductionLoops;
    const shape = [
      Math.ceil(capacity[loop] / width),
      ...this.reductions.map((reduction) => capacity[reduction]),
      width,
    ];
    const packed = packConstant(builder, nest, input, loop, width, alignment);
    this.isWhole = packed !== undefined;
    this.buffer =
      packed ??
      builder.emit(memref.Alloc, {
        memref: MemRefType.get(shape, nest.view.body.args[input].type),
        alignment,
      });
  }

  /** How the main op indexes a panel. */
  get map(): AffineMap {
    return AffineMap.projection(this.nest.view.numLoops, [...this.reductions, this.loop]);
  }

  private slice(
    builder: Builder,
    firstPanel: Mixed,
    panels: Mixed,
    { offsets: origin, sizes }: Tile,
    start: Mixed,
    width: Mixed,
    dropped: readonly number[],
  ): Value {
    const depths = this.reductions.map((reduction) => sizes[reduction]);
    const offsets = [firstPanel, ...this.reductions.map((reduction) => (this.isWhole ? origin[reduction] : 0)), start];
    return memref.subView(
      builder,
      this.buffer,
      { offsets, sizes: [panels, ...depths, width], strides: offsets.map(() => 1) },
      dropped,
    );
  }

  /** The part of one panel that a tile reads, from its iteration `start` on. */
  panel(builder: Builder, panel: Mixed, start: Mixed, tile: Tile): Value {
    const first = this.isWhole ? quotient(builder, tile.offsets[this.loop], this.width) : panel;
    return this.slice(builder, first, 1, tile, start, tile.sizes[this.loop], [0]);
  }

  release(builder: Builder): void {
    if (!this.isWhole) builder.create(memref.Dealloc, { memref: this.buffer });
  }

  /** Copies `panels` panels of `width` iterations each, which make up `source`, into the buffer from `firstPanel` on. */
  fill(builder: Builder, source: Tile, firstPanel: Mixed, panels: Mixed, width: Mixed): void {
    if (this.isWhole) return;
    const { view } = this.nest;
    const map = view.maps[this.input];
    const rank = this.reductions.length;
    // The reductions go outermost, so that a contiguous input is read from start to end.
    const [panel, lane] = [dimExpr(rank), dimExpr(rank + 1)];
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
        inits: [this.slice(builder, firstPanel, panels, source, 0, width, [])],
        maps: [
          map.replace(iteration, [], rank + 2, 0),
          AffineMap.projection(rank + 2, [rank, ...range(rank), rank + 1]),
        ],
        iterators: linalg.allParallel(rank + 2),
      },
      ([element]) => [element],
    );
  }
}
