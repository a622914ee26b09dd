/** Slices of slices. */
import * as affine from '../../dialects/affine/index.ts';
import {
  composeSlices,
  droppedDims,
  hasUnitStrides,
  hasZeroOffsets,
  type Slice,
  sliceOf,
  withDims,
  withoutDims,
} from '../../dialects/common/slices.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  before,
  type InsertionPoint,
  type Operation,
  type Pattern,
  pattern,
  type Rewriter,
  sameIndex,
  staticPart,
  symbolExpr,
} from '../../ir/index.ts';
import { provablyEqual, sizeAlong } from '../analysis/value-bounds/index.ts';

/** Where to compute the operands of an insertion: the terminator of an `scf.forall` takes no other ops. */
export function beforeInsertion(op: Operation): InsertionPoint {
  return before(op.parentOp?.is(scf.InParallel) ? op.parentOp : op);
}

function compose(rw: Rewriter, outer: tensor.ExtractSliceOp | tensor.AnyInsertSliceOp, inner: Slice): Slice {
  return composeSlices(
    (expr, inputs) => affine.applyFolded(rw, expr, inputs),
    outer,
    tensor.droppedDimsOf(outer),
    inner,
  );
}

/** Nothing of the destination is left. */
function overwritesDest(op: tensor.InsertSliceOp): boolean {
  return (
    hasZeroOffsets(op) &&
    hasUnitStrides(op) &&
    op.sizes.every((size, dim) => provablyEqual(size, sizeAlong(op.dest, dim)))
  );
}

/** extract_slice (extract_slice x)  =>  extract_slice x */
const mergeExtractions = pattern('merge-extracted-slices', tensor.ExtractSlice, {
  match: (op) => op.source.producer(tensor.ExtractSlice) ?? 'the source is not a slice',
  rewrite(outer, rw, op) {
    const dropped = tensor.droppedDimsOf(outer);
    const [starts, steps] = [withDims(op.offsets, dropped, 0), withDims(op.strides, dropped, 1)];
    const scaled = symbolExpr(0).mul(symbolExpr(1));
    const dims = outer.offsets.map((offset, dim) => ({
      offset: affine.applyFolded(rw, scaled.add(symbolExpr(2)), [starts[dim], outer.strides[dim], offset]),
      stride: affine.applyFolded(rw, scaled, [steps[dim], outer.strides[dim]]),
    }));
    const [offsets, strides] = [dims.map(({ offset }) => offset), dims.map(({ stride }) => stride)];
    return rw.recreate(op, { source: outer.source, offsets, sizes: withDims(op.sizes, dropped, 1), strides });
  },
});

/** insert_slice (insert_slice x into y) into z  =>  insert_slice x into z, where x replaces all of y */
const mergeInsertions = pattern('merge-inserted-slices', tensor.AnyInsertSlice, {
  match(op) {
    const inner = op.source.producer(tensor.InsertSlice);
    if (!inner) return 'the source is not an insertion';
    const sizes = withoutDims(op.sizes, tensor.droppedDimsOf(op));
    const covers = hasUnitStrides(inner) && sizes.every((size, dim) => sameIndex(size, inner.sizes[dim]));
    return covers ? inner : 'the inner destination may show through';
  },
  rewrite(inner, rw, op) {
    const slice = rw.at(beforeInsertion(op), () => compose(rw, op, inner));
    rw.update(op, { source: inner.source, ...slice });
  },
});

export const consecutiveSlicePatterns: readonly Pattern[] = [mergeExtractions, mergeInsertions];

/** extract_slice (insert_slice x : tensor<8> into tensor<1x8>) to tensor<5>  =>  extract_slice x */
const extractPastRankExpansion = pattern('extract-past-rank-expansion', tensor.ExtractSlice, {
  match(op) {
    const insert = op.source.producer(tensor.InsertSlice);
    if (!insert || !op.source.hasOneUse) return 'the source is not an insertion with no other use';
    if (!overwritesDest(insert)) return 'the insertion does more than add dimensions';
    const added = tensor.droppedDimsOf(insert);
    const [offsets, sizes, strides] = [op.offsets, op.sizes, op.strides].map((items) => withoutDims(items, added));
    const dropsThem = added.every((dim) => op.sizes[dim] === 1) && droppedDims(staticPart(sizes), op.result.type.shape);
    return dropsThem ? { source: insert.source, offsets, sizes, strides } : 'the slice keeps an added dimension';
  },
  rewrite: (fields, rw, op) => rw.recreate(op, fields),
});

/** insert_slice (extract_slice x to tensor<8>) into tensor<1x8>  =>  extract_slice x to tensor<1x8> */
const extractAtExpandedRank = pattern('extract-at-expanded-rank', tensor.InsertSlice, {
  match(op) {
    const extract = op.source.producer(tensor.ExtractSlice);
    if (!extract || !op.source.hasOneUse) return 'the source is not a slice with no other use';
    if (!overwritesDest(op)) return 'the insertion does more than add dimensions';
    return droppedDims(staticPart(extract.sizes), op.result.type.shape)
      ? extract
      : 'the slice lacks an added dimension';
  },
  rewrite: (extract, rw, op) =>
    rw.create(tensor.ExtractSlice, { source: extract.source, ...sliceOf(extract), result: op.result.type }),
});

export const rankExpansionPatterns: readonly Pattern[] = [extractPastRankExpansion, extractAtExpandedRank];
