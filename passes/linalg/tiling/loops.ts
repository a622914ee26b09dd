/** The loops that step through the tiles of an iteration space, and the tensors that they carry. */

import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import type { Slice } from '../../../dialects/common/slices.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type ArrayAttr,
  type Builder,
  before,
  constantIndex,
  counted,
  Dominance,
  dimExpr,
  dynamicPart,
  index,
  isPermutation,
  type Mixed,
  type Operation,
  type Rewriter,
  range,
  sameIndex,
  startOf,
  symbolExpr,
  toMixed,
  typesOf,
  type Value,
} from '../../../ir/index.ts';
import { countTiles, greatest, knownDivisor } from './indices.ts';
import { asSlice, type Tile } from './interface.ts';

/** How to cut an op's loops. A zero or a missing entry leaves that loop whole. */
export interface TilingOptions {
  /** The size of a tile along each loop. */
  readonly sizes?: readonly Mixed[];
  /** Which of `sizes` are multiplied by vscale. */
  readonly scalable?: readonly boolean[];
  /** Instead of `sizes`: the number of tiles along each loop. Implies `forall`. */
  readonly threads?: readonly Mixed[];
  /** The op's loops from the outermost to the innermost. Those left out follow in order. */
  readonly interchange?: readonly number[];
  /** Makes one `scf.forall`, not a nest of `scf.for`. */
  readonly forall?: boolean;
  readonly mapping?: ArrayAttr;
}

export type TileLoop = scf.ForOp | scf.ForallOp;

/** A value that one iteration puts into a part of a carried tensor. */
export interface Piece extends Tile {
  readonly value: Value;
}

/** Builds one iteration. `counters` has the counter for each of the op's loops that is cut. */
export type TileBody = (
  tile: Tile,
  carried: readonly Value[],
  counters: readonly (Value | undefined)[],
) => readonly Piece[];

export const isParallel = ({ forall, threads }: TilingOptions): boolean => forall === true || threads !== undefined;

/** The size or the number of the tiles along each loop. */
export function cutsOf({ sizes, threads }: TilingOptions, numLoops: number): Mixed[] {
  return range(numLoops).map((loop) => toMixed((threads ?? sizes)?.[loop] ?? 0));
}

/** What `TilingView.checkCuts` takes. */
export function stepsOf(options: TilingOptions, numLoops: number): number[] {
  return cutsOf(options, numLoops).map((cut) => (options.threads && cut !== 0 ? 1 : knownDivisor(cut)));
}

function orderOf({ interchange = [] }: TilingOptions, numLoops: number): number[] {
  return [...interchange, ...range(numLoops).filter((loop) => !interchange.includes(loop))];
}

/** What is wrong with the options for an op that has so many loops, or is at that place. */
export function checkOptions(options: TilingOptions, numLoops: number, op: Operation): string | undefined {
  const given = options.threads ?? options.sizes ?? [];
  if (options.threads && options.sizes) return 'give either the sizes of the tiles or their number, not both';
  if (numLoops > 0 && given.slice(numLoops).some((cut) => !sameIndex(cut, 0)))
    return `${counted(given.length, 'size')} given, but the op has ${counted(numLoops, 'loop')}`;
  if (given.some((cut) => (constantIndex(cut) ?? 0) < 0)) return 'a size is negative';
  const dominance = new Dominance();
  if (dynamicPart(given).some((cut) => cut.type !== index || !dominance.valueDominates(cut, op)))
    return 'a size is not an index that is defined before the op';
  const order = orderOf(options, numLoops);
  if (order.length !== numLoops || !isPermutation(order))
    return `[${options.interchange?.join(', ')}] is not an order of the op's ${counted(numLoops, 'loop')}`;
  const cut = cutsOf(options, numLoops).filter((size) => size !== 0).length;
  const mapped = options.mapping?.items.length ?? cut;
  return mapped === cut
    ? undefined
    : `the mapping has ${counted(mapped, 'entry', 'entries')} for ${counted(cut, 'loop')}`;
}

const [d0, s0, s1] = [dimExpr(0), symbolExpr(0), symbolExpr(1)];

function divides(size: Mixed, extent: Mixed): boolean {
  return size === 1 || (typeof size === 'number' && typeof extent === 'number' && extent % size === 0);
}

/** The last tile may be short. */
function boundedSize(builder: Builder, offset: Value, extent: Mixed, size: Mixed): Mixed {
  return divides(size, extent) ? size : affine.minFolded(builder, [s0.sub(d0), s1], [offset, extent, size]);
}

/** Rounding the size up may leave the last threads less to do, or nothing. */
function threadSize(builder: Builder, thread: Value, extent: Mixed, size: Mixed, count: Mixed): Mixed {
  const isStatic = typeof extent === 'number' && typeof size === 'number' && typeof count === 'number';
  if (isStatic && size * count === extent) return size;
  const rest = affine.minFolded(builder, [s0.sub(d0.mul(s1)), s1], [thread, extent, size]);
  return isStatic && size * (count - 1) < extent ? rest : greatest(builder, 0, rest);
}

/** Builds `body` once for each tile, carrying `inits`. With nothing to cut, it is built in place. */
export function buildTileLoops(
  builder: Builder,
  ranges: readonly Mixed[],
  options: TilingOptions,
  inits: readonly Value[],
  body: TileBody,
): { loops: readonly TileLoop[]; results: readonly Value[] } {
  const { threads, mapping } = options;
  const cuts = cutsOf(options, ranges.length).map((cut, loop) =>
    options.scalable?.[loop] && cut !== 0
      ? builder.emit(arith.MulI, { lhs: builder.index(cut), rhs: builder.emit(vector.VectorScale, {}) })
      : cut,
  );
  const order = orderOf(options, ranges.length).filter((loop) => cuts[loop] !== 0);
  const steps = cuts.map((cut, loop) => (threads && cut !== 0 ? countTiles(builder, ranges[loop], cut) : cut));

  function iteration(variables: readonly Value[], carried: readonly Value[]): readonly Piece[] {
    const counters = ranges.map((_, loop): Value | undefined => variables[order.indexOf(loop)]);
    const sizes = counters.map((counter, loop) => {
      if (!counter) return ranges[loop];
      return threads
        ? threadSize(builder, counter, ranges[loop], steps[loop], cuts[loop])
        : boundedSize(builder, counter, ranges[loop], steps[loop]);
    });
    const offsets = counters.map((counter, loop) =>
      counter && threads ? affine.applyFolded(builder, d0.mul(s0), [counter, steps[loop]]) : (counter ?? 0),
    );
    return body({ offsets, sizes }, carried, counters);
  }

  if (isParallel(options) && order.length > 0) {
    const bounds = order.map((loop) => ({
      lower: 0,
      upper: threads ? cuts[loop] : ranges[loop],
      step: threads ? 1 : cuts[loop],
    }));
    const loop = scf.forallLoop(builder, { bounds, outputs: inits, mapping }, (variables, shared) => {
      const pieces = iteration(variables, shared);
      return () => pieces.map((piece, i) => builder.create(tensor.ParallelInsertSlice, insertion(piece, shared[i])));
    });
    return { loops: [loop], results: loop.results };
  }
  const lowers = order.map(() => builder.index(0));
  const uppers = order.map((loop) => builder.index(ranges[loop]));
  const bounds = order.map((loop, i) => ({ lower: lowers[i], upper: uppers[i], step: builder.index(cuts[loop]) }));
  return scf.loopNest(builder, bounds, inits, (variables, carried) =>
    iteration(variables, carried).map((piece, i) => insertPiece(builder, piece, carried[i])),
  );
}

function insertion(piece: Piece, dest: Value): Slice & { source: Value; dest: Value } {
  return { source: piece.value, dest, ...asSlice(piece) };
}

export function insertPiece(builder: Builder, piece: Piece, dest: Value): Value {
  return builder.emit(tensor.InsertSlice, insertion(piece, dest));
}

/** forall (i) = (0) to (n) step (t)  =>  forall (j) in (n ceildiv t) { i = j * t } */
export function countFromZero(rw: Rewriter, loop: scf.ForallOp): void {
  const { step, upperBound } = loop;
  const counts = rw.at(before(loop), () => upperBound.map((extent, i) => countTiles(rw, extent, step[i])));
  rw.update(loop, { upperBound: counts, step: step.map(() => 1) });
  rw.at(startOf(loop.body.entry), () => {
    for (const counter of scf.inductionVars(loop)) {
      if (step[counter.index] === 1) continue;
      const offset = affine.applyComposed(rw, d0.mul(s0), [counter, step[counter.index]]);
      rw.replaceUses(counter, offset, (use) => use.op !== offset.op);
    }
  });
}

/**
 * Makes a perfect nest carry more tensors. `pieces` is called at the end of the innermost body with what stands for them
 * there. Gives the new loops.
 */
export function carryPieces(
  rw: Rewriter,
  [loop, ...inner]: readonly TileLoop[],
  inits: readonly Value[],
  pieces: (carried: readonly Value[]) => readonly Piece[],
): TileLoop[] {
  if (loop.is(scf.For)) {
    let nested: TileLoop[] = [];
    const wider = scf.carryMore(rw, loop, inits, (args) => {
      if (inner.length === 0) return pieces(args).map((piece, i) => insertPiece(rw, piece, args[i]));
      nested = carryPieces(rw, inner, args, pieces);
      return nested[0].results.slice(-inits.length);
    });
    return [wider, ...nested];
  }
  const outputs = [...loop.outputs, ...inits];
  const wider = rw.at(before(loop), () => rw.recreate(loop, { outputs, results: typesOf(outputs) }));
  const block = wider.body.entry;
  const args = inits.map((init) => block.addArgument(init.type, init.loc));
  const made = rw.at(before(block.terminator), () => pieces(args));
  rw.at(startOf(scf.insertsBlock(wider)), () =>
    made.map((piece, i) => rw.create(tensor.ParallelInsertSlice, insertion(piece, args[i]))),
  );
  rw.replace(loop, wider.results.slice(0, -inits.length));
  return [wider];
}
