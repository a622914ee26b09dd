/** Simplifies the ops that make masks, what is done to their results, and `vector.mask`. */
import {
  anyOp,
  applyPermutation,
  type Builder,
  before,
  canonical,
  constantIndex,
  constantInt,
  Dim,
  numberAttr,
  type Operation,
  type OpOf,
  sameElements,
  type VectorType,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { boundState, dimStates, maskState } from '../known-masks.ts';
import { Mask, maskedOpOf } from '../masking.ts';
import { ConstantMask, CreateMask, Step } from '../masks.ts';
import { ShapeCast, Transpose } from '../shapes.ts';
import { ExtractStridedSlice } from '../slices.ts';
import { sameDims } from '../types.ts';

ConstantMask.extend({
  fold({ result }) {
    const state = maskState(result);
    return state === 'unknown' ? undefined : numberAttr(state === 'all-true' ? -1n : 0n, result.type);
  },
});

/** The fields of a `vector.constant_mask`, for bounds that may lie outside the vector. */
function clampedMask(bounds: readonly number[], result: VectorType): { maskDimSizes: number[]; result: VectorType } {
  const isEmpty = bounds.some((bound) => bound <= 0);
  return { maskDimSizes: bounds.map((bound, i) => (isEmpty ? 0 : Math.min(bound, result.dims[i]?.min ?? 1))), result };
}

/** create_mask 2, 9 : vector<4x4xi1>  =>  constant_mask [2, 4] */
canonical('create-constant-mask', CreateMask, {
  match({ operands, result: { type } }) {
    const bounds = operands.map((bound, i) => {
      const dim = type.dims[i] ?? Dim.unit;
      const state = boundState(bound, dim);
      if (state !== 'unknown') return state === 'all-true' ? dim.min : 0;
      return dim.scalable ? undefined : constantIndex(bound);
    });
    return bounds.every((bound) => bound !== undefined) ? bounds : 'a bound is not constant, or cuts a scalable dim';
  },
  rewrite: (bounds, rw, op) => rw.create(ConstantMask, clampedMask(bounds, op.result.type)),
});

const anyBoxMask = anyOp(CreateMask, ConstantMask);

/** A mask like `mask`, of another type, with bounds that `pick` chooses from the old ones. */
function withBounds(
  rw: Builder,
  mask: OpOf<typeof anyBoxMask>,
  result: VectorType,
  pick: <Bound>(bounds: readonly Bound[]) => Bound[],
): Operation {
  return mask.is(ConstantMask)
    ? rw.create(ConstantMask, { maskDimSizes: pick(mask.maskDimSizes), result })
    : rw.create(CreateMask, { operands: pick(mask.operands), result });
}

/** transpose (create_mask a, b)  =>  create_mask b, a */
canonical('transpose-of-mask', Transpose, {
  match: ({ vector }) => (vector.type.rank > 0 && vector.producer(anyBoxMask)) || 'the operand is not a box mask',
  rewrite: (mask, rw, op) => withBounds(rw, mask, op.result.type, (bounds) => applyPermutation(bounds, op.permutation)),
});

/** shape_cast (create_mask n, 1) : vector<4x1xi1> to vector<4xi1>  =>  create_mask n */
canonical('drop-trailing-units-of-mask', ShapeCast, {
  match({ source, result: { type } }) {
    const mask = source.producer(anyBoxMask);
    if (!mask) return 'the source is not a box mask';
    if (type.rank === 0 || !sameElements(source.type.dims.slice(0, type.rank), type.dims))
      return 'it does not just drop trailing dims';
    return dimStates(source)
      ?.slice(type.rank)
      .every((state) => state === 'all-true')
      ? mask
      : 'a dropped dim may be off';
  },
  rewrite: (mask, rw, { result: { type } }) => withBounds(rw, mask, type, (bounds) => bounds.slice(0, type.rank)),
});

/** extract_strided_slice (create_mask n) at [2]  =>  create_mask (n - 2) */
canonical('slice-of-mask', ExtractStridedSlice, {
  match: (op) => op.source.producer(anyBoxMask) ?? 'the source is not a box mask',
  rewrite(mask, rw, { offsets, result: { type } }) {
    if (mask.is(ConstantMask)) {
      return rw.create(
        ConstantMask,
        clampedMask(
          mask.maskDimSizes.map((size, dim) => size - (offsets[dim] ?? 0)),
          type,
        ),
      );
    }
    const operands = mask.operands.map((lhs, dim) =>
      dim < offsets.length ? rw.emit(arith.SubI, { lhs, rhs: rw.index(offsets[dim]) }) : lhs,
    );
    return rw.create(CreateMask, { operands, result: type });
  },
});

Mask.extend({
  fold: (op) => (maskedOpOf(op) || op.passthru || op.isUnused ? undefined : op.maskRegion.entry.terminator.operands),
});

/** mask all_true { op }  =>  op */
canonical('drop-needless-mask', Mask, {
  match: (op) => maskState(op.mask) === 'all-true' || 'the mask may turn lanes off',
  rewrite: (_, rw, op) => rw.inlineBody(op.maskRegion.entry, before(op)),
});

/** mask m, p { yield x }  =>  select m, x, p */
canonical('empty-mask-to-select', Mask, {
  match(op) {
    if (maskedOpOf(op) || !op.passthru) return 'it masks an op, or has no pass-through value';
    return op.results.length === 1 && sameDims(op.mask.type, op.passthru.type)
      ? op.passthru
      : 'the result does not have the lanes of the mask';
  },
  rewrite: (falseValue, rw, { mask, maskRegion }) =>
    rw.create(arith.Select, { condition: mask, trueValue: maskRegion.entry.terminator.operands[0], falseValue }),
});

/** cmpi ult, step : vector<4xindex>, 4  =>  true */
canonical('compare-step-with-limit', arith.CmpI, {
  match({ lhs, rhs, predicate }) {
    const [count, limit] = [lhs.producer(Step)?.result.type.fixedCount, constantInt(rhs)];
    if (count === undefined || limit === undefined) return 'it does not compare a fixed step with a constant';
    const last = BigInt(count - 1);
    const decided: Partial<Record<typeof predicate, boolean>> = {
      ...(last < limit && { ult: true, ne: true, uge: false, eq: false }),
      ...(last <= limit && { ule: true, ugt: false }),
    };
    const outcome = decided[predicate];
    return outcome === undefined ? 'the lanes may differ' : { outcome };
  },
  rewrite: ({ outcome }, rw, op) => rw.constant(outcome ? -1n : 0n, op.result.type),
});
