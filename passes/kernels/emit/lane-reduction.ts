/** Builds a tile whose lanes are iterations of a reduction, so that each holds a partial result. */
import * as vector from '../../../dialects/vector/index.ts';
import { type Builder, range, type Value } from '../../../ir/index.ts';
import type { Reduction } from '../../analysis/reductions/index.ts';
import { type Carried, forEachStep } from '../loops.ts';
import type { Nest } from '../nest.ts';
import type { Lanes, Point } from './lanes.ts';
import { foldLanes } from './shuffles.ts';
import type { TileBody, Totals } from './tile-body.ts';
import type { Column, TileLoops } from './tile-loops.ts';

/** Each row has a slot for each vector of the tile. One more, a scalar, starts from the output and takes a scalar tail. */
export class LaneReduction {
  private readonly reductions: readonly Reduction[];
  private readonly widener: vector.Widener;
  private readonly vectors: number;

  constructor(
    private readonly builder: Builder,
    private readonly nest: Nest,
    private readonly loops: TileLoops,
    private readonly body: TileBody,
  ) {
    this.reductions = nest.accumulated.flatMap((output) => nest.reductionInto(output) ?? []);
    for (const reduction of this.reductions) reduction.dropPromises();
    this.widener = new vector.Widener(builder, [loops.dim]);
    this.vectors = loops.schedule.vectors;
  }

  emit(rows: readonly Point[]): void {
    const { builder, nest, loops, body, reductions, vectors } = this;
    const scalarCell = (point: Point): Lanes => ({ point, loop: loops.vectorLoop });
    const neutrals = reductions.map((each) => this.widener.splat(builder.constant(each.neutral(), each.arg.type)));
    const inits = rows.flatMap((row) => [...range(vectors).flatMap(() => neutrals), ...body.start(scalarCell(row))]);
    const outer = nest.reductions.filter((loop) => loop !== loops.vectorLoop);
    const carried = loops.over(outer, { from: rows[0], inits }, (at, sofar) => {
      const moved = rows.map((row) => body.advanced(row, at));
      return loops.forEachColumnGroup(sofar, (columns, slots) => this.step(moved, columns, slots));
    });
    const slots = body.split(carried, rows.length * (vectors + 1));
    for (const [i, row] of rows.entries())
      body.finish(scalarCell(row), this.total(slots.slice(i * (vectors + 1), (i + 1) * (vectors + 1))));
  }

  private step(rows: readonly Point[], columns: readonly Column[], carried: Carried): Carried {
    const { body, vectors } = this;
    const slots = body.split(carried, rows.length * (vectors + 1));
    const cells = this.loops.cells(rows, columns);
    const used = rows.flatMap((_, row) => columns.map(({ dim }, i) => row * (vectors + 1) + (dim ? i : vectors)));
    const before = used.map((slot) => slots[slot]);
    for (const [cell, after] of body.step(cells, before).entries())
      slots[used[cell]] = after.map((value, i) => this.widener.where(cells[cell].mask, value, before[cell][i]));
    return slots.flat();
  }

  /** Merges the slots of one row. */
  private total(slots: readonly Totals[]): Totals {
    const { builder, vectors } = this;
    return this.reductions.map((reduction, i) => {
      const parts = slots.slice(0, vectors).map((slot) => slot[i]);
      const lanes = parts.reduce((earlier, later) => reduction.merge(builder, earlier, later));
      return this.mergeLanes(reduction, slots[vectors][i], lanes);
    });
  }

  private mergeLanes(reduction: Reduction, start: Value, lanes: Value): Value {
    const { builder, loops } = this;
    if (!loops.dim.scalable) return reduction.merge(builder, start, foldLanes(builder, reduction, lanes));
    // A scalable vector cannot be shuffled into halves, and only its sum is an instruction in every LLVM and machine.
    if (reduction.kind === 'add')
      return builder.emit(vector.Reduction, { kind: 'add', vector: lanes, acc: start, fastmath: ['reassoc'] });
    const [total] = forEachStep(builder, { lower: 0, upper: loops.length, step: 1 }, [start], (lane, [sofar]) => [
      reduction.merge(builder, sofar, vector.extract(builder, lanes, [lane])),
    ]);
    return total;
  }
}
