/** Strided slices as moves of rows, and on one dim as shuffles. */
import * as vector from '../../../dialects/vector/index.ts';
import { type Pattern, pattern, range } from '../../../ir/index.ts';
import { assemble, poisonOf, withPiece, zerosOf } from './pieces.ts';

/** extract_strided_slice(v)  =>  a slice of each row; on one dim, a shuffle */
const extractSliceToRows = pattern('extract-slice-to-rows', vector.ExtractStridedSlice, {
  match: ({ source, result }) =>
    source.type === result.type || !source.type.dims[0].scalable || 'its rows cannot be counted',
  rewrite(_, rw, { source, offsets, sizes, result: { type } }) {
    if (source.type === type) return source;
    const [first] = offsets;
    if (offsets.length === 1 && !type.isScalable) {
      return rw.emit(vector.Shuffle, { v1: source, v2: source, mask: range(first, first + sizes[0]) });
    }
    return assemble(rw, poisonOf(rw, type), 1, ([at]) => {
      const row = vector.extract(rw, source, [first + at]);
      return offsets.length > 1 ? vector.extractSlice(rw, row, offsets.slice(1), sizes.slice(1)) : row;
    });
  },
});

/** insert_strided_slice(part, v)  =>  an insertion into each row; on one dim, two shuffles */
const insertSliceToRows = pattern('insert-slice-to-rows', vector.InsertStridedSlice, {
  match: ({ valueToStore, dest }) =>
    valueToStore.type === dest.type || !dest.type.dims[0].scalable || 'its rows cannot be counted',
  rewrite(_, rw, { valueToStore: part, dest, offsets }) {
    if (part.type === dest.type) return part;
    const [first, ...rest] = offsets;
    const count = part.type.dims[0].min;
    if (part.type.rank < dest.type.rank) {
      return withPiece(rw, dest, [first], vector.insertSlice(rw, part, vector.extract(rw, dest, [first]), rest));
    }
    if (dest.type.rank === 1) {
      const lanes = range(dest.type.dims[0].min);
      const padded = rw.emit(vector.Shuffle, { v1: part, v2: part, mask: lanes.map((i) => (i < count ? i : 0)) });
      const mask = lanes.map((i) => (i >= first && i < first + count ? i - first : lanes.length + i));
      return rw.emit(vector.Shuffle, { v1: padded, v2: dest, mask });
    }
    return range(count).reduce((whole, at) => {
      const row = vector.insertSlice(rw, vector.extract(rw, part, [at]), vector.extract(rw, dest, [first + at]), rest);
      return vector.insert(rw, row, whole, [first + at]);
    }, dest);
  },
});

export const slicePatterns: readonly Pattern[] = [extractSliceToRows, insertSliceToRows];

/** extract_strided_slice(v) on one dim  =>  an extract and an insert for each element */
export const extractSliceToElements = pattern('extract-slice-to-elements', vector.ExtractStridedSlice, {
  match: ({ result: { type } }) => (type.rank === 1 && !type.isScalable) || 'it is not a fixed row',
  rewrite(_, rw, { source, offsets: [first = 0], result: { type } }) {
    const elements = range(type.dims[0].min).map((i) => vector.extract(rw, source, [first + i]));
    return assemble(rw, zerosOf(rw, type), 1, ([i]) => elements[i]);
  },
});
