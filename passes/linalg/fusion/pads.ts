/** Pads trade places with reshapes that leave the padded dimensions alone, and fuse with their producers. */
import * as affine from '../../../dialects/affine/index.ts';
import { collapsedShape, groupItems, type Reassociation } from '../../../dialects/common/reassociation.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  dimExpr,
  isDynamic,
  isEffectFree,
  type Mixed,
  type Pattern,
  pattern,
  ResultShapes,
  type Rewriter,
  sameIndex,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { refinedPadType } from '../../tensor/pads.ts';
import type { FusionPolicy } from './elementwise.ts';
import { writesWholeInit } from './operands.ts';

/** The amounts of a pad on the other side of a reshape. */
interface MovedPad {
  readonly pad: tensor.PadOp;
  readonly value: Value;
  readonly low: readonly Mixed[];
  readonly high: readonly Mixed[];
}

const isPadded = (pad: tensor.PadOp, dim: number): boolean =>
  !sameIndex(pad.low[dim], 0) || !sameIndex(pad.high[dim], 0);

/** `use` joins the pad and the reshape. The pad moves to the shape that is `expanded`, or to the collapsed one. */
function planMove(
  pad: tensor.PadOp,
  groups: Reassociation,
  to: 'expanded' | 'collapsed',
  use: Use,
  isWanted: FusionPolicy,
): MovedPad | string {
  const value = tensor.paddingValue(pad);
  if (!value) return 'the padding depends on the position';
  if (!isWanted(use)) return 'the ops are not worth fusing';
  const regrouped = groups.flatMap((group, dim) => (group.length === 1 ? [] : to === 'expanded' ? [dim] : group));
  if (groups.length === 0 || regrouped.some((dim) => isPadded(pad, dim))) return 'a reshaped dimension is padded';
  const [low, high] = [pad.low, pad.high].map((amounts) =>
    groups.flatMap((group, dim) => (to === 'expanded' ? group.map(() => amounts[dim]) : [amounts[group[0]]])),
  );
  return { pad, value, low, high };
}

function buildPad(rw: Rewriter, { pad, value, low, high }: MovedPad, source: Value, shape: readonly number[]): Value {
  const result = pad.result.type.withShape(shape);
  const refined = refinedPadType(source, low, high, result);
  const padded = tensor.pad(rw, {
    source,
    low,
    high,
    value: tensor.paddingOutside(rw, pad, value),
    nofold: pad.nofold,
    result: refined,
  });
  return tensor.castTo(rw, padded.result, result);
}

/** `expanded`, with the size of `collapsed` wherever a group is one dimension. */
function withSingles<Size>(groups: Reassociation, expanded: readonly Size[], collapsed: (dim: number) => Size): Size[] {
  return groupItems(groups, expanded).flatMap((sizes, dim) => (sizes.length === 1 ? [collapsed(dim)] : sizes));
}

export function padExpansionPatterns(isWanted: FusionPolicy): Pattern[] {
  return [
    /** pad (collapse x)  =>  collapse (pad x) */
    pattern('pad-before-collapse', tensor.Pad, {
      match(op) {
        const reshape = op.source.producer(tensor.CollapseShape);
        if (!reshape) return 'the source is not a collapse_shape';
        const moved = planMove(op, reshape.reassociation, 'expanded', op.uses[0], isWanted);
        return typeof moved === 'string' ? moved : { moved, reshape };
      },
      rewrite({ moved, reshape: { src, reassociation } }, rw, { result: { type } }) {
        const padded = buildPad(
          rw,
          moved,
          src,
          withSingles(reassociation, src.type.shape, (dim) => type.shape[dim]),
        );
        return tensor.castTo(rw, rw.emit(tensor.CollapseShape, { src: padded, reassociation }), type);
      },
    }),
    /** expand (pad x)  =>  pad (expand x) */
    pattern('expand-before-pad', tensor.ExpandShape, {
      match(op) {
        const pad = op.src.producer(tensor.Pad);
        if (!pad) return 'the source is not a pad';
        const isAlike = op.reassociation.every(
          (group, dim) => group.length === 1 || pad.source.type.shape[dim] === op.src.type.shape[dim],
        );
        return isAlike
          ? planMove(pad, op.reassociation, 'expanded', op.uses[0], isWanted)
          : 'the pad refines a split size';
      },
      rewrite(moved, rw, { reassociation, outputShape: padded, result: { type } }) {
        const src = moved.pad.source;
        const isKept = (dim: number): boolean => !isPadded(moved.pad, dim) && isDynamic(src.type.shape[dim]);
        const outputShape = withSingles(reassociation, padded, (dim) =>
          isKept(dim) ? rw.index(padded[reassociation[dim][0]]) : tensor.sizeOf(rw, src, dim),
        );
        const result = src.type.withShape(withSingles(reassociation, type.shape, (dim) => src.type.shape[dim]));
        return buildPad(
          rw,
          moved,
          rw.emit(tensor.ExpandShape, { src, reassociation, outputShape, result }),
          type.shape,
        );
      },
    }),
  ];
}

export function padCollapsingPatterns(isWanted: FusionPolicy): Pattern[] {
  return [
    /** pad (expand x)  =>  expand (pad x) */
    pattern('pad-before-expand', tensor.Pad, {
      match(op) {
        const reshape = op.source.producer(tensor.ExpandShape);
        if (!reshape) return 'the source is not an expand_shape';
        const moved = planMove(op, reshape.reassociation, 'collapsed', op.uses[0], isWanted);
        return typeof moved === 'string' ? moved : { moved, reshape };
      },
      rewrite({ moved, reshape: { src, reassociation, outputShape: unpadded } }, rw, { low, high, result: { type } }) {
        const sum = dimExpr(0).add(dimExpr(1)).add(dimExpr(2));
        const outputShape = type.shape.map((size, dim) => {
          if (!isDynamic(size)) return size;
          return rw.index(
            isPadded(moved.pad, dim)
              ? affine.applyFolded(rw, sum, [low[dim], high[dim], unpadded[dim]])
              : unpadded[dim],
          );
        });
        const padded = buildPad(rw, moved, src, collapsedShape(type.shape, reassociation));
        return rw.emit(tensor.ExpandShape, { src: padded, reassociation, outputShape });
      },
    }),
    /** collapse (pad x)  =>  pad (collapse x) */
    pattern('collapse-before-pad', tensor.CollapseShape, {
      match(op) {
        const pad = op.src.producer(tensor.Pad);
        return pad ? planMove(pad, op.reassociation, 'collapsed', op.uses[0], isWanted) : 'the source is not a pad';
      },
      rewrite: (moved, rw, { reassociation, result }) =>
        buildPad(rw, moved, rw.emit(tensor.CollapseShape, { src: moved.pad.source, reassociation }), result.type.shape),
    }),
  ];
}

/** pad (generic outs(x)) with v  =>  insert_slice (generic outs(slice of f)) into f, where f = fill v */
export const fusePadWithProducer = pattern('fuse-pad-with-producer', tensor.Pad, {
  match(op) {
    const [value, generic, shapes] = [tensor.paddingValue(op), op.source.producer(linalg.Generic), ResultShapes.of(op)];
    if (!value) return 'the padding depends on the position';
    if (!generic || !shapes || !isEffectFree(generic)) return 'the source is no generic op without effects';
    const view = linalg.structured(generic);
    const init = view.initOf(op.source);
    if (!view.isAllParallel) return 'the producer has a reduction';
    return view.reads(init) || !writesWholeInit(view, init)
      ? 'the producer needs the elements of its init'
      : { value, view, init, shapes };
  },
  rewrite({ value, view, init, shapes }, rw, op) {
    const empty = tensor.empty(rw, shapes.sizesOf(rw, op.result), value.type);
    const [dest] = linalg.buildFill(rw, tensor.paddingOutside(rw, op, value), empty).results;
    const slice = { offsets: op.low, sizes: tensor.sizesOf(rw, op.source), strides: op.low.map(() => 1) };
    const interior = view.cloneOn(rw, view.op.operands.with(init.index, tensor.extractSlice(rw, dest, slice)));
    const source = interior.op.results[op.source.index];
    return tensor.castTo(rw, rw.emit(tensor.InsertSlice, { source, dest, ...slice }), op.result.type);
  },
});
