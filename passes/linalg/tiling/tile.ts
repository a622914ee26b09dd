import * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import { type Builder, isDynamic, type Mixed, type Operation, type Rewriter, type Value } from '../../../ir/index.ts';
import { buildDestinations, initsWith, type Tile, Tileable, type TilingView } from './interface.ts';
import {
  buildTileLoops,
  checkOptions,
  countFromZero,
  cutsOf,
  isParallel,
  type Piece,
  stepsOf,
  type TileLoop,
  type TilingOptions,
} from './loops.ts';

/** What tiling leaves in the place of an op. */
export interface Tiled {
  /** The op that does the work of one tile. */
  readonly tiled: Operation;
  /** Outermost first. */
  readonly loops: readonly TileLoop[];
}

export const NOT_TILEABLE = 'the op does not implement the tiling interface';

/** Builds the op for one tile, and says where its results go. */
export function buildPieces(
  builder: Builder,
  op: Operation,
  view: TilingView,
  part: Tile,
  destinations: readonly Value[],
): { tiled: Operation; pieces: Piece[] } {
  const { op: tiled, values } = view.tile(builder, part, initsWith(op, destinations));
  return {
    tiled,
    pieces: op.results.map((result, i) => ({ ...view.resultTile(builder, result, part), value: values[i] })),
  };
}

function checkTiling(op: Operation, view: TilingView, options: TilingOptions): string | undefined {
  const numLoops = view.iterators.length;
  const problem =
    checkOptions(options, numLoops, op) ?? view.checkCuts?.(stepsOf(options, numLoops), isParallel(options));
  if (problem || !isParallel(options)) return problem;
  const extents = linalg.Structured.of(op)?.knownLoopRanges.map((extent) => (isDynamic(extent) ? Infinity : extent));
  const isOneTile = (cut: Mixed, loop: number): boolean =>
    typeof cut === 'number' && (cut === 0 || (options.threads ? cut === 1 : cut >= (extents?.[loop] ?? Infinity)));
  const racing = cutsOf(options, numLoops).findIndex(
    (cut, loop) => view.iterators[loop] === 'reduction' && !isOneTile(cut, loop),
  );
  return racing < 0
    ? undefined
    : `loop ${racing} is a reduction, so its tiles cannot run at once: tile it as a partial reduction`;
}

/** Replaces an op with loops that do its work tile by tile. */
export function tile(rw: Rewriter, op: Operation, options: TilingOptions): Tiled | string {
  const view = Tileable.of(op);
  if (!view) return NOT_TILEABLE;
  const problem = checkTiling(op, view, options);
  if (problem) return problem;
  if (cutsOf(options, view.iterators.length).every((cut) => cut === 0)) return { tiled: op, loops: [] };

  rw.focus(op);
  let tiled = op;
  const { loops, results } = buildTileLoops(
    rw,
    view.loopRanges(rw),
    options,
    buildDestinations(rw, op),
    (part, carried) => {
      const built = buildPieces(rw, op, view, part, carried);
      tiled = built.tiled;
      return built.pieces;
    },
  );
  rw.replace(op, results);
  return { tiled, loops };
}

/** Tiles to one `scf.forall` whose counters number the tiles. */
export function tileToForall(rw: Rewriter, op: Operation, options: TilingOptions): Tiled | string {
  const outcome = tile(rw, op, { ...options, forall: true });
  const loop = typeof outcome === 'string' ? undefined : outcome.loops[0];
  if (loop?.is(scf.Forall) && !options.threads) countFromZero(rw, loop);
  return outcome;
}

/** Tiles each loop of unknown length by 1, which leaves an op of static shape. */
export function scalarize(rw: Rewriter, view: linalg.StructuredOp): Tiled | string {
  return tile(rw, view.op, { sizes: view.staticLoopRanges.map((extent) => (isDynamic(extent) ? 1 : 0)) });
}
