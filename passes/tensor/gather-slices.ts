/** Computes any slice of a `collapse_shape` from pieces of its source, with a loop for each merged dimension that is cut. */
import * as affine from '../../dialects/affine/index.ts';
import { groupItems, groupsOfLengths } from '../../dialects/common/reassociation.ts';
import { leadingSlice, type Slice } from '../../dialects/common/slices.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  dimExpr,
  type Mixed,
  type Pattern,
  pattern,
  type Rewriter,
  range,
  sameIndex,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';
import { splitIndex } from './reshapes.ts';

/** For each group, the dimensions of size 1 whose removal leaves nothing to merge. */
function sliceableUnitDims({ src, reassociation }: tensor.CollapseShapeOp): number[][] {
  const units = reassociation.map((group) => group.filter((dim) => src.type.shape[dim] === 1));
  return units.map((dims, i) => (dims.length === reassociation[i].length - 1 ? dims : []));
}

/** collapse x : tensor<1x8x2x3> into tensor<8x6>  =>  collapse (extract_slice x to tensor<8x2x3>) */
const sliceOffUnitDims = pattern('slice-off-collapsed-unit-dims', tensor.CollapseShape, {
  match(op) {
    const dropped = sliceableUnitDims(op);
    return dropped.flat().length > 0 ? dropped : 'no group is one dimension among ones of size 1';
  },
  rewrite(dropped, rw, op) {
    const src = tensor.extractSlice(rw, op.src, leadingSlice(tensor.sizesOf(rw, op.src)), dropped.flat());
    const reassociation = groupsOfLengths(op.reassociation.map((group, i) => group.length - dropped[i].length));
    return rw.fold(tensor.CollapseShape, { src, reassociation });
  },
});

/** The piece of the result at `counters`, one for each of the `looped` dimensions, and where it goes. */
function buildPiece(
  rw: Rewriter,
  op: tensor.ExtractSliceOp,
  { src, reassociation }: tensor.CollapseShapeOp,
  extents: readonly (readonly Mixed[])[],
  counters: ReadonlyMap<number, Value>,
): Slice & { readonly source: Value } {
  const parts = extents.map((sizes, dim): Slice => {
    const counter = counters.get(dim);
    if (sizes.length === 1) return { offsets: [op.offsets[dim]], sizes: [op.sizes[dim]], strides: [op.strides[dim]] };
    if (!counter) return leadingSlice(sizes);
    const position = affine.applyFolded(rw, symbolExpr(0).add(dimExpr(0).mul(symbolExpr(1))), [
      counter,
      op.offsets[dim],
      op.strides[dim],
    ]);
    return { ...leadingSlice(sizes.map(() => 1)), offsets: splitIndex(rw, position, sizes) };
  });
  const [offsets, sizes, strides] = (['offsets', 'sizes', 'strides'] as const).map((list) =>
    parts.flatMap((part) => part[list]),
  );
  const piece = rw.emit(tensor.CollapseShape, {
    src: tensor.extractSlice(rw, src, { offsets, sizes, strides }),
    reassociation,
  });
  const place = op.sizes.map((size, dim) =>
    counters.has(dim) ? 1 : extents[dim].length > 1 ? piece.type.shape[dim] : size,
  );
  return { source: piece, ...leadingSlice(place), offsets: place.map((_, dim) => counters.get(dim) ?? 0) };
}

/** extract_slice (collapse x)  =>  for { insert_slice (collapse (extract_slice x)) } */
export function gatherSlicePatterns(parallel: boolean): Pattern[] {
  const gather = pattern('gather-slice-of-collapse', tensor.ExtractSlice, {
    match(op) {
      const collapse = op.source.producer(tensor.CollapseShape);
      if (!collapse || collapse.reassociation.length === 0)
        return 'the source is not a collapse_shape that leaves dimensions';
      if (sliceableUnitDims(collapse).flat().length > 0) return 'dimensions of size 1 go first';
      return op.result.type.rank === op.source.type.rank ? collapse : 'the slice drops dimensions';
    },
    rewrite(collapse, rw, op) {
      const { shape } = op.source.type;
      const isWhole = (dim: number): boolean =>
        sameIndex(op.offsets[dim], 0) && sameIndex(op.strides[dim], 1) && sameIndex(op.sizes[dim], shape[dim]);
      const looped = range(shape.length).filter((dim) => collapse.reassociation[dim].length > 1 && !isWhole(dim));
      const empty = tensor.empty(rw, op.sizes, op.result.type.element, op.result.type.encoding);
      const extents = groupItems(collapse.reassociation, tensor.sizesOf(rw, collapse.src));
      const bounds = looped.map((dim) => ({ lower: 0, upper: op.sizes[dim], step: 1 }));
      const pieceAt = (counters: readonly Value[]): ReturnType<typeof buildPiece> =>
        buildPiece(rw, op, collapse, extents, new Map(looped.map((dim, i) => [dim, counters[i]])));
      if (!parallel || looped.length === 0)
        return scf.loopNest(rw, bounds, [empty], (counters, [dest]) => [
          rw.emit(tensor.InsertSlice, { ...pieceAt(counters), dest }),
        ]).results;
      return scf.forallLoop(rw, { bounds, outputs: [empty] }, (counters, [dest]) => {
        const piece = pieceAt(counters);
        return () => rw.create(tensor.ParallelInsertSlice, { ...piece, dest });
      });
    },
  });
  return [sliceOffUnitDims, gather];
}
