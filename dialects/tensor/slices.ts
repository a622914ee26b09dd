/** Reading and writing strided boxes of elements. */
import {
  anyOp,
  type Builder,
  DestinationStyle,
  defineOp,
  fault,
  Grid,
  like,
  type OpOf,
  Pure,
  ResultShapes,
  range,
  rankedTensor,
  rowMajorStrides,
  sameElements,
  sameIndex,
  staticPart,
  TensorType,
  update,
  type Value,
} from '../../ir/index.ts';
import {
  checkSliceInBounds,
  checkSliceLists,
  coversShape,
  droppedDims,
  faultUnlessInBounds,
  leadingSlice,
  type Slice,
  sameSlice,
  sliceOperands,
  staysInBounds,
  withoutDims,
} from '../common/slices.ts';
import { sizesOf } from './dims.ts';
import { resizedSplat } from './shapes.ts';

function checkSlice(slice: Slice, whole: TensorType, part: TensorType): string | undefined {
  const problem = checkSliceLists(slice, whole.rank);
  if (problem) return problem;
  const full = whole.withShape(staticPart(slice.sizes));
  if (part.element !== full.element || !droppedDims(full.shape, part.shape)) {
    return `needs the slice to be ${full}, or that with dimensions of size 1 left out, not ${part}`;
  }
  return checkSliceInBounds(slice, whole.shape);
}

/** The position in `whole` of each element of the slice. */
function positionsOf(slice: Slice<number>, whole: Grid): number[] {
  faultUnlessInBounds(slice, whole.shape);
  let positions = [0];
  for (const [dim, step] of rowMajorStrides(whole.shape).entries()) {
    const moves = range(slice.sizes[dim]).map((i) => (slice.offsets[dim] + i * slice.strides[dim]) * step);
    const starts = positions;
    positions = [];
    for (const start of starts) for (const move of moves) positions.push(start + move);
  }
  return positions;
}

export const ExtractSlice = defineOp('tensor.extract_slice', {
  summary: 'A strided box of the elements of a tensor. Dimensions of size 1 may be left out of the result.',
  operands: { source: rankedTensor, ...sliceOperands },
  results: { result: rankedTensor },
  traits: Pure,
  speculatable: (op) => staysInBounds(op, op.source.type.shape),
  format: '$source `` $offsets $sizes $strides attr-dict `:` type($source) `to` type($result)',
  resultNames: () => 'extracted_slice',
  defaultResults: (op) => [op.source.type.withShape(staticPart(op.sizes))],
  verify: (op) => checkSlice(op, op.source.type, op.result.type),
});
export type ExtractSliceOp = OpOf<typeof ExtractSlice>;

const insertion = {
  operands: { source: rankedTensor, dest: rankedTensor, ...sliceOperands },
  format: '$source `into` $dest `` $offsets $sizes $strides attr-dict `:` type($source) `into` type($dest)',
};

export const InsertSlice = defineOp('tensor.insert_slice', {
  summary: 'A tensor with a strided box of its elements replaced.',
  ...insertion,
  results: { result: like('dest') },
  traits: Pure,
  speculatable: (op) => op.source.type.isStatic && staysInBounds(op, op.dest.type.shape),
  resultNames: () => 'inserted_slice',
  verify: (op) => checkSlice(op, op.dest.type, op.source.type),
});
export type InsertSliceOp = OpOf<typeof InsertSlice>;

export const ParallelInsertSlice = defineOp('tensor.parallel_insert_slice', {
  summary: "Writes one thread's box of elements into a shared result of an scf.forall.",
  ...insertion,
  parents: ['scf.forall.in_parallel'],
  verify: (op) => checkSlice(op, op.dest.type, op.source.type),
});
export type ParallelInsertSliceOp = OpOf<typeof ParallelInsertSlice>;

export const AnyInsertSlice = anyOp(InsertSlice, ParallelInsertSlice);
export type AnyInsertSliceOp = InsertSliceOp | ParallelInsertSliceOp;

/** The dimensions of the whole tensor that the slice's type leaves out. Where there is a choice, the first ones. */
export function droppedDimsOf(op: ExtractSliceOp | AnyInsertSliceOp): number[] {
  const part = op.is(ExtractSlice) ? op.results[0] : op.operands[0];
  return droppedDims(staticPart(op.sizes), part.as(TensorType).type.shape, 'last') ?? [];
}

/** What an insertion makes of `dest` at run time. */
function insertGrid(op: AnyInsertSliceOp, source: Grid, dest: Grid, slice: Slice<number>): Grid {
  if (!sameElements(withoutDims(slice.sizes, droppedDimsOf(op)), source.shape)) {
    fault(`the source has the shape [${source.shape.join(', ')}], but the slice [${slice.sizes.join(', ')}]`);
  }
  return dest.updated(positionsOf(slice, dest), source.data);
}

ExtractSlice.extend({
  fold(op) {
    const { source, result } = op;
    if (source.type === result.type && coversShape(op, source.type.shape))
      return resizedSplat(source, result.type) ?? source;
    const insert = source.producer(InsertSlice);
    if (insert?.source.type === result.type && sameSlice(insert, op)) return insert.source;
    return resizedSplat(source, result.type);
  },
  evaluate({ source, ...slice }, op) {
    const data = source.pick(positionsOf(slice, source));
    return new Grid(withoutDims(slice.sizes, droppedDimsOf(op)), data);
  },
});

InsertSlice.extend({
  fold(op) {
    const { source, dest } = op;
    if (source.type === dest.type && coversShape(op, dest.type.shape)) return source;
    const earlier = dest.producer(InsertSlice);
    if (earlier && earlier !== op && earlier.source.type === source.type && sameSlice(earlier, op)) {
      return update(op, { dest: earlier.dest });
    }
    const extract = source.producer(ExtractSlice);
    if (extract?.source === dest && sameSlice(extract, op)) return dest;
    return op.sizes.some((size) => sameIndex(size, 0)) ? dest : undefined;
  },
  evaluate: ({ source, dest, ...slice }, op) => insertGrid(op, source, dest, slice),
});

// The loop's terminator collects the shared tensor that this gives.
ParallelInsertSlice.extend({ evaluate: ({ source, dest, ...slice }, op) => insertGrid(op, source, dest, slice) });

DestinationStyle.implement(InsertSlice, (op) => ({ inits: op.usesOf('dest') }));
ResultShapes.implement(InsertSlice, (op) => ({ sizesOf: (builder) => sizesOf(builder, op.dest) }));
ResultShapes.implement(ExtractSlice, (op) => ({ sizesOf: () => withoutDims(op.sizes, droppedDimsOf(op)) }));

/** A slice whose type leaves out the `dropped` dimensions, which have size 1. */
export function extractSlice(
  builder: Builder,
  source: Value,
  slice: Slice,
  dropped: readonly number[] = [],
): Value<TensorType> {
  const { offsets, sizes, strides } = slice;
  const result = source.as(TensorType).type.withShape(withoutDims(staticPart(sizes), dropped));
  return builder.emit(ExtractSlice, { source, offsets, sizes, strides, result });
}

/** All of `source` as `type`, which has fewer dimensions of size 1. */
export function dropUnitDims(builder: Builder, source: Value, type: TensorType): Value<TensorType> {
  return builder.fold(ExtractSlice, { source, ...leadingSlice(sizesOf(builder, source)), result: type });
}

/** All of `dest` replaced by `source`, which may have fewer dimensions of size 1. */
export function insertWhole(builder: Builder, source: Value, dest: Value): Value<TensorType> {
  return builder.fold(InsertSlice, { source, dest, ...leadingSlice(sizesOf(builder, dest)) });
}
