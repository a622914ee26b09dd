/** Builds the loops that take a kernel from one register tile to the next. */
import * as vector from '../../../dialects/vector/index.ts';
import { type Builder, Dim, isDynamic, type Mixed, range } from '../../../ir/index.ts';
import { type Carried, forEachPoint, forEachStep, least, minus, plus, quotient, roundDown, times } from '../loops.ts';
import type { Nest } from '../nest.ts';
import type { Schedule } from '../schedule/schedule.ts';
import type { Lanes, Point } from './lanes.ts';
import { type ColumnKind, columnSweeps, type RowSweep, rowSweeps } from './sweeps.ts';

/** Some adjacent iterations of the vector loop. */
export type Column = Pick<Lanes, 'dim' | 'mask' | 'stored'> & { readonly start: Mixed };

export class TileLoops {
  readonly extents: readonly Mixed[];
  readonly dim: Dim;
  /** The lanes of a vector, as an index. */
  readonly length: Mixed;

  constructor(
    private readonly builder: Builder,
    private readonly nest: Nest,
    readonly schedule: Schedule,
    readonly vectorLoop: number,
  ) {
    this.extents = nest.buildExtents(builder);
    this.dim = Dim.get(schedule.lanes, schedule.scalable);
    this.length = this.dim.fixed ?? vector.sizeOfDim(builder, this.dim);
  }

  /** Runs `body` at each point of some loops. `mayUnroll` is for the hottest loops only. */
  over(
    loops: readonly number[],
    { from, inits = [], mayUnroll }: { from: Point; inits?: Carried; mayUnroll?: boolean },
    body: (point: Point, carried: Carried) => Carried | undefined | void,
  ): Carried {
    const bounds = loops.map((loop) => ({ loop, upper: this.extents[loop], mayUnroll }));
    return forEachPoint(this.builder, bounds, from, inits, body);
  }

  /** Runs `body` on the rows of each tile, at the start of the vector loop and of the reductions. */
  forEachRowGroup(body: (rows: readonly Point[]) => void): void {
    const { nest, schedule, vectorLoop } = this;
    const { order, rowLoop } = schedule;
    const outer = order.filter((loop) => loop !== vectorLoop && loop !== rowLoop && !nest.reductions.includes(loop));
    this.over(outer, { from: nest.loops.fill(0) }, (point) => {
      if (rowLoop === 'none') return body([point]);
      let start: Mixed = 0;
      for (const sweep of rowSweeps(nest, rowLoop, schedule))
        start = this.sweepRows(sweep, start, this.extents[rowLoop], (rows) =>
          body(rows.map((row) => point.with(rowLoop, row))),
        );
    });
  }

  /** Gives where the sweep stops. */
  private sweepRows(sweep: RowSweep, lower: Mixed, extent: Mixed, body: (rows: readonly Mixed[]) => void): Mixed {
    const { builder } = this;
    const { rows, until, spacing } = sweep;
    const upper = until === 'end' ? extent : roundDown(builder, extent, rows);
    const from = (first: Mixed, distance: Mixed): Mixed[] =>
      range(rows).map((row) => plus(builder, first, times(builder, distance, row)));
    const clamp = (row: Mixed): Mixed => (spacing === 'clamped' ? least(builder, row, minus(builder, extent, 1)) : row);
    if (spacing === 'spread') {
      const tiles = quotient(builder, upper, rows);
      forEachStep(builder, { lower, upper: tiles, step: 1 }, [], (first) => body(from(first, tiles)));
    } else forEachStep(builder, { lower, upper, step: rows }, [], (first) => body(from(first, 1).map(clamp)));
    return upper;
  }

  /** Runs `body` on the columns of each tile in a row of them, and hands on what it gives. */
  forEachColumnGroup(
    inits: Carried,
    body: (columns: readonly Column[], carried: Carried) => Carried | undefined | void,
  ): Carried {
    const { builder, nest, schedule, vectorLoop, length } = this;
    const extent = this.extents[vectorLoop];
    let [lower, carried]: [Mixed, Carried] = [0, inits];
    for (const { columns, until } of columnSweeps(nest, vectorLoop, schedule)) {
      const upper = until === 'end' ? extent : roundDown(builder, extent, times(builder, length, until));
      const step = columns[0] === 'scalar' ? 1 : times(builder, length, columns.length);
      const columnsAt = (first: Mixed): Column[] =>
        columns.map((kind, i) => this.column(kind, plus(builder, first, times(builder, length, i))));
      carried = forEachStep(builder, { lower, upper, step }, carried, (first, inner) => body(columnsAt(first), inner));
      lower = upper;
    }
    return carried;
  }

  private column(kind: ColumnKind, start: Mixed): Column {
    const { builder, dim, schedule, vectorLoop } = this;
    if (kind !== 'masked') return { start, dim: kind === 'whole' ? dim : undefined };
    const extent = this.nest.extents[vectorLoop];
    const mask = vector.createMask(builder, [minus(builder, this.extents[vectorLoop], start)], [dim]);
    return {
      start,
      dim,
      mask,
      stored: schedule.tail === 'pieces' && !isDynamic(extent) ? extent % dim.min : undefined,
    };
  }

  /** The lanes of each row and column of a tile, row by row. */
  cells(rows: readonly Point[], columns: readonly Column[]): Lanes[] {
    const { vectorLoop: loop } = this;
    const { rowLoop, lanes, transpose } = this.schedule;
    const hasSquares =
      (transpose === 'segments' || transpose === 'lines') && rowLoop !== 'none' && rows.length % lanes === 0;
    return rows.flatMap((row, i) =>
      columns.map(({ start, ...column }) => {
        const origin = rows[i - (i % lanes)].with(loop, start);
        const square = hasSquares
          ? { origin, loop: rowLoop, row: i % lanes, loadsWholeLines: transpose === 'lines' }
          : undefined;
        return { ...column, point: row.with(loop, start), loop, square };
      }),
    );
  }
}
