/** The ops that ask about a buffer, and leave its elements alone. */

import {
  anyMemRef,
  type Builder,
  CachedChecks,
  defineOp,
  EqualGroups,
  fault,
  IntegerAttr,
  index,
  isDynamic,
  MemRefType,
  type Mixed,
  mergeSizes,
  NoEffects,
  type OpOf,
  Pure,
  ResultShapes,
  range,
  update,
  type Value,
  ViewLike,
  variadic,
  where,
} from '../../ir/index.ts';
import { knownDim } from '../common/dims.ts';
import { type Slice, withoutDims } from '../common/slices.ts';
import { AllocLike } from './allocation.ts';
import { AssumeAlignment, beforeForgetfulCast, foldCastOperands } from './casts.ts';
import { stridedMemRef, stridedOf } from './layouts.ts';
import { ExpandShape } from './reshapes.ts';
import { droppedDimsOf, SubView } from './subview.ts';
import { ReinterpretCast, View } from './views.ts';

/** The sizes that the op which makes a buffer was given. */
function givenSizes({ op, type }: Value<MemRefType>): readonly Mixed[] | undefined {
  if (op?.is(AllocLike)) return mergeSizes(type.shape, op.dynamicSizes);
  if (op?.is(View)) return mergeSizes(type.shape, op.sizes);
  if (op?.is(SubView)) return withoutDims(op.sizes, droppedDimsOf(op));
  return op?.is(ReinterpretCast) ? op.sizes : undefined;
}

export const Dim = defineOp('memref.dim', {
  summary: 'The size of one dimension of a buffer.',
  operands: {
    source: where(anyMemRef, 'a memref with a dimension', (type) => !(type instanceof MemRefType) || type.rank > 0),
    index,
  },
  results: { result: index },
  traits: NoEffects,
  format: 'attr-dict $source `,` $index `:` type($source)',
  resultNames: () => 'dim',
  speculatable: (op) => knownDim(op) !== undefined,
  fold(op) {
    const dim = knownDim(op);
    if (dim === undefined) return undefined;
    const source = op.source.as(MemRefType);
    const size = isDynamic(source.type.shape[dim]) ? givenSizes(source)?.[dim] : source.type.shape[dim];
    return typeof size === 'number' ? IntegerAttr.get(size, index) : (size ?? foldCastOperands(op));
  },
  evaluate: ({ source: { shape }, index: dim }) =>
    BigInt(shape[Number(dim)] ?? fault(`a buffer of rank ${shape.length} has no dimension ${dim}`)),
});
export type DimOp = OpOf<typeof Dim>;

/** The size of a dimension: a number if the type states it, else a value. */
export function sizeOf(builder: Builder, source: Value, dim: number): Mixed {
  if (source.is(MemRefType) && !isDynamic(source.type.shape[dim])) return source.type.shape[dim];
  return builder.fold(Dim, { source, index: builder.index(dim) });
}

/** Every size of a ranked value: a number where it is static. */
export function sizesOf(builder: Builder, source: Value): Mixed[] {
  return range(source.as(MemRefType).type.rank).map((dim) => sizeOf(builder, source, dim));
}

ResultShapes.implement(AssumeAlignment, (op) => ({ sizesOf: (builder) => sizesOf(builder, op.memref) }));
ResultShapes.implement(ExpandShape, (op) => ({ sizesOf: () => op.outputShape }));

export const Rank = defineOp('memref.rank', {
  summary: 'The number of dimensions of a buffer.',
  operands: { memref: anyMemRef },
  results: { result: index },
  traits: Pure,
  format: '$memref attr-dict `:` type($memref)',
  fold: ({ memref }) => (memref.is(MemRefType) ? IntegerAttr.get(memref.type.rank, index) : undefined),
  evaluate: ({ memref }) => BigInt(memref.shape.length),
});

const queryFormat = '$source `:` type($source) `->` type(results) attr-dict';

export const ExtractAlignedPointerAsIndex = defineOp('memref.extract_aligned_pointer_as_index', {
  summary: "The address that a buffer's offset counts from, as a number.",
  operands: { source: anyMemRef },
  results: { aligned_pointer: index },
  traits: Pure,
  format: queryFormat,
  resultNames: () => 'intptr',
  evaluate: ({ source }) => BigInt(source.allocation.address + source.base),
});

export const ExtractStridedMetadata = defineOp('memref.extract_strided_metadata', {
  summary: 'Takes a buffer apart into its base, offset, sizes and strides.',
  operands: { source: stridedMemRef },
  results: { base_buffer: stridedMemRef, offset: index, sizes: variadic(index), strides: variadic(index) },
  traits: Pure | EqualGroups | CachedChecks,
  format: queryFormat,
  resultNames: ({ sizes }) => [
    'base_buffer',
    'offset',
    ...['sizes', 'strides'].flatMap((name) => sizes.map((_, dim) => (dim === 0 ? name : undefined))),
  ],
  infer: ({ source: { type } }) => [type.withShape([]), ...range(1 + 2 * type.rank).map(() => index)],
  fold(op) {
    const source = beforeForgetfulCast(op.source);
    return source && update(op, { source });
  },
  evaluate: ({ source }) => [
    source.view([], [], 0),
    ...[source.offset, ...source.shape, ...source.strides].map(BigInt),
  ],
});
export type ExtractStridedMetadataOp = OpOf<typeof ExtractStridedMetadata>;

/** The offset, sizes and strides of a buffer, with a number wherever its type states one. */
export function withStatedNumbers({ offsets, sizes, strides }: Slice, type: MemRefType): Slice {
  const merge = (items: readonly Mixed[], stated: readonly number[]): Mixed[] =>
    items.map((item, i) => (isDynamic(stated[i]) ? item : stated[i]));
  const layout = stridedOf(type);
  return {
    offsets: merge(offsets, [layout.offset]),
    sizes: merge(sizes, type.shape),
    strides: merge(strides, layout.strides),
  };
}

export function metadataOf({ source, offset, sizes, strides }: ExtractStridedMetadataOp): Slice {
  return withStatedNumbers({ offsets: [offset], sizes, strides }, source.type);
}

ViewLike.implement(ExtractStridedMetadata, (op) => op);
