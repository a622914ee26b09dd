/** Drops unit dims from the buffer of a transfer, by going through a view of lower rank. */
import { unitDimsOf, withoutDims } from '../../../dialects/common/slices.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  contiguousStrides,
  isDynamic,
  MemRefType,
  type Pattern,
  range,
  sameElements,
  type Value,
  type VectorType,
} from '../../../ir/index.ts';

/** The dims of the vector that run along some dims of the base. */
function lanesAlong({ map }: vector.Transfer, baseDims: readonly number[]): number[] {
  return baseDims.flatMap((dim) => map.resultOfDim(dim) ?? []);
}

/** The dim of the vector has one lane, and that lane needs no bounds check. */
export function isDroppable(transfer: vector.Transfer, vectorDim: number): boolean {
  return transfer.type.dims[vectorDim].isUnit && vector.isDimInBounds(transfer, vectorDim);
}

/** The same type, without its layout if that says nothing. */
function withPlainLayout(type: MemRefType): MemRefType {
  const strides = contiguousStrides(type.shape);
  const isPlain = type.strided?.offset === 0 && !strides.some(isDynamic) && sameElements(type.strided.strides, strides);
  return isPlain ? type.withShape(type.shape) : type;
}

/** For a transfer on the last dims of a buffer, in order. The `dropped` dims have size 1. */
function throughView(
  builder: Builder,
  transfer: vector.Transfer,
  dropped: readonly number[],
  restyle?: (view: MemRefType) => MemRefType,
): readonly Value[] {
  const source = transfer.base.as(MemRefType);
  const lanes = lanesAlong(transfer, dropped);
  const type = transfer.type.withDims(withoutDims(transfer.type.dims, lanes));
  const mask = transfer.mask && lanes.length > 0 ? narrowMask(builder, transfer.mask, type, lanes) : transfer.mask;
  const sizes = memref.sizesOf(builder, source);
  const slice = { offsets: sizes.map(() => 0), sizes, strides: sizes.map(() => 1) };
  const view = memref.subViewType(source.type, slice, dropped);
  const base = builder.emit(memref.SubView, { source, ...slice, result: restyle?.(view) ?? view });
  const place = {
    base,
    mask,
    indices: withoutDims(transfer.indices, dropped),
    inBounds: withoutDims(transfer.inBounds, lanes),
  };
  return transfer.rebuildAs(builder, type, place, vector.shapeCast);
}

/** The mask without its unit dims `lanes`. A box stays one where it can. */
function narrowMask(builder: Builder, mask: vector.VectorValue, type: VectorType, lanes: readonly number[]): Value {
  const result = type.withElement(mask.type.element);
  const sizes = mask.producer(vector.ConstantMask)?.maskDimSizes;
  if (sizes) return builder.emit(vector.ConstantMask, { maskDimSizes: withoutDims(sizes, lanes), result });
  const bounds = mask.producer(vector.CreateMask)?.operands;
  return bounds && isOnAlong(mask, lanes)
    ? vector.createMask(builder, withoutDims(bounds, lanes), type.dims)
    : vector.shapeCast(builder, mask, result);
}

function isOnAlong(mask: Value, lanes: readonly number[]): boolean {
  const states = vector.dimStates(mask);
  return lanes.every((dim) => states?.[dim] === 'all-true');
}

/** read x[0, i, 0] : memref<1x8x1xf32>, vector<4x1xf32>  =>  shape_cast (read (subview x)[i] : memref<8xf32>) */
export const dropUnitDimsOfBuffer: Pattern = vector.transferPattern('drop-unit-dims-of-buffer', {
  masks: 'any',
  match(transfer) {
    const { base, map, mask, masking, type } = transfer;
    if (!base.is(MemRefType) || !base.type.strided) return 'its base is no strided buffer';
    if (!map.isMinorIdentity()) return 'it is not on the last dims, in order';
    const dropped = unitDimsOf(base.type.shape);
    if (dropped.length === 0) return 'the buffer has no unit dim';
    const lanes = lanesAlong(transfer, dropped);
    if (!lanes.every((dim) => isDroppable(transfer, dim))) return 'it may run past the end of a unit dim';
    if (mask && lanes.length === type.rank) return 'no dim would be left for its mask';
    // A cast would hide from later passes that the mask is a box.
    return mask && !masking && !isOnAlong(mask, lanes) ? 'its mask may be off along a unit dim' : dropped;
  },
  rewrite: (dropped, rw, transfer) => throughView(rw, transfer, dropped, withPlainLayout),
});

/** read x[i, 0] : memref<8x1xf32>, vector<4x1xf32>  =>  shape_cast (read (subview x)[i]), whose lanes are then neighbours. */
export const dropInnermostUnitDims: Pattern = vector.transferPattern('drop-innermost-unit-dims', {
  masks: 'operand',
  match(transfer) {
    const { base, map, mask, type } = transfer;
    if (!base.is(MemRefType) || !base.type.strided) return 'its base is no strided buffer';
    if (!map.isMinorIdentity() || type.rank < 2) return 'it is not on several last dims, in order';
    const { shape, rank, strided } = base.type;
    const canDrop = (fromEnd: number): boolean =>
      shape.at(-fromEnd) === 1 && strided.strides.at(-fromEnd) === 1 && isDroppable(transfer, type.rank - fromEnd);
    let count = 0;
    while (count < (mask ? type.rank - 1 : type.rank) && canDrop(count + 1)) count++;
    return count > 0
      ? range(rank - count, rank)
      : 'the last dim is not 1 in size, stride and lanes, or may be out of bounds';
  },
  rewrite: (dropped, rw, transfer) => throughView(rw, transfer, dropped),
});
