/** Simplifies loads, stores, gathers and scatters. */
import {
  anyOp,
  canonical,
  canonicalPatterns,
  DenseAttr,
  type Folded,
  MemRefType,
  type Operation,
  type Value,
} from '../../../ir/index.ts';
import * as memref from '../../memref/index.ts';
import { maskState } from '../known-masks.ts';
import { Step } from '../masks.ts';
import {
  CompressStore,
  ExpandLoad,
  Gather,
  type GatherOp,
  Load,
  MaskedLoad,
  MaskedStore,
  Scatter,
  type ScatterOp,
  Store,
} from '../memory.ts';
import { maskablePattern } from '../patterns.ts';
import type { VectorValue } from '../types.ts';

const hasUnitLastStride = ({ type }: Value): boolean =>
  type instanceof MemRefType && (type.strided?.strides.at(-1) ?? 0) === 1;

/** A load needs to know that the last stride is 1, so a cast that says so stays. */
function foldBaseCast(op: Operation & { readonly base: Value }): Folded {
  const source = op.base.producer(memref.Cast)?.source;
  return source && hasUnitLastStride(source) ? memref.foldCastOperands(op) : undefined;
}

Load.extend({ fold: foldBaseCast });
Store.extend({ fold: foldBaseCast });
MaskedLoad.extend({ fold: foldBaseCast });
MaskedStore.extend({ fold: foldBaseCast });

/** Why an access with this mask is not a plain one. */
function whyNotPlain(op: Operation & { readonly base: Value; readonly mask: VectorValue }): string | undefined {
  if (maskState(op.mask) !== 'all-true') return 'the mask may turn lanes off';
  if (op.is(anyOp(ExpandLoad, CompressStore)) && op.mask.type.rank > 1)
    return 'it packs rows, which a plain access does not';
  return hasUnitLastStride(op.base) ? undefined : 'the last stride may not be 1';
}

/** maskedload x[i], all_true, p  =>  load x[i] */
canonical('unmask-load', anyOp(MaskedLoad, ExpandLoad), {
  match: (op) => whyNotPlain(op) ?? true,
  rewrite: (_, rw, { base, indices, alignment, result }) =>
    rw.create(Load, { base, indices, alignment, result: result.type }),
});

/** maskedstore x[i], all_true, v  =>  store v, x[i] */
canonical('unmask-store', anyOp(MaskedStore, CompressStore), {
  match: (op) => whyNotPlain(op) ?? true,
  rewrite: (_, rw, { base, indices, alignment, valueToStore }) =>
    rw.create(Store, { base, indices, alignment, valueToStore }),
});

const ifAllOff = (mask: Value): true | string => maskState(mask) === 'all-false' || 'the mask may leave lanes on';

/** maskedstore x[i], all_false, v  =>  nothing */
canonical('drop-disabled-store', anyOp(MaskedStore, CompressStore, Scatter), {
  match: (op) => ifAllOff(op.mask),
  rewrite: (_, _rw, op) => op.results.map(() => op.base),
});

/** Why the lanes are not consecutive elements of a buffer. */
function whyScattered({ base, indices }: GatherOp | ScatterOp): string | undefined {
  if (!hasUnitLastStride(base)) return 'the base is no buffer whose last stride is 1';
  const { constant, type } = indices;
  const counts =
    constant instanceof DenseAttr &&
    type.rank === 1 &&
    !type.isScalable &&
    constant.values().every((at, lane) => at === BigInt(lane));
  return counts || indices.producer(Step) ? undefined : 'the indices are not 0, 1, 2 and so on';
}

canonicalPatterns.push(
  /** maskedload x[i], all_false, p  =>  p */
  maskablePattern('drop-disabled-load', anyOp(MaskedLoad, ExpandLoad, Gather), {
    handlesMask: true,
    match: (op) => ifAllOff(op.mask),
    rewrite: (_, _rw, op) => op.passThru,
  }),
  /** gather x[i][0, 1, 2, 3], m, p  =>  maskedload x[i], m, p */
  maskablePattern('contiguous-gather', Gather, {
    match: (op) => whyScattered(op) ?? true,
    rewrite: (_, rw, { base, offsets, mask, passThru }) =>
      rw.create(MaskedLoad, { base, indices: offsets, mask, passThru }),
  }),
);

/** scatter x[i][0, 1, 2, 3], m, v  =>  maskedstore x[i], m, v */
canonical('contiguous-scatter', Scatter, {
  match: (op) => whyScattered(op) ?? true,
  rewrite: (_, rw, { base, offsets, mask, valueToStore }) =>
    rw.create(MaskedStore, { base, indices: offsets, mask, valueToStore }),
});
