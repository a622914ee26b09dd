/** Tiling a reduction into independent partial results, which are merged after the loops. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type Attribute,
  anyOp,
  type Builder,
  cloneRegion,
  dimExpr,
  elementTypeOf,
  type Operation,
  type Rewriter,
  range,
  similarOp,
  symbolExpr,
  update,
  type Value,
} from '../../../ir/index.ts';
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
import { offsetIndices, sliceOperand } from './tile-structured.ts';

/** The op that adds a term to an init, and the value that it leaves unchanged. */
export interface Combiner {
  readonly op: Operation;
  readonly neutral: Attribute;
}

export function combinerOf(view: linalg.StructuredOp, init: number): Combiner | string {
  const [arg, value] = [view.initArgs[init], view.yielded[init]];
  const { op } = value;
  if (!op || op.block !== view.body || !op.operands.includes(arg) || !arg.hasOneUse || !value.hasOneUse)
    return `init #${init} is not accumulated by a single op`;
  const neutral = arith.neutralElementOf(op);
  return neutral ? { op, neutral } : `'${op.name}' has no neutral element, so its terms cannot be regrouped`;
}

/** Terms that are added in another order may overflow where the original ones did not. */
export function dropOverflowFlags(op: Operation): void {
  if (op.is(anyOp(arith.AddI, arith.MulI))) update(op, { overflowFlags: [] });
}

/** The body of an op that merges partial results. */
export function mergeBody(builder: Builder, { op }: Combiner): linalg.BodyFn {
  return (args) => {
    const merge = builder.insert(similarOp(op, args));
    dropOverflowFlags(merge);
    return merge.results;
  };
}

export function fillWithNeutral(builder: Builder, { op, neutral }: Combiner, storage: Value): linalg.FillOp {
  return linalg.buildFill(builder, builder.constant(neutral, op.results[0].type), storage);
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
  return Tileable.of(view.op)?.checkCuts?.(stepsOf(options, view.numLoops), isParallel(options));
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
  const combiners = view.inits.map((_, i) => combinerOf(view, i));
  if (!combiners.every((combiner) => typeof combiner !== 'string'))
    return combiners.filter((combiner) => typeof combiner === 'string')[0];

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
    return fillWithNeutral(rw, combiners[i], tensor.empty(rw, [...sizes, ...counts], elementTypeOf(init.type)));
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
    for (const { op } of tiled.yielded) if (op) dropOverflowFlags(op);
    return parts.map((part, i): Piece => ({ ...part, value: tiled.op.results[i] }));
  });

  const merges = view.inits.map((init, i) =>
    rw.create(linalg.Reduce, {
      inputs: [results[i]],
      inits: [init],
      dimensions: addedDims[i],
      combiner: linalg.buildBody(rw, [results[i], init], mergeBody(rw, combiners[i])),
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
