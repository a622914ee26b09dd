/** Reading and writing many slices at coordinates that a tensor holds. */
import {
  allIndices,
  asInt,
  defineOp,
  fault,
  flagProp,
  Grid,
  intArrayProp,
  type OpOf,
  of,
  Pure,
  product,
  range,
  rankedTensor,
  sameElements,
  signlessIntegerOrIndex,
  type TensorType,
} from '../../ir/index.ts';
import { resizedSplat } from './shapes.ts';

const coordinates = of(rankedTensor, signlessIntegerOrIndex);

/** `whole` is indexed along `dims`, and `slices` holds one slice for each coordinate. */
function checkSlices(
  whole: TensorType,
  indices: TensorType,
  dims: readonly number[],
  slices: TensorType,
): string | undefined {
  if (dims.length === 0) return 'needs at least one dimension to index';
  if (dims.some((dim, i) => dim <= (dims[i - 1] ?? -1) || dim >= whole.rank)) {
    return `needs dimensions of ${whole} in rising order, not [${dims.join(', ')}]`;
  }
  if (indices.shape.at(-1) !== dims.length) return `needs indices whose last size is ${dims.length}, not ${indices}`;
  const batch = indices.shape.slice(0, -1);
  const full = whole.withShape([...batch, ...whole.shape.map((size, dim) => (dims.includes(dim) ? 1 : size))]);
  const reduced = whole.withShape([...batch, ...whole.shape.filter((_, dim) => !dims.includes(dim))]);
  return slices === full || slices === reduced
    ? undefined
    : `needs the slices to be ${full} or ${reduced}, not ${slices}`;
}

/** The position in `whole` of each element of the slices, and the shape of the slices at `rank`. */
function locateSlices(
  whole: Grid,
  indices: Grid,
  dims: readonly number[],
  rank: number,
): { positions: number[]; shape: number[] } {
  const batch = indices.shape.slice(0, -1);
  const slice = whole.shape.map((size, dim) => (dims.includes(dim) ? 1 : size));
  const positions = range(product(batch)).flatMap((item) =>
    Array.from(allIndices(slice), (at) => {
      for (const [i, dim] of dims.entries()) at[dim] = Number(asInt(indices.data[item * dims.length + i]));
      return whole.positionOf(at);
    }),
  );
  const isReduced = rank < batch.length + slice.length;
  return { positions, shape: [...batch, ...slice.filter((_, dim) => !isReduced || !dims.includes(dim))] };
}

export const Gather = defineOp('tensor.gather', {
  summary: 'The slices of a tensor at a list of coordinates.',
  operands: { source: rankedTensor, indices: coordinates },
  results: { result: rankedTensor },
  props: { gather_dims: intArrayProp(), unique: flagProp },
  traits: Pure,
  speculatable: () => false,
  format:
    '$source `[` $indices `]` `gather_dims` `(` $gather_dims `)` (`unique` $unique^)? attr-dict `:` functional-type(operands, results)',
  resultNames: () => 'gather',
  verify: (op) => checkSlices(op.source.type, op.indices.type, op.gatherDims, op.result.type),
  fold: (op) => resizedSplat(op.source, op.result.type),
  evaluate({ source, indices }, op) {
    const { positions, shape } = locateSlices(source, indices, op.gatherDims, op.result.type.rank);
    return new Grid(
      shape,
      positions.map((position) => source.data[position]),
    );
  },
});
export type GatherOp = OpOf<typeof Gather>;

export const Scatter = defineOp('tensor.scatter', {
  summary: 'A tensor with its slices at a list of coordinates replaced.',
  operands: { source: rankedTensor, dest: rankedTensor, indices: coordinates },
  results: { result: rankedTensor },
  props: { scatter_dims: intArrayProp(), unique: flagProp },
  traits: Pure,
  speculatable: () => false,
  format:
    '$source `into` $dest `[` $indices `]` `scatter_dims` `(` $scatter_dims `)` (`unique` $unique^)? attr-dict `:` functional-type(operands, results)',
  resultNames: () => 'scatter',
  verify: (op) =>
    checkSlices(op.dest.type, op.indices.type, op.scatterDims, op.source.type) ??
    (op.unique ? undefined : `needs 'unique', the promise that no coordinate comes twice`),
  evaluate({ source, dest, indices }, op) {
    const { positions, shape } = locateSlices(dest, indices, op.scatterDims, source.shape.length);
    if (!sameElements(shape, source.shape))
      fault(`the source has the shape [${source.shape.join(', ')}], not [${shape.join(', ')}]`);
    if (new Set(positions).size < positions.length) fault('a coordinate comes twice');
    return dest.updated(positions, source.data);
  },
});
export type ScatterOp = OpOf<typeof Scatter>;
