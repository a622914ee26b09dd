/** While a contraction works on one row of register tiles, it fetches what the next row will need. */
import * as affine from '../../../dialects/affine/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { type AffineMap, type Builder, type Mixed, range, type Value } from '../../../ir/index.ts';
import type { Target } from '../../target/target.ts';
import { forEachStep, plus, times } from '../loops.ts';
import type { Nest } from '../nest.ts';
import type { PanelPlan } from '../schedule/packing.ts';

/** Into the second-level cache, since the first is busy with the present rows. */
const LOCALITY = 2;

/** An operand as one register tile sees it. */
export interface TileOperand {
  readonly buffer: Value;
  readonly map: AffineMap;
}

export class Prefetcher {
  private readonly reduction: number;
  private readonly lineLength: number;
  /** The tiles of a row share out the next rows of the input: each takes this many elements of each. */
  private readonly share: number;

  constructor(
    private readonly builder: Builder,
    nest: Nest,
    private readonly plan: PanelPlan,
    blocks: readonly number[],
    target: Target,
  ) {
    [this.reduction] = nest.reductions;
    const [depth, columns] = [this.reduction, plan.columnLoop].map((loop) => nest.expectedIn(loop, blocks[loop]));
    const panels = Math.max(1, Math.floor(columns / plan.width));
    this.lineLength = Math.ceil((8 * target.cacheLineBytes) / nest.widestBits);
    this.share = Math.ceil(depth / panels / this.lineLength) * this.lineLength;
  }

  /** Fetches the output below a tile, and its share of the input's rows there. The addresses need not be in bounds. */
  emit(input: TileOperand, output: TileOperand, panel: Mixed): void {
    const { builder, share, lineLength } = this;
    const first = times(builder, panel, share);
    forEachStep(builder, { lower: first, upper: plus(builder, first, share), step: lineLength }, [], (position) =>
      this.fetchRows(input, this.reduction, position, false),
    );
    for (let column = 0; column < this.plan.width; column += lineLength)
      this.fetchRows(output, this.plan.columnLoop, column, true);
  }

  private fetchRows({ buffer, map }: TileOperand, loop: number, position: Mixed, isWrite: boolean): void {
    const { builder } = this;
    const { rowLoop, rows } = this.plan;
    const origin = range(map.numDims).map((other) => (other === loop ? position : 0));
    for (const row of range(rows, 2 * rows)) {
      const indices = affine.applyAllFolded(builder, map, origin.with(rowLoop, row)).map((item) => builder.index(item));
      builder.create(memref.Prefetch, { memref: buffer, indices, isWrite, localityHint: LOCALITY, isDataCache: true });
    }
  }
}
