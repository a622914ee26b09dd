/** The rules of the tensor and memref dialects, which mirror each other. */

import { withoutDims } from '../../../dialects/common/slices.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import { anyOp, constantIndex, isArrayType, isDynamic, type Mixed, mergeSizes, type Value } from '../../../ir/index.ts';
import { defineBounds, type Size, sizeAlong } from './interface.ts';

function sizeIfRanked(value: Value, dim: number | undefined): Size | undefined {
  const { type } = value;
  return dim !== undefined && isArrayType(type) && dim >= 0 && dim < type.rank ? sizeAlong(value, dim) : undefined;
}

defineBounds(anyOp(tensor.Dim, memref.Dim), {
  integer(op, result, facts) {
    facts.add(result, '>=', 0);
    return sizeIfRanked(op.source, constantIndex(op.index));
  },
});

defineBounds(anyOp(tensor.Rank, memref.Rank), {
  integer: ({ operands: [{ type }] }, result, facts) => (isArrayType(type) ? type.rank : facts.add(result, '>=', 0)),
});

defineBounds(anyOp(tensor.Cast, tensor.Bitcast, memref.Cast, memref.MemorySpaceCast, memref.AssumeAlignment), {
  size: (op, { dim }) => sizeIfRanked(op.operands[0], dim),
});

defineBounds(memref.DistinctObjects, { size: (op, { value, dim }) => sizeAlong(op.operands[value.index], dim) });

function givenSize({ value: { type }, dim }: Size, dynamicSizes: readonly Value[]): Mixed | undefined {
  return isArrayType(type) ? mergeSizes(type.shape, dynamicSizes)[dim] : undefined;
}

defineBounds(anyOp(tensor.Empty, tensor.Splat, memref.Alloc, memref.Alloca), {
  size: (op, size) => givenSize(size, op.dynamicSizes),
});
defineBounds(tensor.Generate, { size: (op, size) => givenSize(size, op.dynamicExtents) });
defineBounds(memref.View, { size: (op, size) => givenSize(size, op.sizes) });
defineBounds(memref.ReinterpretCast, { size: (op, { dim }) => op.sizes[dim] });
defineBounds(tensor.ExtractSlice, { size: (op, { dim }) => withoutDims(op.sizes, tensor.droppedDimsOf(op))[dim] });
defineBounds(memref.SubView, { size: (op, { dim }) => withoutDims(op.sizes, memref.droppedDimsOf(op))[dim] });
defineBounds(anyOp(tensor.ExpandShape, memref.ExpandShape), { size: (op, { dim }) => op.outputShape[dim] });

defineBounds(anyOp(tensor.CollapseShape, memref.CollapseShape), {
  size: ({ src, reassociation }, { dim }, facts) =>
    reassociation[dim].map((part) => facts.of(sizeAlong(src, part))).reduce((a, b) => a.mul(b)),
});

defineBounds(tensor.Pad, {
  size: ({ source, low, high }, { dim }, facts) =>
    facts.of(sizeAlong(source, dim)).add(facts.of(low[dim])).add(facts.of(high[dim])),
});

defineBounds(tensor.Concat, {
  size(op, { dim }, facts) {
    const sizes = op.inputs.map((input) => facts.of(sizeAlong(input, dim)));
    return dim === op.dim ? sizes.reduce((a, b) => a.add(b)) : sizes[0];
  },
});

defineBounds(memref.ExtractStridedMetadata, {
  integer({ source, offset, sizes, strides }, result) {
    if (sizes.some((size) => size === result)) return sizeAlong(source, result.index - sizes[0].index);
    const layout = source.type.strided;
    const known = result === offset ? layout?.offset : layout?.strides[result.index - strides[0].index];
    return known === undefined || isDynamic(known) ? undefined : known;
  },
});
