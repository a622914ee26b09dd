/** Moves bit casts past extracts and inserts, so that those work on the wider elements, and cuts long casts short. */
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  Dim,
  type Pattern,
  pattern,
  range,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { zerosOf } from '../lowering/pieces.ts';

/** The same bits in elements of another type. */
export function castBits(b: Builder, source: Value, element: Type): vector.VectorValue {
  const { type } = source.as(VectorType);
  const last = Dim.get(vector.rowBits(type) / vector.elementBits(element), type.dims.at(-1)?.scalable);
  return b.emit(vector.BitCast, { source, result: VectorType.get([...type.dims.slice(0, -1), last], element) });
}

/** How many elements of `narrow` make one of `wide`, if that is a whole number and both are fixed rows. */
function ratioOf(wide: VectorType, narrow: VectorType): number | undefined {
  const ratio = vector.elementBits(wide) / vector.elementBits(narrow);
  return Number.isInteger(ratio) && wide.rank > 0 && !wide.isScalable && !narrow.isScalable ? ratio : undefined;
}

/** extract(bitcast(v), i)  =>  extract(bitcast([v[i / n]]), i % n) */
const extractBeforeCast = pattern('extract-before-cast', vector.Extract, {
  match({ source, position: [lane], result }) {
    const cast = source.producer(vector.BitCast);
    const ratio = cast && ratioOf(cast.source.type, source.type);
    if (!ratio || source.type.rank !== 1 || cast.source.type.fixedCount === 1)
      return 'its source is no row of split elements';
    return typeof lane === 'number' && lane >= 0 && !result.is(VectorType)
      ? { wide: cast.source, ratio, lane }
      : 'its lane is not known';
  },
  rewrite({ wide, ratio, lane }, rw, { result }) {
    const element = vector.extract(rw, wide, [Math.floor(lane / ratio)]);
    const single = vector.insert(rw, element, zerosOf(rw, wide.type.withDims([1])), [0]);
    return vector.extract(rw, castBits(rw, single, result.type), [lane % ratio]);
  },
});

/** The numbers of a slice in wider elements, unless it cuts one of those. `last` is where the last dim is among them. */
function scaled(items: readonly number[], last: number, ratio: number): number[] | undefined {
  return (items[last] ?? 0) % ratio === 0 ? items.map((item, dim) => (dim === last ? item / ratio : item)) : undefined;
}

/** extract_strided_slice(bitcast(v))  =>  bitcast(extract_strided_slice(v)) */
const sliceBeforeCast = pattern('slice-before-cast', vector.ExtractStridedSlice, {
  match(op) {
    const cast = op.source.producer(vector.BitCast);
    const ratio = cast && ratioOf(cast.source.type, op.source.type);
    if (!ratio) return 'its source is no vector of split elements';
    const [offsets, sizes] = [op.offsets, op.sizes].map((items) => scaled(items, op.source.type.rank - 1, ratio));
    return offsets && sizes ? { wide: cast.source, offsets, sizes } : 'it cuts through an element';
  },
  rewrite: ({ wide, offsets, sizes }, rw, { result }) =>
    castBits(rw, vector.extractSlice(rw, wide, offsets, sizes), result.type.element),
});

/** bitcast(insert(row, v))  =>  insert(bitcast(row), bitcast(v)) */
const castBeforeInsert = pattern('cast-before-insert', vector.BitCast, {
  match({ source, result }) {
    const insert = source.producer(vector.Insert);
    if (!insert || vector.dimsOf(insert.valueToStore.type).length === 0) return 'its source is no insert of rows';
    return source.type.isScalable || result.type.isScalable ? 'it is scalable' : insert;
  },
  rewrite({ valueToStore, dest, position }, rw, { result: { type } }) {
    const part = castBits(rw, valueToStore, type.element);
    return vector.insert(rw, part, castBits(rw, dest, type.element), position);
  },
});

/** bitcast(insert_strided_slice(part, v))  =>  insert_strided_slice(bitcast(part), bitcast(v)) */
const castBeforeInsertSlice = pattern('cast-before-insert-slice', vector.BitCast, {
  match({ source, result }) {
    const [insert, ratio] = [source.producer(vector.InsertStridedSlice), ratioOf(result.type, source.type)];
    if (!insert || !ratio) return 'it does not join the elements of an inserted slice';
    const { dims, rank } = insert.valueToStore.type;
    if (rank !== source.type.rank) return 'the slice has a lower rank';
    const offsets = scaled(insert.offsets, rank - 1, ratio);
    return offsets && dims[rank - 1].min % ratio === 0 ? { insert, offsets } : 'the slice cuts through an element';
  },
  rewrite({ insert, offsets }, rw, { result: { type } }) {
    const part = castBits(rw, insert.valueToStore, type.element);
    return vector.insertSlice(rw, part, castBits(rw, insert.dest, type.element), offsets);
  },
});

export const bitCastBubblingPatterns: readonly Pattern[] = [
  extractBeforeCast,
  sliceBeforeCast,
  castBeforeInsert,
  castBeforeInsertSlice,
];

/** bitcast(row)  =>  a bitcast of each of n slices, where n narrow elements make a wide one and there are more than `limit` */
export function bitCastToSlices(limit: number): Pattern {
  return pattern('bitcast-to-slices', vector.BitCast, {
    match({ source: { type: from }, result: { type: to } }) {
      const [ratio, count] = [ratioOf(to, from), vector.rowCount(to)];
      if (!ratio || ratio === 1 || from.rank !== 1) return 'it does not join the elements of a fixed row';
      if (vector.rowCount(from) <= limit) return `it has at most ${limit} elements`;
      return count % ratio === 0 ? { ratio, count } : 'a slice would cut through an element';
    },
    rewrite: ({ ratio, count }, rw, { source, result: { type } }) =>
      range(ratio).reduce(
        (whole, i) => {
          const part = castBits(rw, vector.extractSlice(rw, source, [i * count], [count]), type.element);
          return vector.insertSlice(rw, part, whole, [(i * count) / ratio]);
        },
        zerosOf(rw, type),
      ),
  });
}
