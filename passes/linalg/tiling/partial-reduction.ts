/** Tiling a reduction into independent partial results, which are merged after the loops. */
import * as affine from '../../../dialects/affine/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type Builder,
  cloneRegion,
  dimExpr,
  elementTypeOf,
  type Operation,
  type Rewriter,
  range,
  symbolExpr,
  type Value,
} from '../../../ir/index.ts';
import { dropOverflowPromises, initReduction, type Reduction } from '../../analysis/reductions/index.ts';
import { countTiles } from './indices.ts';
import { asSlice, Tileable } from './interface.ts';
import {
  buildTileLoops,
  checkOptions,
  cutsOf,
  isParallel,
  type Piece,
  stepsOf,
  type TileLoop,
  type TilingOptions,
} from './loops.ts';
import { whyIndexIsLost } from './subscripts.ts';
import { offsetIndices, sliceOperand } from './tile-structured.ts';

export function regroupable(view: linalg.StructuredOp, init: number): Reduction | string {
  return initReduction(view, init) ?? `init #${init} is not reduced by an op whose terms can be regrouped`;
}

/** The body of an op that merges partial results. */
export function mergeBody(builder: Builder, reduction: Reduction): linalg.BodyFn {
  return ([part, total]) => [reduction.merge(builder, total, part)];
}

/** A float sum starts from +0 as in MLIR: a schedule that regroups it gives up its last bit, and the sign of a zero. */
export function fillWithNeutral(builder: Builder, reduction: Reduction, storage: Value): linalg.FillOp {
  const start = reduction.kind === 'add' ? 0 : reduction.neutral();
  return linalg.buildFill(builder, builder.constant(start, reduction.arg.type), storage);
}

export interface PartialReductionOptions extends Omit<TilingOptions, 'scalable'> {
  /** The loops that get a dimension in the partial results. By default, every reduction that is cut. */
  readonly reductionLoops?: readonly number[];
}

export interface TiledReduction {
  readonly fills: readonly Operation[];
  readonly tiled: Operation;
  readonly merges: readonly Operation[];
  readonly loops: readonly TileLoop[];
}

function checkReduction(
  view: linalg.StructuredOp,
  options: TilingOptions,
  reduced: readonly number[],
): string | undefined {
  if (view.onBuffers) return 'the op is not on tensors';
  const cuts = cutsOf(options, view.numLoops);
  const cut = view.reductionLoops.filter((loop) => cuts[loop] !== 0);
  if (reduced.length === 0) return 'no reduction loop is cut';
  if (new Set(reduced).size < reduced.length || !reduced.every((loop) => cut.includes(loop)))
    return `[${reduced.join(', ')}] are not distinct reduction loops that are cut`;
  if (isParallel(options) && cut.length > reduced.length)
    return 'a reduction loop without partial results cannot run in parallel';
  if (!view.initMaps.every((map) => map.isProjectedPermutation(true) && !reduced.some((loop) => map.usesDim(loop))))
    return 'an init is not indexed by distinct parallel loops';
  const steps = stepsOf(options, view.numLoops);
  return whyIndexIsLost(view.maps, steps) ?? Tileable.of(view.op)?.checkCuts?.(steps, isParallel(options));
}

/**
 * With `scf.for`, each position within a tile has its own partial result, so the tiled op reduces nothing along those
 * loops. With `scf.forall`, each tile has one.
 */
export function tileReduction(
  rw: Rewriter,
  view: linalg.StructuredOp,
  options: PartialReductionOptions,
): TiledReduction | string {
  const cuts = cutsOf(options, view.numLoops);
  const reduced = options.reductionLoops ?? view.reductionLoops.filter((loop) => cuts[loop] !== 0);
  const problem = checkOptions(options, view.numLoops, view.op) ?? checkReduction(view, options, reduced);
  if (problem) return problem;
  const reductions = view.inits.map((_, i) => regroupable(view, i));
  if (!reductions.every((reduction) => typeof reduction !== 'string'))
    return reductions.filter((reduction) => typeof reduction === 'string')[0];

  rw.focus(view.op);
  const perTile = isParallel(options);
  const ranges = view.buildLoopRanges(rw);
  const counts = reduced.map((loop) =>
    perTile && !options.threads ? countTiles(rw, ranges[loop], cuts[loop]) : cuts[loop],
  );
  const addedDims = view.initMaps.map(({ numResults }) => range(numResults, numResults + reduced.length));
  const fills = view.inits.map((init, i) => {
    const sizes = view.initMaps[i].results.map(
      (result, dim) => ranges[result.asDim() ?? -1] ?? tensor.sizeOf(rw, init, dim),
    );
    return fillWithNeutral(rw, reductions[i], tensor.empty(rw, [...sizes, ...counts], elementTypeOf(init.type)));
  });

  let tiled = view;
  const partials = fills.map(({ results }) => results[0]);
  const { loops, results } = buildTileLoops(rw, ranges, options, partials, (tile, carried, counters) => {
    const slots = reduced.map((loop) => {
      if (!perTile) return 0;
      return affine.applyFolded(rw, symbolExpr(0).floorDiv(symbolExpr(1)), [
        counters[loop] ?? 0,
        options.threads ? 1 : cuts[loop],
      ]);
    });
    const parts = view.initMaps.map((map) => ({
      offsets: [...map.apply(tile.offsets, 0), ...slots],
      sizes: [...map.apply(tile.sizes, 1), ...reduced.map((loop) => (perTile ? 1 : tile.sizes[loop]))],
    }));
    const inputs = view.inputs.map((input, i) => sliceOperand(rw, input, view.maps[i], tile));
    const inits = parts.map((part, i) =>
      tensor.extractSlice(rw, carried[i], asSlice(part), perTile ? addedDims[i] : []),
    );
    tiled = perTile ? view.cloneOn(rw, [...inputs, ...inits]) : withParallelLoops(rw, view, reduced, inputs, inits);
    offsetIndices(rw, tiled, tile.offsets);
    dropOverflowPromises(tiled);
    return parts.map((part, i): Piece => ({ ...part, value: tiled.op.results[i] }));
  });

  const merges = view.inits.map((init, i) =>
    rw.create(linalg.Reduce, {
      inputs: [results[i]],
      inits: [init],
      dimensions: addedDims[i],
      combiner: linalg.buildBody(rw, [results[i], init], mergeBody(rw, reductions[i])),
    }),
  );
  rw.replace(
    view.op,
    merges.map((merge) => merge.results[0]),
  );
  return { fills, tiled: tiled.op, merges, loops };
}

/** The op on other operands, whose inits have a further dimension for each of `loops`. */
function withParallelLoops(
  builder: Builder,
  view: linalg.StructuredOp,
  loops: readonly number[],
  inputs: readonly Value[],
  inits: readonly Value[],
): linalg.StructuredOp {
  const maps = [
    ...view.inputMaps,
    ...view.initMaps.map((map) => map.withResults([...map.results, ...loops.map((loop) => dimExpr(loop))])),
  ];
  const iterators = view.iterators.map((kind, loop) => (loops.includes(loop) ? 'parallel' : kind));
  return linalg.structured(
    linalg.buildGeneric(builder, { inputs, inits, maps, iterators }, cloneRegion(view.op.regions[0])),
  );
}
