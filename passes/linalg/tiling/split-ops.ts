/** The steps that split loops and reductions. */

import * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  defineTransformOp,
  onTarget,
  opHandle,
  opHandleOrParam,
  ParamType,
  type Payload,
  paramHandle,
} from '../../../dialects/transform/index.ts';
import {
  type Builder,
  counted,
  DYNAMIC,
  flagProp,
  IntegerAttr,
  i64,
  intArrayProp,
  intProp,
  isDynamic,
  isIntType,
  type Mixed,
  type Operation,
  optional,
  range,
  type Syntax,
  typesOf,
  type Value,
  variadic,
} from '../../../ir/index.ts';
import { Tileable } from './interface.ts';
import { type TiledReduction, tileReduction } from './partial-reduction.ts';
import { NOT_STRUCTURED, numberList, SIGNATURE } from './script-syntax.ts';
import { buildMultiTileSizes, continuousTileSizes, multiTileSizes, split, splitIntoChunks } from './split.ts';
import { splitReduction } from './split-reduction.ts';
import { NOT_TILEABLE, tile } from './tile.ts';

defineTransformOp('transform.structured.split', {
  summary:
    'Splits one loop of each op in two, or with `multiway` into chunks. All first parts come before the second ones.',
  operands: { target: opHandle, dynamic_chunk_sizes: optional(opHandleOrParam) },
  results: { split_list: opHandle },
  props: { dimension: intProp(), static_chunk_sizes: intProp(), multiway: flagProp },
  consumes: ['target'],
  syntax: {
    parse(p, draft) {
      const target = p.operand();
      p.expect('after');
      const handle = p.atOperand ? p.operand() : undefined;
      draft.set({ staticChunkSizes: handle ? DYNAMIC : p.integer() }).addAttrs(p.attrDict());
      p.expect(':');
      const type = p.type();
      if (handle) p.expect(',');
      draft.set({
        target: p.resolve(target, type),
        dynamicChunkSizes: handle && p.resolve(handle, p.type()),
        splitList: type,
      });
    },
    print(out, op) {
      const point = out.mixed([op.dynamicChunkSizes ?? op.staticChunkSizes]);
      out.write(
        ` ${out.value(op.target)} after ${point} ${out.attrDict(op, ['static_chunk_sizes'])} : ${out.types(typesOf(op.operands))}`,
      );
    },
  },
  verify: (op) =>
    isDynamic(op.staticChunkSizes) === (op.dynamicChunkSizes !== undefined)
      ? undefined
      : 'needs either a number or a handle to split after',
  apply(op, state) {
    const targets = state.ops(op.target);
    const points = op.dynamicChunkSizes ? state.sizes(op.dynamicChunkSizes) : targets.map(() => op.staticChunkSizes);
    if (op.multiway ? targets.length !== 1 : points.length !== targets.length)
      return `it has ${counted(points.length, 'split point')} for ${counted(targets.length, 'target')}`;
    const parts: Operation[][] = [];
    for (const [i, target] of targets.entries()) {
      const outcome = op.multiway
        ? splitIntoChunks(state.rewriter, target, op.dimension, points)
        : split(state.rewriter, target, op.dimension, points[i]);
      if (typeof outcome === 'string') return outcome;
      parts.push(outcome);
    }
    state.set(op.splitList, [...parts.map(([first]) => first), ...parts.flatMap((each) => each.slice(1))]);
    return undefined;
  },
});

/** `(target) -> type`, where all results have that type. */
const oneResultType: Syntax = {
  parse(p, draft, [target, ...results]) {
    const type = p.functionType();
    if (type.inputs.length !== 1 || type.results.length !== 1) draft.fail('needs a type with one input and one result');
    draft.setTypes(target, type.inputs[0]);
    for (const result of results) draft.setTypes(result, type.results[0]);
  },
  print: (out, { operands, results }) => out.write(out.functionType(typesOf(operands), [results[0].type])),
};

const checkOneResultType = ({ results }: Operation): string | undefined =>
  results.every(({ type }) => type === results[0].type) ? undefined : 'needs one type for all its results';

/** The length of a loop of the target. Parameters need a static one. */
function extentOf(
  builder: Builder,
  target: Operation,
  loop: number,
  sizes: readonly number[],
  handle: Value,
): Mixed | string {
  const view = Tileable.of(target);
  if (!view) return NOT_TILEABLE;
  if (!view.iterators[loop]) return `the op has no loop ${loop}`;
  if (sizes.some((size) => size <= 0)) return 'the sizes must be positive';
  const known = linalg.Structured.of(target)?.knownLoopRanges[loop] ?? DYNAMIC;
  const extent = isDynamic(known) ? view.loopRanges(builder)[loop] : known;
  return paramHandle.test(handle.type) && typeof extent !== 'number'
    ? 'a parameter cannot hold a size that depends on a dynamic shape'
    : extent;
}

/** A size as what the handle can stand for: a parameter, or the op that computes it. */
function payloadOf(builder: Builder, size: Mixed, { type }: Value): Payload | Payload[] {
  if (!paramHandle.test(type) || typeof size !== 'number') return builder.index(size).op ?? [];
  return IntegerAttr.get(size, ParamType.test(type) && isIntType(type.params) ? type.params : i64);
}

defineTransformOp('transform.structured.multitile_sizes', {
  summary:
    'Two tile sizes near a target size that cover a loop exactly, and the point where one gives way to the other.',
  operands: { target: opHandle },
  results: { low_size: opHandleOrParam, high_size: opHandleOrParam, split_point: opHandleOrParam },
  props: { dimension: intProp(), target_size: intProp(), divisor: intProp().withDefault(1) },
  format: `$target attr-dict ':' custom<oneResultType>($target, $low_size, $high_size, $split_point)`,
  directives: { oneResultType },
  verify: checkOneResultType,
  applyToEach(target, { dimension, targetSize, divisor, lowSize }, { rewriter: rw }) {
    const extent = extentOf(rw, target, dimension, [targetSize, divisor], lowSize);
    if (typeof extent === 'string') return extent;
    const sizes =
      paramHandle.test(lowSize.type) && typeof extent === 'number'
        ? multiTileSizes(extent, targetSize, divisor)
        : buildMultiTileSizes(rw, extent, targetSize, divisor);
    return typeof sizes === 'string'
      ? sizes
      : [sizes.low, sizes.high, sizes.splitPoint].map((size) => payloadOf(rw, size, lowSize));
  },
});

const naturalProp = intProp().where('at least 0', (value) => value >= 0);

defineTransformOp('transform.structured.continuous_tile_sizes', {
  summary: 'Falling tile sizes that cover a loop exactly, and the length of the chunk that each fills.',
  operands: { target: opHandle },
  results: { tile_sizes: opHandleOrParam, chunk_sizes: opHandleOrParam },
  props: { dimension: naturalProp, target_size: naturalProp },
  format: `$target attr-dict ':' custom<oneResultType>($target, $tile_sizes, $chunk_sizes)`,
  directives: { oneResultType },
  verify: checkOneResultType,
  applyToEach(target, { dimension, targetSize, tileSizes }, { rewriter: rw }) {
    const extent = extentOf(rw, target, dimension, [targetSize], tileSizes);
    if (typeof extent === 'string') return extent;
    const chunks = continuousTileSizes(rw, extent, targetSize);
    return [
      chunks.flatMap(({ size }) => payloadOf(rw, size, tileSizes)),
      chunks.flatMap(({ length }) => payloadOf(rw, length, tileSizes)),
    ];
  },
});

defineTransformOp('transform.structured.split_reduction', {
  summary: 'Turns a reduction into a partly parallel one and a small one that merges its results.',
  ...onTarget,
  results: { init_or_alloc_op: opHandle, fill_op: opHandle, split_linalg_op: opHandle, combining_linalg_op: opHandle },
  props: {
    split_factor: intProp().withDefault(0),
    insert_split_dimension: intProp().withDefault(0),
    inner_parallel: flagProp,
    use_scaling_algorithm: flagProp,
    use_alloc: flagProp,
  },
  format: `$target ${SIGNATURE}`,
  applyToEach(target, op, { rewriter }) {
    if (!target.is(linalg.Structured)) return NOT_STRUCTURED;
    const {
      splitFactor: factor,
      insertSplitDimension: position,
      useScalingAlgorithm: byScaling,
      innerParallel,
      useAlloc,
    } = op;
    const outcome = splitReduction(rewriter, linalg.structured(target), {
      factor,
      position,
      byScaling,
      innerParallel,
      useAlloc,
    });
    return typeof outcome === 'string' ? outcome : [outcome.storage, outcome.fill, outcome.partial, outcome.merge];
  },
});

const reductionResults = { fill_op: variadic(opHandle), split_op: opHandle, combining_op: opHandle };
const REDUCTION_DIMS = `$target ('reduction_dims' '=' $reduction_dims^)? 'by'`;

const unlessEmpty = (items: readonly number[]): readonly number[] | undefined => (items.length > 0 ? items : undefined);

/** One handle may stand for all the fills, or there may be one for each. */
function reductionPayload(
  outcome: TiledReduction | string,
  fillHandles: number,
): (Operation | readonly Operation[])[] | string {
  if (typeof outcome === 'string') return outcome;
  const { fills, tiled, merges, loops } = outcome;
  return [
    ...range(fillHandles).map((i) => (fillHandles === 1 ? fills : fills.slice(i, i + 1))),
    tiled,
    merges,
    loops[0],
  ];
}

defineTransformOp('transform.structured.tile_reduction_using_for', {
  summary: 'Tiles reductions to scf.for, with a partial result for each position within a tile.',
  ...onTarget,
  results: { ...reductionResults, for_op: opHandle },
  props: { reduction_dims: numberList, tile_sizes: numberList },
  format: `${REDUCTION_DIMS} 'tile_sizes' '=' $tile_sizes ${SIGNATURE}`,
  applyToEach(target, op, { rewriter }) {
    if (!target.is(linalg.Structured)) return NOT_STRUCTURED;
    const options = { sizes: op.tileSizes, reductionLoops: unlessEmpty(op.reductionDims) };
    return reductionPayload(tileReduction(rewriter, linalg.structured(target), options), op.fillOp.length);
  },
});

defineTransformOp('transform.structured.tile_reduction_using_forall', {
  summary:
    'Tiles reductions to scf.forall, with a partial result for each thread. Given both lists, each thread works in tiles.',
  ...onTarget,
  results: { ...reductionResults, forall_op: opHandle },
  props: {
    reduction_dims: numberList,
    num_threads: intArrayProp().withDefault([]),
    tile_sizes: intArrayProp().withDefault([]),
    mapping: scf.mappingProp,
  },
  format: `${REDUCTION_DIMS} ('num_threads' '=' $num_threads^)? ('tile_sizes' '=' $tile_sizes^)?
    ('mapping' '=' $mapping^)? ${SIGNATURE}`,
  applyToEach(target, op, { rewriter }) {
    if (!target.is(linalg.Structured)) return NOT_STRUCTURED;
    const threads = unlessEmpty(op.numThreads);
    const options = {
      ...(threads ? { threads } : { sizes: op.tileSizes }),
      forall: true,
      mapping: op.mapping,
      reductionLoops: unlessEmpty(op.reductionDims),
    };
    const outcome = tileReduction(rewriter, linalg.structured(target), options);
    if (typeof outcome === 'string' || !threads) return reductionPayload(outcome, op.fillOp.length);
    const inner = tile(rewriter, outcome.tiled, { sizes: op.tileSizes });
    return typeof inner === 'string' ? inner : reductionPayload({ ...outcome, tiled: inner.tiled }, op.fillOp.length);
  },
});
