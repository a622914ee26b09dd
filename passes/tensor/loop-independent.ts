import * as affine from '../../dialects/affine/index.ts';
import { leadingSlice } from '../../dialects/common/slices.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  dimExpr,
  dynamicPart,
  type Mixed,
  mergeSizes,
  type Operation,
  ResultShapes,
  type Rewriter,
  type Value,
} from '../../ir/index.ts';
import { buildBound, subjectOf, symbolicBound } from '../analysis/value-bounds/index.ts';
import { borderValue } from './pads.ts';

const NO_BOUND = 'a size has no upper bound that holds for all iterations';

/** For each size, one that is no less and is the same throughout `loop`. */
function buildLimits(rw: Rewriter, sizes: readonly Mixed[], loop: Operation): Mixed[] | undefined {
  const bounds = new Map<Mixed, ReturnType<typeof symbolicBound>>();
  for (const size of dynamicPart(sizes).filter((value) => loop.encloses(value)))
    bounds.set(
      size,
      symbolicBound(size, 'upper', (quantity) => !loop.encloses(subjectOf(quantity))),
    );
  if ([...bounds.values()].includes(undefined)) return undefined;
  return sizes.map((size) => {
    const bound = bounds.get(size);
    return bound ? rw.index(buildBound(rw, bound)) : size;
  });
}

function sliceOfLargerEmpty(
  rw: Rewriter,
  { result: { type }, dynamicSizes }: tensor.EmptyOp,
  loop: Operation,
): Value | string {
  const sizes = mergeSizes(type.shape, dynamicSizes);
  const limits = buildLimits(rw, sizes, loop);
  return limits
    ? tensor.extractSlice(rw, tensor.empty(rw, limits, type.element, type.encoding), leadingSlice(sizes))
    : NO_BOUND;
}

function sliceOfLargerPad(rw: Rewriter, op: tensor.PadOp, loop: Operation): Value | string {
  const [value, shapes] = [tensor.paddingValue(op), ResultShapes.of(op)];
  if (!value || !shapes) return 'the padding depends on the position';
  const limits = buildLimits(rw, [...op.low, ...op.high], loop);
  if (!limits) return NO_BOUND;
  const [low, high] = [limits.slice(0, op.low.length), limits.slice(op.low.length)];
  const larger = tensor.pad(rw, { source: op.source, low, high, value: borderValue(rw, op, value), nofold: op.nofold });
  const sizes = shapes.sizesOf(rw, op.result);
  const offsets = low.map((limit, dim) => affine.applyFolded(rw, dimExpr(0).sub(dimExpr(1)), [limit, op.low[dim]]));
  return tensor.castTo(rw, tensor.extractSlice(rw, larger.result, { ...leadingSlice(sizes), offsets }), op.result.type);
}

/**
 * for { empty(%size) }  =>  for { extract_slice (empty(%bound)) [%size] }, and the same for the amounts of a pad, so that
 * the op can be hoisted. Gives the op that now makes the tensor.
 */
export function makeLoopIndependent(rw: Rewriter, op: Operation, loop: Operation): Operation | string {
  rw.focus(op);
  const varies = (sizes: readonly Mixed[]): boolean => dynamicPart(sizes).some((size) => loop.encloses(size));
  let slice: Value | string = "the target is neither a 'tensor.pad' nor a 'tensor.empty'";
  if (op.is(tensor.Empty)) slice = varies(op.dynamicSizes) ? sliceOfLargerEmpty(rw, op, loop) : op.result;
  else if (op.is(tensor.Pad)) slice = varies([...op.low, ...op.high]) ? sliceOfLargerPad(rw, op, loop) : op.result;
  if (typeof slice === 'string') return slice;
  if (slice.op !== op) rw.replace(op, slice);
  return slice.op ?? op;
}
