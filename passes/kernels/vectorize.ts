/** Turns kernels into loops over register tiles of vector ops. */
import * as arith from '../../dialects/arith/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import { type Builder, type Mixed, type Operation, Rewriter, range, rewriteOnce, type Value } from '../../ir/index.ts';
import { initReduction } from '../analysis/reductions/index.ts';
import type { Target } from '../target/target.ts';
import { type Kernel, rewriteKernels, type Stage, stagesOf } from './kernel.ts';
import { LaneBuilder, type Lanes, splat } from './lanes.ts';
import {
  type Carried,
  forEachPoint,
  forEachStep,
  least,
  minus,
  plus,
  quotient,
  roundDown,
  times,
  whenLess,
} from './loops.ts';
import type { Nest } from './nest.ts';
import { multiplyPairs } from './pairs.ts';
import { chooseRegisterTile, type RegisterTile } from './register-tile.ts';
import { foldLanes } from './shuffles.ts';

/** `fastMath` lets multiplies and adds fuse, and reductions be taken in another order. */
export function vectorizeKernels(root: Operation, target: Target, fastMath: boolean): void {
  const rewriter = new Rewriter();
  rewriteKernels(root, rewriter, (kernel) => {
    const tile = chooseRegisterTile(kernel.main.nest, target, fastMath);
    if (typeof tile !== 'string') new KernelEmitter(rewriter, kernel, tile, target, fastMath).emit();
    return typeof tile !== 'string';
  });
  if (target.costs.pairedMultiply !== undefined) rewriteOnce(root, [multiplyPairs]);
}

const hasSlowMaskedStores = ({ costs }: Target): boolean => (costs.maskedStore ?? Infinity) > 2 * costs.store;

/** Some adjacent iterations of the vector loop. */
type Column = Pick<Lanes, 'count' | 'mask' | 'stored'> & { readonly start: Mixed };

class KernelEmitter {
  private readonly nest: Nest;
  private readonly extents: readonly Mixed[];
  private readonly accumulated: readonly number[];
  /** The lanes are iterations of a reduction, so each holds a partial result. */
  private readonly reducesLanes: boolean;
  private readonly masksTail: boolean;

  constructor(
    private readonly builder: Builder,
    private readonly kernel: Kernel,
    private readonly tile: RegisterTile,
    private readonly target: Target,
    private readonly fastMath: boolean,
  ) {
    this.nest = kernel.main.nest;
    this.extents = this.nest.buildExtents(builder);
    this.accumulated = this.nest.accumulated;
    this.reducesLanes = this.nest.isReduction(tile.vectorLoop) && this.accumulated.length > 0;
    const takesMask = (stage: Stage): boolean =>
      stage.nest.toleratesIdleLanes &&
      stage.nest.operands.every((operand) => stage.nest.strideOf(operand, stage.ownLoop(tile.vectorLoop)) !== 'other');
    this.masksTail = target.hasMaskedLoads && stagesOf(kernel).every(takesMask);
  }

  emit(): void {
    const { nest, tile } = this;
    const isOuter = (loop: number): boolean =>
      loop !== tile.vectorLoop && loop !== tile.rowLoop && !(nest.isReduction(loop) && this.accumulated.length > 0);
    forEachPoint(this.builder, this.over(nest.loops.filter(isOuter)), nest.loops.fill(0), [], (point) =>
      this.forEachRowGroup(point, (rows) => {
        if (this.reducesLanes) this.reduceAlongLanes(rows);
        else this.forEachColumnGroup([], (columns) => this.computeTile(this.cells(rows, columns)));
      }),
    );
  }

  private over(loops: readonly number[]): { loop: number; upper: Mixed }[] {
    return loops.map((loop) => ({ loop, upper: this.extents[loop] }));
  }

  /** Whole groups of rows, then the rest. */
  private forEachRowGroup(point: readonly Mixed[], body: (rows: readonly (readonly Mixed[])[]) => void): void {
    const { builder, nest } = this;
    const { rowLoop, rows, transposes } = this.tile;
    if (rowLoop === undefined) {
      body([point]);
      return;
    }
    const emitRows = (count: number, positionOf: (row: number) => Mixed): void =>
      body(range(count).map((row) => point.with(rowLoop, positionOf(row))));
    const extent = this.extents[rowLoop];
    const repeatsLast = typeof extent !== 'number' && !transposes && this.accumulated.length === nest.view.inits.length;
    const limit = nest.limit(rowLoop);
    const end = limit < rows || (limit === rows && repeatsLast) ? 0 : roundDown(builder, extent, rows);
    if (this.reducesLanes && nest.bytesFor() > this.target.l1Bytes) {
      // With its rows far apart, each group goes on in memory where the last one stopped, as the prefetchers expect.
      const groups = quotient(builder, end, rows);
      forEachStep(builder, { lower: 0, upper: groups, step: 1 }, [], (group) =>
        emitRows(rows, (row) => plus(builder, group, times(builder, groups, row))),
      );
    } else {
      forEachStep(builder, { lower: 0, upper: end, step: rows }, [], (first) =>
        emitRows(rows, (row) => plus(builder, first, row)),
      );
    }
    if (typeof extent === 'number' && !transposes) {
      if (extent % rows > 0) emitRows(extent % rows, (row) => plus(builder, end, row));
    } else if (!repeatsLast) {
      forEachStep(builder, { lower: end, upper: extent, step: 1 }, [], (row) => emitRows(1, () => row));
    } else {
      // The last row stands in for those that are missing. All rows are read before any is written, so that is harmless.
      const last = minus(builder, extent, 1);
      whenLess(builder, [[end, extent]], () =>
        emitRows(limit <= rows ? limit : rows - 1, (row) => least(builder, plus(builder, end, row), last)),
      );
    }
  }

  /** Whole groups of vectors, then the rest: under a mask where that is possible, else one iteration at a time. */
  private forEachColumnGroup(
    inits: Carried,
    body: (columns: readonly Column[], carried: Carried) => Carried | undefined | void,
  ): Carried {
    const { builder, masksTail } = this;
    const { vectorLoop, lanes, vectors } = this.tile;
    const extent = this.extents[vectorLoop];
    const whole = (start: Mixed, count: number): Column[] =>
      range(count).map((i) => ({ start: plus(builder, start, i * lanes), count: lanes }));
    const masked = (start: Mixed): Column => ({
      start,
      count: lanes,
      mask: vector.createMask(builder, [minus(builder, extent, start)], [lanes]),
      stored: typeof extent === 'number' && hasSlowMaskedStores(this.target) ? extent % lanes : undefined,
    });
    const steps = (
      lower: Mixed,
      upper: Mixed,
      step: number,
      carried: Carried,
      columns: (start: Mixed) => Column[],
    ): Carried => forEachStep(builder, { lower, upper, step }, carried, (start, inner) => body(columns(start), inner));

    const [groupsEnd, vectorsEnd] = [lanes * vectors, lanes].map((step) =>
      this.nest.limit(vectorLoop) < step ? 0 : roundDown(builder, extent, step),
    );
    let carried = steps(0, groupsEnd, lanes * vectors, inits, (start) => whole(start, vectors));
    if (typeof extent === 'number' && typeof groupsEnd === 'number' && typeof vectorsEnd === 'number') {
      const rest = [
        ...whole(groupsEnd, (vectorsEnd - groupsEnd) / lanes),
        ...(masksTail && vectorsEnd !== extent ? [masked(vectorsEnd)] : []),
      ];
      if (rest.length > 0) carried = body(rest, carried) || carried;
    } else if (masksTail) carried = steps(groupsEnd, extent, lanes, carried, (start) => [masked(start)]);
    else if (vectors > 1) carried = steps(groupsEnd, vectorsEnd, lanes, carried, (start) => whole(start, 1));
    return masksTail ? carried : steps(vectorsEnd, extent, 1, carried, (start) => [{ start, count: 1 }]);
  }

  /** The lanes of each row and column, row by row. */
  private cells(rows: readonly (readonly Mixed[])[], columns: readonly Column[]): Lanes[] {
    const { vectorLoop: loop, rowLoop, lanes, transposes, loadsWholeLines } = this.tile;
    return rows.flatMap((row, i) =>
      columns.map(({ start, count, mask, stored }) => {
        const isInSquare = transposes && rowLoop !== undefined && rows.length % lanes === 0 && count === lanes;
        const square = isInSquare
          ? { origin: rows[i - (i % lanes)].with(loop, start), loop: rowLoop, row: i % lanes, loadsWholeLines }
          : undefined;
        return { point: row.with(loop, start), loop, count, mask, stored, square };
      }),
    );
  }

  private laneBuilder({ nest }: Stage): LaneBuilder {
    return new LaneBuilder(this.builder, nest, this.fastMath ? ['contract'] : []);
  }

  /** One iteration for each cell: writes the outputs that get an element each, and gives the new accumulators. */
  private step(cells: readonly Lanes[], accumulators: Carried): Value[] {
    const { accumulated, nest } = this;
    const main = this.laneBuilder(this.kernel.main);
    return cells.flatMap((cell, i) => {
      const own = accumulators.slice(i * accumulated.length, (i + 1) * accumulated.length);
      const yielded = main.compute(cell, (operand) => own[accumulated.indexOf(operand)]);
      return nest.view.initUses.flatMap(({ index }, output) => {
        if (accumulated.includes(index)) return yielded[output];
        main.write(index, cell, yielded[output]);
        return [];
      });
    });
  }

  /** The accumulators stay in registers through all the reduction loops, whose order is kept. */
  private computeTile(cells: readonly Lanes[]): void {
    const reductions = this.accumulated.length > 0 ? this.nest.view.reductionLoops : [];
    const moved = (from: readonly Mixed[], to: readonly Mixed[]): Mixed[] =>
      from.map((item, loop) => (reductions.includes(loop) ? to[loop] : item));
    const { rowLoop, rows, vectorLoop, vectors } = this.tile;
    const isWholeTile =
      cells.length === rows * vectors &&
      [rowLoop ?? vectorLoop, vectorLoop].every((loop) => typeof this.extents[loop] === 'number');
    const totals = forEachPoint(
      this.builder,
      this.over(reductions).map((loop) => ({ ...loop, mayUnroll: isWholeTile })),
      cells[0].point,
      cells.flatMap((cell) => this.start(cell)),
      (at, accumulators) =>
        this.step(
          cells.map(({ square, ...cell }) => ({
            ...cell,
            point: moved(cell.point, at),
            square: square && { ...square, origin: moved(square.origin, at) },
          })),
          accumulators,
        ),
    );
    for (const [i, cell] of cells.entries())
      this.finish(cell, totals.slice(i * this.accumulated.length, (i + 1) * this.accumulated.length));
  }

  /** Each row has a partial result for each vector and a scalar one, which starts from the output and takes the tail. */
  private reduceAlongLanes(rows: readonly (readonly Mixed[])[]): void {
    const { builder, nest, accumulated } = this;
    const { vectorLoop, lanes, vectors } = this.tile;
    const combiners = accumulated.flatMap((output) => initReduction(nest.view, output - nest.view.inputs.length) ?? []);
    for (const reduction of combiners) reduction.dropPromises();
    const scalarCell = (point: readonly Mixed[]): Lanes => ({ point, loop: vectorLoop, count: 1 });
    const identities = accumulated.map((output, i) => {
      const { type } = nest.view.body.args[output];
      return splat(builder, builder.constant(combiners[i].neutral(), type), { ...scalarCell([]), count: lanes });
    });
    const slotOf = (row: number, column: number): number => (row * (vectors + 1) + column) * accumulated.length;
    const inits = rows.flatMap((row) => [...range(vectors).flatMap(() => identities), ...this.start(scalarCell(row))]);

    const outerReductions = nest.view.reductionLoops.filter((loop) => loop !== vectorLoop);
    const partials = forEachPoint(builder, this.over(outerReductions), rows[0], inits, (at, outer) =>
      this.forEachColumnGroup(outer, (columns, carried) => {
        const cells = this.cells(
          rows.map((row) => row.map((item, loop) => (nest.isReduction(loop) ? at[loop] : item))),
          columns,
        );
        const slots = rows.flatMap((_, row) =>
          columns.flatMap(({ count }, column) =>
            combiners.map((_, i) => slotOf(row, count === 1 ? vectors : column) + i),
          ),
        );
        const updated = [...carried];
        for (const [i, value] of this.step(
          cells,
          slots.map((slot) => carried[slot]),
        ).entries()) {
          const { mask } = cells[Math.floor(i / combiners.length)];
          updated[slots[i]] = mask
            ? builder.emit(arith.Select, { condition: mask, trueValue: value, falseValue: carried[slots[i]] })
            : value;
        }
        return updated;
      }),
    );
    for (const [row, point] of rows.entries()) {
      const totals = combiners.map((combiner, i) => {
        const merged = range(vectors)
          .map((column) => partials[slotOf(row, column) + i])
          .reduce((a, b) => combiner.merge(builder, a, b));
        return combiner.merge(builder, partials[slotOf(row, vectors) + i], foldLanes(builder, combiner, merged));
      });
      this.finish(scalarCell(point), totals);
    }
  }

  /** What the accumulated outputs hold before the main op. */
  private start(cell: Lanes): Value[] {
    const { prologue, main } = this.kernel;
    if (prologue) return this.laneBuilder(prologue).compute(inStage(cell, prologue), () => undefined);
    return this.accumulated.map((output) => this.laneBuilder(main).read(output, cell));
  }

  private finish(cell: Lanes, totals: Carried): void {
    const { epilogue, main } = this.kernel;
    const fromRegisters = (operand: number): Value | undefined =>
      epilogue?.nest.view.op.operands[operand] === this.nest.view.inits[0] ? totals[0] : undefined;
    const finals = epilogue ? this.laneBuilder(epilogue).compute(inStage(cell, epilogue), fromRegisters) : totals;
    for (const [i, output] of this.accumulated.entries()) this.laneBuilder(main).write(output, cell, finals[i]);
  }
}

function inStage({ point, loop, count, mask, stored }: Lanes, stage: Stage): Lanes {
  return { point: stage.pick(point), loop: stage.ownLoop(loop), count, mask, stored };
}
