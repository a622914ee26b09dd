/** Giving tensors a size that is the same in every iteration of a loop, so that they can be hoisted. */
import { leadingSlice } from '../../../dialects/common/slices.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type Builder,
  cloneRegion,
  dynamicPart,
  type Mixed,
  mergeSizes,
  type Operation,
  ResultShapes,
  type Rewriter,
  type Value,
} from '../../../ir/index.ts';
import { buildBound, subjectOf, symbolicBound } from '../../analysis/value-bounds/index.ts';
import { difference } from '../tiling/indices.ts';
import { asSlice } from '../tiling/interface.ts';

/** empty(%size)  =>  slice(empty(%bound)), and likewise for the amounts of a pad. Gives the op that replaces `op`. */
export function makeTensorLoopIndependent(
  rw: Rewriter,
  op: tensor.PadOp | tensor.EmptyOp,
  loop: Operation,
): Operation | string {
  const varies = (value: Value): boolean => loop.encloses(value) && !value.constant;
  const amounts = op.is(tensor.Pad) ? [...op.low, ...op.high] : mergeSizes(op.result.type.shape, op.operands);
  if (!dynamicPart(amounts).some(varies)) return op;
  if (op.is(tensor.Pad) && !tensor.paddingValue(op)) return 'the padding is not one value';
  const bounds = amounts.map((amount) =>
    symbolicBound(amount, 'upper', (quantity) => !loop.encloses(subjectOf(quantity))),
  );
  if (!bounds.every((bound) => bound !== undefined)) return 'a size has no upper bound that holds for all iterations';

  rw.focus(op);
  // A negative bound comes from a loop that never runs.
  const limits = bounds
    .map((bound) => buildBound(rw, bound))
    .map((limit) => (typeof limit === 'number' ? Math.max(limit, op.is(tensor.Pad) ? 0 : 1) : limit));
  const part = op.is(tensor.Pad)
    ? widenPad(rw, op, limits)
    : rw.create(tensor.ExtractSlice, {
        source: tensor.empty(rw, limits, op.result.type.element),
        ...leadingSlice(amounts),
      });
  rw.replace(op, tensor.castTo(rw, part.result, op.result.type));
  return part;
}

function widenPad(builder: Builder, op: tensor.PadOp, limits: readonly Mixed[]): tensor.ExtractSliceOp {
  const [low, high] = [limits.slice(0, op.low.length), limits.slice(op.low.length)];
  const source = builder.emit(tensor.Pad, {
    source: op.source,
    low,
    high,
    nofold: op.nofold,
    region: cloneRegion(op.region),
  });
  const sizes = ResultShapes.of(op)?.sizesOf(builder, op.result) ?? [];
  const offsets = low.map((amount, dim) => difference(builder, amount, op.low[dim]));
  return builder.create(tensor.ExtractSlice, { source, ...asSlice({ offsets, sizes }) });
}
