/** The ops that take a box out of a vector, or put one in. */
import {
  allIndices,
  CachedChecks,
  counted,
  Dim,
  defineOp,
  Grid,
  intProp,
  like,
  listProp,
  type OpOf,
  Pure,
  type VectorType,
  where,
} from '../../ir/index.ts';
import { checkElements, flatVector, runtimeShape, vectorWithDims } from './types.ts';

const numbers = listProp(intProp());
const strides = numbers.where('a list of ones', (items) => items.every((stride) => stride === 1));

function readBox(source: Grid, offsets: readonly number[], shape: readonly number[]): Grid {
  return Grid.generate(shape, (lane) => source.at(lane.map((at, dim) => at + (offsets[dim] ?? 0))));
}

/** `part` may lack leading dims. */
function writeBox(dest: Grid, offsets: readonly number[], part: Grid): Grid {
  const data = [...dest.data];
  const lead = dest.shape.length - part.shape.length;
  for (const lane of allIndices(part.shape)) {
    data[dest.positionOf(offsets.map((offset, dim) => offset + (lane[dim - lead] ?? 0)))] = part.at(lane);
  }
  return new Grid(dest.shape, data);
}

function checkBox(offsets: readonly number[], box: readonly Dim[], type: VectorType): string | undefined {
  for (const [i, offset] of offsets.entries()) {
    const [size, dim] = [box[i], type.dims[i]];
    if (offset < 0 || offset + size.min > dim.min)
      return `has a slice of ${size} at ${offset}, outside dim ${i} of ${type}`;
    if (size.scalable !== dim.scalable || (size.scalable && size !== dim)) {
      return `has a slice of ${size} in dim ${i} of ${type}, but a scalable dim can only be taken whole`;
    }
  }
  return undefined;
}

export const ExtractStridedSlice = defineOp('vector.extract_strided_slice', {
  summary: 'A box of a vector. Dimensions without an offset are taken whole.',
  operands: { source: vectorWithDims },
  results: { result: vectorWithDims },
  props: { offsets: numbers, sizes: numbers, strides },
  traits: Pure | CachedChecks,
  format: '$source attr-dict `:` type($source) `to` type($result)',
  infer({ source: { type }, offsets, sizes, strides }) {
    if (offsets.length !== sizes.length || offsets.length !== strides.length) {
      return `needs as many sizes and strides as offsets, not ${sizes.length} and ${strides.length} for ${offsets.length}`;
    }
    if (offsets.length > type.rank) return `has ${counted(offsets.length, 'offset')} for ${type}`;
    if (sizes.some((size) => size < 1)) return `needs positive sizes, not [${sizes.join(', ')}]`;
    const dims = type.dims.map((dim, i) => Dim.get(sizes[i] ?? dim.min, dim.scalable));
    return checkBox(offsets, dims, type) ?? [type.withDims(dims)];
  },
  evaluate: ({ source }, op, machine) => readBox(source, op.offsets, runtimeShape(op.result.type, machine)),
});
export type ExtractStridedSliceOp = OpOf<typeof ExtractStridedSlice>;

export const InsertStridedSlice = defineOp('vector.insert_strided_slice', {
  summary: 'A vector with a box of it replaced by a smaller vector.',
  operands: { valueToStore: vectorWithDims, dest: vectorWithDims },
  results: { result: like('dest') },
  props: { offsets: numbers, strides },
  traits: Pure,
  format: '$valueToStore `,` $dest attr-dict `:` type($valueToStore) `into` type($dest)',
  verify({ valueToStore, dest, offsets, strides }) {
    const [part, whole] = [valueToStore.type, dest.type];
    if (part.rank > whole.rank) return `cannot put ${part} into ${whole}, whose rank is lower`;
    if (offsets.length !== whole.rank) return `needs ${counted(whole.rank, 'offset')}, not ${offsets.length}`;
    if (strides.length !== part.rank) return `needs ${counted(part.rank, 'stride')}, not ${strides.length}`;
    const lead = whole.rank - part.rank;
    const outside = offsets.findIndex((offset, i) => offset < 0 || offset >= whole.dims[i].min);
    if (outside >= 0) return `has the offset ${offsets[outside]}, outside dim ${outside} of ${whole}`;
    return (
      checkElements(valueToStore, dest) ??
      checkBox(offsets.slice(lead), part.dims, whole.withDims(whole.dims.slice(lead)))
    );
  },
  evaluate: ({ valueToStore, dest }, op) => writeBox(dest, op.offsets, valueToStore),
});
export type InsertStridedSliceOp = OpOf<typeof InsertStridedSlice>;

const scalableRow = where(flatVector, 'a scalable vector of rank 1', (type) => type.isScalable);

function checkAligned(pos: number, { dims: [{ min }] }: VectorType): string | undefined {
  return pos % min === 0 ? undefined : `needs a position that is a multiple of ${min}, not ${pos}`;
}

/** The position of a scalable part counts in multiples of vscale. */
const startOfPart = (pos: number, part: VectorType, vscale: number): number => (part.isScalable ? pos * vscale : pos);

export const ScalableExtract = defineOp('vector.scalable.extract', {
  summary: 'A run of elements of a scalable vector.',
  operands: { source: scalableRow },
  results: { result: flatVector },
  props: { pos: intProp() },
  traits: Pure,
  format: '$source `[` $pos `]` attr-dict `:` type($result) `from` type($source)',
  verify: (op) => checkElements(op.source, op.result) ?? checkAligned(op.pos, op.result.type),
  evaluate: ({ source }, { pos, result: { type } }, { vscale }) =>
    readBox(source, [startOfPart(pos, type, vscale)], type.shapeAt(vscale)),
});
export type ScalableExtractOp = OpOf<typeof ScalableExtract>;

export const ScalableInsert = defineOp('vector.scalable.insert', {
  summary: 'A scalable vector with a run of its elements replaced.',
  operands: { valueToStore: flatVector, dest: scalableRow },
  results: { result: like('dest') },
  props: { pos: intProp() },
  traits: Pure,
  format: '$valueToStore `,` $dest `[` $pos `]` attr-dict `:` type($valueToStore) `into` type($dest)',
  verify: (op) => checkElements(op.valueToStore, op.dest) ?? checkAligned(op.pos, op.valueToStore.type),
  evaluate: ({ valueToStore, dest }, op, { vscale }) =>
    writeBox(dest, [startOfPart(op.pos, op.valueToStore.type, vscale)], valueToStore),
});
export type ScalableInsertOp = OpOf<typeof ScalableInsert>;
