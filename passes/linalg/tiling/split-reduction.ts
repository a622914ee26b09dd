import * as affine from '../../../dialects/affine/index.ts';
import * as bufferization from '../../../dialects/bufferization/index.ts';
import { groupsOfLengths } from '../../../dialects/common/reassociation.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type AffineExpr,
  AffineMap,
  type Builder,
  counted,
  dimExpr,
  dynamicPart,
  elementTypeOf,
  i1,
  isDynamic,
  type Operation,
  product,
  type Rewriter,
  range,
  staticPart,
  TensorType,
  type Value,
} from '../../../ir/index.ts';
import { dropOverflowPromises } from '../../analysis/reductions/index.ts';
import { fillWithNeutral, mergeBody, regroupable } from './partial-reduction.ts';

export interface SplitReductionOptions {
  /** The length of one of the two loops that the reduction becomes: the parallel one, or with `byScaling` the other. */
  readonly factor: number;
  /** Where the partial results get their further dimension. */
  readonly position?: number;
  /** Neighbouring terms go to different partial results, which suits vectors. */
  readonly innerParallel?: boolean;
  /** Indexes the inputs by `outer * factor + inner`, where they would be reshaped. */
  readonly byScaling?: boolean;
  /** Keeps the partial results in a `bufferization.alloc_tensor`. */
  readonly useAlloc?: boolean;
}

export interface SplitReduction {
  readonly storage: Operation;
  readonly fill: Operation;
  readonly partial: Operation;
  readonly merge: Operation;
}

/** The loops after the split. */
interface Plan {
  readonly loop: number;
  /** The two loops that it becomes, outer first, and their lengths. */
  readonly pair: readonly number[];
  readonly lengths: readonly number[];
  readonly parallel: number;
  /** Each of the old loops in terms of the new ones. */
  readonly old: readonly AffineExpr[];
}

function planSplit(view: linalg.StructuredOp, options: SplitReductionOptions): Plan | string {
  const { factor, position = 0, innerParallel, byScaling } = options;
  const [loop] = view.reductionLoops;
  if (view.onBuffers || view.inits.length !== 1) return 'the op does not have one result on tensors';
  if (view.reductionLoops.length !== 1)
    return `the op has ${counted(view.reductionLoops.length, 'reduction loop')}, not one`;
  if (factor < 2) return 'the factor must be at least 2';
  const extent = view.knownLoopRanges[loop];
  if (isDynamic(extent) || extent % factor !== 0) return `the reduction's length is not a known multiple of ${factor}`;
  const [initMap] = view.initMaps;
  if (position < 0 || position > initMap.numResults) return `the partial results have no dimension ${position}`;
  if (!initMap.isProjectedPermutation() || initMap.usesDim(loop))
    return 'the init is not indexed by distinct parallel loops';
  const indices = view.inputMaps.flatMap((map) => map.results);
  if (!byScaling && indices.some((each) => each.usesDim(loop) && each.isBinary))
    return 'an input cannot be reshaped along the reduction';

  const isInner = innerParallel && !byScaling;
  const parallel = byScaling ? loop : isInner ? loop + 1 : position;
  const moved = (each: number): number => (each < parallel ? each : each + 1);
  const pair = isInner ? [moved(loop), parallel] : [parallel, moved(loop)];
  const lengths = isInner || byScaling ? [extent / factor, factor] : [factor, extent / factor];
  const joined = dimExpr(pair[0]).mul(lengths[1]).add(dimExpr(pair[1]));
  return {
    loop,
    pair,
    lengths,
    parallel,
    old: range(view.numLoops).map((each) => (each === loop ? joined : dimExpr(moved(each)))),
  };
}

function expandInput(
  builder: Builder,
  input: Value,
  map: AffineMap,
  { loop, pair, lengths, old }: Plan,
): [Value, AffineMap] {
  const isSplit = map.results.map((result) => result.asDim() === loop);
  const results = map.results.flatMap((result, dim) =>
    isSplit[dim] ? pair.map((each) => dimExpr(each)) : result.replace(old),
  );
  const expandedMap = AffineMap.get(old.length + 1, 0, results);
  if (!isSplit.includes(true)) return [input, expandedMap];
  const { type } = input.as(TensorType);
  const known = type.withShape(type.shape.map((size, dim) => (isSplit[dim] ? product(lengths) : size)));
  const expanded = type.withShape(type.shape.flatMap((size, dim) => (isSplit[dim] ? lengths : size)));
  const groups = groupsOfLengths(isSplit.map((each) => (each ? 2 : 1)));
  return [tensor.expandShape(builder, tensor.castTo(builder, input, known), expanded, groups), expandedMap];
}

/** Turns a reduction into one with a further parallel loop, and a small one that merges its results. */
export function splitReduction(
  rw: Rewriter,
  view: linalg.StructuredOp,
  options: SplitReductionOptions,
): SplitReduction | string {
  const plan = planSplit(view, options);
  if (typeof plan === 'string') return plan;
  const reduction = regroupable(view, 0);
  if (typeof reduction === 'string') return reduction;

  rw.focus(view.op);
  const { position = 0, byScaling, useAlloc } = options;
  const { pair, lengths, parallel, old } = plan;
  const numLoops = view.numLoops + 1;
  const onNewLoops = (map: AffineMap): AffineMap => map.replace(old, [], numLoops, 0);
  const inputs = view.inputs.map((input, i): [Value, AffineMap] =>
    byScaling ? [input, onNewLoops(view.maps[i])] : expandInput(rw, input, view.maps[i], plan),
  );
  const [init] = view.inits;
  const sizes = tensor.sizesOf(rw, init).toSpliced(position, 0, lengths[pair.indexOf(parallel)]);
  const result = TensorType.get(staticPart(sizes), elementTypeOf(init.type));
  const storage = rw.createNamed(useAlloc ? bufferization.AllocTensor : tensor.Empty, {
    dynamicSizes: dynamicPart(sizes),
    result,
  });
  const fill = fillWithNeutral(rw, reduction, storage.results[0]);
  // A loop takes its length from an operand, and no scaled index gives one.
  if (byScaling) inputs.push([tensor.empty(rw, lengths, i1), AffineMap.projection(numLoops, pair)]);

  const indexOf = (loop: number): Value => {
    const counters = range(numLoops).map((dim) => (old[loop].usesDim(dim) ? rw.emit(linalg.Index, { dim }) : 0));
    return rw.index(affine.applyFolded(rw, AffineMap.get(numLoops, 0, [old[loop]]), counters));
  };
  const partial = linalg.buildGeneric(
    rw,
    {
      inputs: inputs.map(([input]) => input),
      inits: fill.results,
      maps: [...inputs.map(([, map]) => map), onNewLoops(view.initMaps[0]).insertResult(position, dimExpr(parallel))],
      iterators: view.iterators.toSpliced(parallel, 0, 'parallel'),
    },
    (args) => view.cloneBody(rw, [...args.slice(0, view.inputs.length), ...args.slice(-1)], indexOf),
  );
  dropOverflowPromises(linalg.structured(partial));

  const all = AffineMap.identity(sizes.length);
  const merge = linalg.buildGeneric(
    rw,
    {
      inputs: partial.results,
      inits: [init],
      maps: [all, all.dropResults([position])],
      iterators: sizes.map((_, dim) => (dim === position ? 'reduction' : 'parallel')),
    },
    mergeBody(rw, reduction),
  );
  rw.replace(view.op, merge);
  return { storage, fill, partial, merge };
}
