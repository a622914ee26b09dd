/** Turns a transfer whose lanes are one run of neighbours in memory into a transfer of one row. */
import * as affine from '../../../dialects/affine/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  constantExpr,
  type Mixed,
  type Pattern,
  range,
  rowMajorStrides,
  symbolExpr,
  type Value,
} from '../../../ir/index.ts';

/** A view of the base with its dims from `first` on collapsed into one, and the same element in it. */
function collapseFrom(
  builder: Builder,
  { base, indices }: vector.Transfer,
  first: number,
): { base: Value; indices: readonly Mixed[] } {
  const { rank, shape } = base.type;
  if (first === rank - 1) return { base, indices };
  const reassociation = [...range(first).map((dim) => [dim]), range(first, rank)];
  const collapsed = builder.emit(memref.CollapseShape, { src: base, reassociation });
  // The outermost size takes no part in the strides, and may be dynamic.
  const strides = rowMajorStrides([1, ...shape.slice(first + 1)]);
  const offset = strides.reduce((sum, stride, dim) => sum.add(symbolExpr(dim).mul(stride)), constantExpr(0));
  return {
    base: collapsed,
    indices: [...indices.slice(0, first), affine.applyFolded(builder, offset, indices.slice(first))],
  };
}

/**
 * read x[i, 0] : memref<8x4xf32>, vector<2x4xf32>  =>  shape_cast (read (collapse_shape x)[4 * i] : vector<8xf32>)
 * Rows that have `targetBits` or more already fill a register, and are left as they are.
 */
export function flattenTransferPattern(targetBits: number): Pattern {
  return vector.transferPattern('flatten-contiguous-transfer', {
    match(transfer) {
      const { type, indices } = transfer;
      const { fixedShape: shape, fixedCount: count } = type;
      if (type.rank < 2) return 'it has one row';
      if (!shape || count === undefined) return 'it is scalable';
      if (shape[type.rank - 1] * vector.elementBits(type) >= targetBits)
        return `its rows have ${targetBits} bits or more`;
      if (!vector.isContiguous(transfer)) return 'its lanes are not one run of neighbours in a buffer';
      if (!vector.isInBounds(transfer)) return 'it may be out of bounds';
      const outermost = shape.findIndex((size) => size !== 1);
      return { count, first: indices.length - (outermost < 0 ? 1 : type.rank - outermost) };
    },
    rewrite: ({ count, first }, rw, transfer) =>
      transfer.rebuildAs(
        rw,
        transfer.type.withDims([count]),
        { ...collapseFrom(rw, transfer, first), inBounds: true },
        vector.shapeCast,
      ),
  });
}
