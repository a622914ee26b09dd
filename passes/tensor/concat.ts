import * as affine from '../../dialects/affine/index.ts';
import { leadingSlice } from '../../dialects/common/slices.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import { dimExpr, lowering, type Mixed, type Value } from '../../ir/index.ts';

/** concat x, y  =>  insert_slice y into (insert_slice x into empty) */
export const decomposeConcat = lowering('decompose-concat', tensor.Concat, ({ inputs, dim, result }, rw) => {
  const ends: Mixed[] = [];
  const slices = inputs.map((input, i) => {
    const slice = leadingSlice(tensor.sizesOf(rw, input));
    const start = ends[i - 1] ?? 0;
    ends.push(affine.applyFolded(rw, dimExpr(0).add(dimExpr(1)), [start, slice.sizes[dim]]));
    return { ...slice, offsets: slice.offsets.with(dim, start) };
  });
  const empty = tensor.empty(
    rw,
    slices[0].sizes.with(dim, ends[inputs.length - 1]),
    result.type.element,
    result.type.encoding,
  );
  const joined = inputs.reduce<Value>(
    (dest, source, i) => rw.fold(tensor.InsertSlice, { source, dest, ...slices[i] }),
    empty,
  );
  return tensor.castTo(rw, joined, result.type);
});
