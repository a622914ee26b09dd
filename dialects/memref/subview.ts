import {
  type Builder,
  defineOp,
  MemRefType,
  type OpOf,
  Pure,
  rankedMemRef,
  type Value,
  ViewLike,
} from '../../ir/index.ts';
import {
  checkSliceInBounds,
  checkSliceLists,
  droppedDims,
  faultUnlessInBounds,
  hasUnitStrides,
  hasZeroOffsets,
  type Slice,
  sameSlice,
  sliceOf,
  sliceOperands,
  staysInBounds,
  withoutDims,
} from '../common/slices.ts';
import { checkSameElement, checkSameSpace } from './checks.ts';
import { stridedMemRef, stridedOf, subViewType } from './layouts.ts';

export const SubView = defineOp('memref.subview', {
  summary: 'A view of a rectangular part of a buffer, which may leave out dimensions of size 1.',
  operands: { source: stridedMemRef, ...sliceOperands },
  results: { result: rankedMemRef },
  traits: Pure,
  speculatable: (op) => staysInBounds(op, op.source.type.shape),
  format: '$source `` $offsets $sizes $strides attr-dict `:` type($source) `to` type($result)',
  resultNames: () => 'subview',
  defaultResults: (op) => checkSliceLists(op, op.source.type.rank) ?? [subViewType(op.source.type, op)],
});
export type SubViewOp = OpOf<typeof SubView>;

/** Among several unit dimensions, the strides tell which ones stay. */
function findDroppedDims(
  full: MemRefType,
  { shape, strided }: MemRefType,
  mayStay = (_dim: number): boolean => true,
): number[] | undefined {
  const { strides } = stridedOf(full);
  const matches = (dim: number, kept: number): boolean =>
    full.shape[dim] === shape[kept] && strides[dim] === strided?.strides[kept] && mayStay(dim);
  return droppedDims(full.shape, shape, 'last', matches);
}

/** The dimensions of the source that the result leaves out. */
export function droppedDimsOf(op: SubViewOp): number[] {
  if (op.result.type.rank === op.source.type.rank) return [];
  const full = subViewType(op.source.type, op);
  // Any choice that fits the type means the same. MLIR's favours the unit dimensions that keep their source's stride.
  const keepsStride = (dim: number): boolean =>
    full.shape[dim] !== 1 || stridedOf(full).strides[dim] === stridedOf(op.source.type).strides[dim];
  return findDroppedDims(full, op.result.type, keepsStride) ?? findDroppedDims(full, op.result.type) ?? [];
}

function checkResultType(op: SubViewOp): string | undefined {
  const { type } = op.result;
  const full = subViewType(op.source.type, op);
  const fits = type.strided?.offset === stridedOf(full).offset && findDroppedDims(full, type);
  if (fits) return undefined;
  const dropped = droppedDims(full.shape, type.shape);
  return dropped
    ? `needs the result type ${subViewType(op.source.type, op, dropped)}, whose layout differs from that of ${type}`
    : `needs the result type ${full}, or that without some unit dimensions, not ${type}`;
}

SubView.extend({
  verify: (op) =>
    checkSliceLists(op, op.source.type.rank) ??
    checkSameSpace(op.source.type, op.result.type) ??
    checkSameElement(op.source.type, op.result.type) ??
    checkResultType(op) ??
    checkSliceInBounds(op, op.source.type.shape),
  fold(op) {
    const { source, result } = op;
    if (source.type !== result.type || !hasZeroOffsets(op) || !hasUnitStrides(op)) return undefined;
    if (source.type.isStatic) return source;
    const sizes = source.producer(SubView)?.sizes;
    return sizes && sameSlice(op, { ...sliceOf(op), sizes }) ? source : undefined;
  },
  evaluate({ source, offsets, sizes, strides }, op) {
    faultUnlessInBounds({ offsets, sizes, strides }, source.shape);
    const dropped = droppedDimsOf(op);
    const steps = strides.map((step, dim) => step * source.strides[dim]);
    const offset = offsets.reduce((sum, start, dim) => sum + start * source.strides[dim], source.offset);
    return source.view(withoutDims(sizes, dropped), withoutDims(steps, dropped), offset);
  },
});

ViewLike.implement(SubView, (op) => op);

/** A subview that leaves out the `dropped` dimensions, whose sizes must be 1. */
export function subView(
  builder: Builder,
  source: Value,
  slice: Slice,
  dropped: readonly number[] = [],
): Value<MemRefType> {
  const result = subViewType(source.as(MemRefType).type, slice, dropped);
  return builder.emit(SubView, { source, ...sliceOf(slice), result });
}
