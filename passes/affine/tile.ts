import * as affine from '../../dialects/affine/index.ts';
import {
  type AffineExpr,
  before,
  definePass,
  fail,
  IntegerSet,
  option,
  product,
  Rewriter,
  simplifyExpr,
} from '../../ir/index.ts';
import { Callers } from '../analysis/memory/index.ts';
import { describeDependence, firstDependence, mayRunBackwards } from './analysis/dependences.ts';
import { Point, rangeOf } from './analysis/point.ts';
import { footprintOf } from './analysis/regions.ts';
import { tripCountIsMultiple } from './analysis/trip-count.ts';
import {
  explainOption,
  explainRefusal,
  hasBoundsOutside,
  outermostLoops,
  perfectNest,
  setRange,
  shifted,
  tripCountOf,
} from './nests.ts';

export interface TiledNest {
  readonly tiles: readonly affine.ForOp[];
  /** The loops within a tile. */
  readonly points: readonly affine.ForOp[];
}

function whyNotTileable(nest: readonly affine.ForOp[], sizes: readonly number[], callers: Callers): string | undefined {
  const isValid = (size: number, i: number): boolean => size > 0 && Number.isSafeInteger(size * nest[i].step);
  if (sizes.length !== nest.length || !sizes.every(isValid))
    return 'each loop needs a positive tile size that fits an index';
  if (nest.some((loop) => loop.inits.length > 0)) return 'a loop carries values';
  if (!nest.every((loop) => hasBoundsOutside(loop, nest[0]))) return 'the bounds of a loop depend on another';
  const broken = firstDependence(nest, callers, (dependence) => nest.some((loop) => mayRunBackwards(dependence, loop)));
  return broken && describeDependence(broken);
}

function endOfTile(loop: affine.ForOp, tile: affine.ForOp, size: number): affine.AppliedMap {
  const start = affine.variableOf(tile);
  const count = tripCountOf(loop);
  if (count !== undefined && count < size) return shifted(start, count * loop.step);
  if (tripCountIsMultiple(rangeOf(loop), size)) return shifted(start, size * loop.step);
  const { map, operands } = affine.concatMaps([affine.upperBoundOf(loop), shifted(start, size * loop.step)]);
  return { map: map.withResults([...map.results.slice(-1), ...map.results.slice(0, -1)]), operands };
}

/** Splits each loop of a perfect nest in two, and puts the loops over tiles outside. */
export function tileLoops(
  rewriter: Rewriter,
  nest: readonly affine.ForOp[],
  sizes: readonly number[],
  callers = new Callers(nest[0]),
): TiledNest | string {
  const reason = whyNotTileable(nest, sizes, callers);
  if (reason) return reason;
  rewriter.focus(nest[0]);
  const tiles = nest.map((loop, i) => {
    const tile = affine.buildFor(rewriter, { ...rangeOf(loop), step: sizes[i] * loop.step });
    setRange(rewriter, loop, {
      lower: shifted(affine.variableOf(tile), 0),
      upper: endOfTile(loop, tile, sizes[i]),
      step: loop.step,
    });
    rewriter.point = before(affine.bodyOf(tile).terminator);
    return tile;
  });
  rewriter.move(nest[0], before(affine.bodyOf(tiles[tiles.length - 1]).terminator));
  return { tiles, points: nest };
}

/** Gives full tiles a copy of the inner loops that has constant trip counts, under an `affine.if`. */
export function separateFullTiles(rewriter: Rewriter, { points }: TiledNest): affine.IfOp {
  const inputs = new affine.MapInputs();
  const slack = points.flatMap((loop): AffineExpr[] => {
    const [end, ...limits] = inputs.add(affine.upperBoundOf(loop));
    return limits.map((limit) => limit.sub(end));
  });
  const { map, operands } = affine.canonicalizeMap(inputs.apply(slack));
  const constraints = map.results.map((result) => simplifyExpr(result));
  const condition =
    constraints.length > 0
      ? IntegerSet.get(
          map.numDims,
          map.numSymbols,
          constraints,
          constraints.map(() => false),
        )
      : IntegerSet.universe(0, 0);
  const [thenRegion, elseRegion] = [0, 1].map(() => rewriter.region([], () => rewriter.create(affine.Yield, {})));
  const choice = rewriter
    .focus(points[0])
    .create(affine.If, { condition, operands: constraints.length > 0 ? operands : [], thenRegion, elseRegion });
  const full = rewriter.at(before(thenRegion.entry.terminator), () => rewriter.clone(points[0]));
  rewriter.move(points[0], before(elseRegion.entry.terminator));
  for (const loop of perfectNest(full).slice(0, points.length)) {
    const upper = affine.upperBoundOf(loop);
    rewriter.update(
      loop,
      affine.upperBoundFields(affine.canonicalizeMap(affine.withResults(upper, upper.map.results.slice(0, 1)))),
    );
  }
  return choice;
}

const DEFAULT_TILE_SIZE = 4;

/** The largest size up to `size` that cuts the loop into two or more equal tiles. */
function dividingSize(loop: affine.ForOp, size: number): number {
  const count = tripCountOf(loop);
  if (!count) return size;
  let divisor = Math.max(1, Math.min(size, Math.floor(count / 2)));
  while (count % divisor !== 0) divisor--;
  return divisor;
}

/** Spreads over the loops the factor by which the data of the nest exceeds the cache. */
function sizesForCache(nest: readonly affine.ForOp[], cacheBytes: number): number[] {
  if (cacheBytes <= 0) return nest.map(() => 1);
  const footprint = footprintOf(Point.at(nest[0]), nest[0]);
  if (footprint === undefined) return nest.map((loop) => dividingSize(loop, DEFAULT_TILE_SIZE));
  const excess = Math.max(1, Math.ceil(footprint / cacheBytes));
  const outer = nest.slice(1).map(() => Math.floor(excess ** (1 / nest.length)));
  return [...outer, Math.floor(excess / product(outer))].map((size, i) => dividingSize(nest[i], size));
}

export const tile = definePass('affine-loop-tile', {
  summary: 'Tiles each outermost perfect nest of affine loops, where no dependence forbids it.',
  options: {
    tileSize: option.integer('One size for all loops.', 0),
    tileSizes: option.integers(`A size for each loop of a nest; further loops get ${DEFAULT_TILE_SIZE}.`),
    cacheSize: option.integer('The size of the cache in KiB, which picks the sizes where none are given.', 512),
    separate: option.boolean('Gives full tiles loops of their own.'),
    ...explainOption,
  },
  run(root, options) {
    const { tileSize, tileSizes, cacheSize, separate } = options;
    if (tileSize < 0 || tileSizes.some((size) => size <= 0)) fail(root, 'tile sizes must be positive');
    const [rewriter, callers] = [new Rewriter(), new Callers(root)];
    for (const loop of outermostLoops(root)) {
      const nest = perfectNest(loop);
      const isGiven = tileSize > 0 || tileSizes.length > 0;
      const sizes = isGiven
        ? nest.map((_, i) => tileSize || (tileSizes[i] ?? DEFAULT_TILE_SIZE))
        : sizesForCache(nest, cacheSize * 1024);
      const tiled = tileLoops(rewriter, nest, sizes, callers);
      explainRefusal(loop, tiled, 'tiled', options);
      if (separate && typeof tiled !== 'string') separateFullTiles(rewriter, tiled);
    }
  },
});
