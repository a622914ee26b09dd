/** Simplifies strided slices. */
import { canonical, type Folded, sameElements, update, VectorType } from '../../../ir/index.ts';
import { broadcast, extract, extractSlice, shapeCast } from '../builders.ts';
import { Broadcast } from '../shapes.ts';
import { ExtractStridedSlice, type ExtractStridedSliceOp, InsertStridedSlice } from '../slices.ts';
import { commonSplat, foldConstants, foldUniform, isCheapToCopy } from './sources.ts';

/** Looks through insertions elsewhere for one that holds the whole slice. */
function foldOfInsertedSlice(op: ExtractStridedSliceOp): Folded {
  const sizes = op.result.type.shapeAt(1);
  let insert = op.source.producer(InsertStridedSlice);
  for (const seen = new Set(); insert && !seen.has(insert); insert = insert.dest.producer(InsertStridedSlice)) {
    seen.add(insert);
    const part = insert.valueToStore;
    if (part.type.rank !== sizes.length) return undefined;
    const extents = part.type.shapeAt(1);
    const offsets = insert.offsets.map((start, dim) => (op.offsets[dim] ?? 0) - start);
    if (offsets.some((offset, dim) => offset >= extents[dim] || offset + sizes[dim] <= 0)) continue;
    const isWithin = offsets.every((offset, dim) => offset >= 0 && offset + sizes[dim] <= extents[dim]);
    const isTyped = sameElements(extents.slice(op.offsets.length), sizes.slice(op.offsets.length));
    return isWithin && isTyped ? update(op, { source: part, offsets: offsets.slice(0, op.offsets.length) }) : undefined;
  }
  return undefined;
}

ExtractStridedSlice.extend({
  fold: (op) =>
    op.source.type === op.result.type
      ? op.source
      : (foldOfInsertedSlice(op) ?? foldUniform(op.source, op.result.type) ?? foldConstants(op)),
});

/** extract_strided_slice (broadcast x)  =>  broadcast (extract_strided_slice x) */
canonical('slice-of-broadcast', ExtractStridedSlice, {
  match: (op) => op.source.producer(Broadcast) ?? 'the source is not a broadcast',
  rewrite({ source }, rw, { offsets, result: { type } }) {
    if (!source.is(VectorType)) return broadcast(rw, source, type);
    const { dims } = source.type;
    const lead = type.rank - dims.length;
    const sizes = dims.map((dim, i) => (dim.isUnit ? 1 : type.dims[lead + i].min));
    const starts = dims.map((dim, i) => (dim.isUnit ? 0 : (offsets[lead + i] ?? 0)));
    const isWhole = sameElements(sizes, source.type.shapeAt(1));
    return broadcast(rw, isWhole ? source : extractSlice(rw, source, starts, sizes), type);
  },
});

/** extract_strided_slice x at [2, 0] sized [1, 8] : vector<4x8>  =>  shape_cast (extract x[2]) */
canonical('slice-of-whole-rows', ExtractStridedSlice, {
  match({ source, result, offsets }) {
    const sizes = result.type.fixedShape;
    if (!sizes) return 'the vector is scalable';
    let depth = sizes.findLastIndex((size, dim) => size !== source.type.dims[dim].min) + 1;
    if (depth === 0 || depth === sizes.length) return 'it takes everything, or a part of a row';
    if (sizes.slice(0, depth).some((size) => size !== 1)) return 'it spans several positions';
    while (depth < offsets.length - 1 && sizes[depth] === 1) depth++;
    return offsets.slice(0, depth);
  },
  rewrite: (position, rw, op) => shapeCast(rw, extract(rw, op.source, position), op.result.type),
});

InsertStridedSlice.extend({
  fold(op) {
    const { valueToStore, dest, offsets } = op;
    if (valueToStore.type === dest.type) return valueToStore;
    const slice = valueToStore.producer(ExtractStridedSlice);
    if (slice?.source === dest && offsets.every((offset, dim) => offset === (slice.offsets[dim] ?? 0))) return dest;
    return typeof commonSplat(valueToStore, dest) === 'string' ? undefined : dest;
  },
});

/** insert_strided_slice constant, constant  =>  constant */
canonical('insert-constant-slice', InsertStridedSlice, {
  match: (op) => (isCheapToCopy(op.dest) && foldConstants(op)) || 'its operands are not small constants',
  rewrite: (value, rw, op) => rw.constant(value, op.result.type),
});
