/** Reshapes that slices, element reads and other reshapes can absorb or pass. */
import * as affine from '../../dialects/affine/index.ts';
import { groupItems, groupsOfLengths } from '../../dialects/common/reassociation.ts';
import { droppedDims } from '../../dialects/common/slices.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  anyOp,
  index,
  isDynamic,
  type Mixed,
  type Pattern,
  pattern,
  type Rewriter,
  sameElements,
  staticPart,
  type TensorType,
  type Value,
} from '../../ir/index.ts';

const Regrouping = anyOp(tensor.ExpandShape, tensor.CollapseShape);

/** The reshape only adds or removes dimensions of size 1, and a slice of these sizes may have `type` as well. */
function onlyChangesRank(
  reshape: tensor.ExpandShapeOp | tensor.CollapseShapeOp,
  sizes: readonly Mixed[],
  type: TensorType,
): boolean {
  const expanded = (reshape.src.type.rank > reshape.result.type.rank ? reshape.src : reshape.result).type;
  const isTrivial = groupItems(reshape.reassociation, expanded.shape).every(
    (group) => group.filter((size) => size !== 1).length < 2,
  );
  return isTrivial && droppedDims(staticPart(sizes), type.shape) !== undefined;
}

/** reshape (extract_slice x)  =>  extract_slice x, at another rank */
const reshapeOfSlice = pattern('absorb-reshape-into-extracted-slice', Regrouping, {
  match(op) {
    const slice = op.src.producer(tensor.ExtractSlice);
    if (!slice) return 'the source is not a slice';
    const { type } = op.result;
    if (!onlyChangesRank(op, slice.sizes, type)) return 'the reshape does more than a slice can';
    if (type.rank < op.src.type.rank) return op.src.hasOneUse ? slice : 'the slice has other users';
    return type.rank === slice.sizes.length ? slice : 'the slice would still drop dimensions';
  },
  rewrite: (slice, rw, op) => rw.recreate(slice, { result: op.result.type }),
});

/** insert_slice (reshape x)  =>  insert_slice x */
const insertionOfReshape = pattern('absorb-reshape-into-inserted-slice', tensor.AnyInsertSlice, {
  match(op) {
    const reshape = op.source.producer(Regrouping);
    if (!reshape) return 'the source is not a reshape';
    const { type } = reshape.src;
    if (!onlyChangesRank(reshape, op.sizes, type)) return 'the reshape does more than a slice can';
    return type.rank < op.source.type.rank || type.rank === op.sizes.length
      ? reshape.src
      : 'the slice would still add dimensions';
  },
  rewrite: (source, rw, op) => rw.setOperand(op.uses[0], source),
});

export const reshapeSlicePatterns: readonly Pattern[] = [reshapeOfSlice, insertionOfReshape];

/** The indices, in a group of dimensions with these sizes, of a position in the group as a whole. */
export function splitIndex(rw: Rewriter, position: Mixed, basis: readonly Mixed[]): readonly Value[] {
  const linearIndex = rw.index(position);
  if (basis.length === 1) return [linearIndex];
  return rw.create(affine.DelinearizeIndex, { linearIndex, basis, multiIndex: basis.map(() => index) }).results;
}

/** extract (collapse x)[i]  =>  extract x[delinearize i] */
export const extractFromCollapse = pattern('extract-from-collapse', tensor.Extract, {
  match(op) {
    const collapse = op.tensor.producer(tensor.CollapseShape);
    return collapse?.src.type.isStatic ? collapse : 'the tensor is not a collapse_shape of a static shape';
  },
  rewrite({ src, reassociation }, rw, op) {
    const { shape } = src.type;
    const indices =
      reassociation.length === 0
        ? shape.map(() => rw.index(0))
        : groupItems(reassociation, shape).flatMap((sizes, dim) => splitIndex(rw, op.indices[dim], sizes));
    return rw.create(tensor.Extract, { tensor: src, indices });
  },
});

/** expand (collapse x)  =>  collapse (expand x), where no dimension is both merged and split anew */
export const expandBeforeCollapse = pattern('expand-before-collapse', tensor.ExpandShape, {
  match(op) {
    const collapse = op.src.producer(tensor.CollapseShape);
    if (!collapse || op.reassociation.length === 0) return 'the source is not a collapse_shape that leaves dimensions';
    const [before, after] = [
      groupItems(collapse.reassociation, collapse.src.type.shape),
      groupItems(op.reassociation, op.result.type.shape),
    ];
    const isIndependent = (sizes: readonly number[], dim: number): boolean =>
      sizes.length === 1 ||
      after[dim].length === 1 ||
      (sameElements(sizes, after[dim]) && sizes.filter(isDynamic).length < 2);
    return before.every(isIndependent) ? collapse : 'a dimension is merged and then split in another way';
  },
  rewrite({ src, reassociation }, rw, op) {
    const parts = groupItems(op.reassociation, op.outputShape).flatMap((sizes, dim) => {
      const merged = reassociation[dim];
      if (merged.length > sizes.length)
        return [
          {
            sizes: merged.map((part) => tensor.sizeOf(rw, src, part)),
            splits: merged.map(() => 1),
            merges: [merged.length],
          },
        ];
      const ones = sizes.map(() => 1);
      const shape = op.reassociation[dim].map((part) => op.result.type.shape[part]);
      const typed = sizes.map((size, i) => (isDynamic(shape[i]) ? rw.index(size) : size));
      return [{ sizes: typed, splits: merged.length === 1 ? [sizes.length] : ones, merges: ones }];
    });
    const expanded = rw.fold(tensor.ExpandShape, {
      src,
      reassociation: groupsOfLengths(parts.flatMap(({ splits }) => splits)),
      outputShape: parts.flatMap(({ sizes }) => sizes),
    });
    return rw.fold(tensor.CollapseShape, {
      src: expanded,
      reassociation: groupsOfLengths(parts.flatMap(({ merges }) => merges)),
      result: op.result.type,
    });
  },
});
