/** Rebuilds structured ops on tensors so that their results lie in memory in another order. */
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  AffineMap,
  applyPermutation,
  type Builder,
  invertPermutation,
  isEffectFree,
  isIdentityPermutation,
  mergeSizes,
  range,
  TensorType,
  type Value,
} from '../../ir/index.ts';
import { hasSchedule } from '../kernels/schedule/attribute.ts';
import { isQuietBetween } from './quiet.ts';

/** An operand, with its subscripts in terms of the op's loops. */
export interface Access {
  readonly value: Value;
  readonly map: AffineMap;
}

export const inputsOf = ({ inputs, maps }: linalg.StructuredOp): Access[] =>
  inputs.map((value, i) => ({ value, map: maps[i] }));

/** The loops that index the only output, outermost first, if they are all the parallel ones. */
export function outputLoopsOf(view: linalg.StructuredOp): number[] | undefined {
  const loops = view.inits.length === 1 && view.onTensors && !view.onBuffers ? view.initMaps[0].asDims() : undefined;
  const isPlain =
    loops?.length === view.parallelLoops.length && view.parallelLoops.every((loop) => loops.includes(loop));
  return isPlain && !view.inits[0].as(TensorType).type.encoding ? loops : undefined;
}

/** The op that gives a reduction its start values, if it can do so again in another place and order. */
function initializerOf(view: linalg.StructuredOp): linalg.StructuredOp | undefined {
  const start = linalg.Structured.of(view.inits[0].op);
  if (!start?.isAllParallel || !outputLoopsOf(start) || start.reads(start.initUses[0])) return undefined;
  // Start values that take work are not computed once more for each of their users.
  if (start.body.bodyOps.length > 0 && !start.op.is(linalg.Fill) && !view.inits[0].hasOneUse) return undefined;
  const mayMove = start.op.is(linalg.Fill) || isQuietBetween(start.op, view.op);
  return mayMove && isEffectFree(start.op) && !hasSchedule(start.op) && start.inits[0].producer(tensor.Empty)
    ? start
    : undefined;
}

/** Its result goes into a new tensor, whose layout nothing else depends on. */
export function hasFreeLayout(view: linalg.StructuredOp): boolean {
  return outputLoopsOf(view) !== undefined && Boolean(view.inits[0].producer(tensor.Empty) ?? initializerOf(view));
}

/** A fresh destination for an op that `hasFreeLayout`, whose dim `i` is dim `dims[i]` of its present one. */
export function buildDestination(builder: Builder, view: linalg.StructuredOp, dims: readonly number[]): Value {
  const start = initializerOf(view);
  if (start) {
    const loops = applyPermutation(outputLoopsOf(start) ?? [], dims);
    return start.op.is(linalg.Fill)
      ? linalg.buildFill(builder, start.inputs[0], buildDestination(builder, start, dims)).results[0]
      : rebuild(builder, start, { outputLoops: loops });
  }
  const [init] = view.inits;
  const { shape, element } = init.as(TensorType).type;
  const sizes = mergeSizes(shape, init.producer(tensor.Empty)?.dynamicSizes ?? []);
  return tensor.empty(builder, applyPermutation(sizes, dims), element);
}

export interface Changes {
  readonly inputs?: readonly Access[];
  /** The order of the output's dims. Another than the present one needs `hasFreeLayout`. */
  readonly outputLoops: readonly number[];
  readonly reductions?: readonly number[];
}

/** A generic op that computes the same elements, with its loops in the order of its output and then its reductions. */
export function rebuild(
  builder: Builder,
  view: linalg.StructuredOp,
  { inputs = inputsOf(view), outputLoops, reductions = view.reductionLoops }: Changes,
): Value {
  const dims = outputLoops.map((loop) => view.initMaps[0].resultOfDim(loop) ?? 0);
  const init =
    isIdentityPermutation(dims) && !hasFreeLayout(view) ? view.inits[0] : buildDestination(builder, view, dims);
  const order = [...outputLoops, ...reductions];
  const numbers = invertPermutation(order);
  const parts = {
    inputs: inputs.map(({ value }) => value),
    inits: [init],
    maps: [
      ...inputs.map(({ map }) => map.compose(AffineMap.permutation(numbers))),
      AffineMap.projection(order.length, range(outputLoops.length)),
    ],
    iterators: applyPermutation(view.iterators, order),
  };
  const indexOf = (loop: number): Value => builder.emit(linalg.Index, { dim: numbers[loop] });
  return linalg.buildGeneric(builder, parts, (args) => view.cloneBody(builder, args, indexOf)).results[0];
}
