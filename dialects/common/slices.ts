/** Offsets, sizes and strides: what `memref.subview` and the slices of tensors share. */
import {
  type AffineExpr,
  constantIndex,
  counted,
  fault,
  isDynamic,
  type Mixed,
  mixed,
  range,
  sameIndex,
  sameIndices,
  staticPart,
  symbolExpr,
} from '../../ir/index.ts';

/** Along each dimension, element `i` of the slice is element `offset + i * stride` of the whole. Slicing ops are slices. */
export interface Slice<Item = Mixed> {
  readonly offsets: readonly Item[];
  readonly sizes: readonly Item[];
  readonly strides: readonly Item[];
}

/** Builds the value of an expression whose symbols are `inputs`, such as a folded `affine.apply`. */
export type IndexMaths = (expr: AffineExpr, inputs: readonly Mixed[]) => Mixed;

/** To spread into an op's operands. The format is `$offsets $sizes $strides`. */
export const sliceOperands = {
  offsets: mixed('static_offsets'),
  sizes: mixed('static_sizes'),
  strides: mixed('static_strides'),
};

/** The three lists alone, to spread into a builder's arguments. */
export function sliceOf({ offsets, sizes, strides }: Slice): Slice {
  return { offsets, sizes, strides };
}

/** The slice from the origin with unit strides. */
export function leadingSlice(sizes: readonly Mixed[]): Slice {
  return { offsets: sizes.map(() => 0), sizes, strides: sizes.map(() => 1) };
}

export const hasZeroOffsets = ({ offsets }: Slice): boolean => offsets.every((offset) => sameIndex(offset, 0));
export const hasUnitStrides = ({ strides }: Slice): boolean => strides.every((stride) => sameIndex(stride, 1));

export function sameSlice(a: Slice, b: Slice): boolean {
  return sameIndices(a.offsets, b.offsets) && sameIndices(a.sizes, b.sizes) && sameIndices(a.strides, b.strides);
}

/** The slice is known to be all of an array of this shape, which must be static for that. */
export function coversShape(slice: Slice, shape: readonly number[]): boolean {
  return !shape.some(isDynamic) && sameSlice(slice, leadingSlice(shape));
}

const isNegative = (size: number): boolean => size < 0 && !isDynamic(size);

/** Checks the lengths of the lists, and that no offset or size is negative. */
export function checkSliceLists(slice: Slice, rank: number, offsetCount = rank): string | undefined {
  for (const [noun, items, count] of [
    ['offset', slice.offsets, offsetCount],
    ['size', slice.sizes, rank],
    ['stride', slice.strides, rank],
  ] as const) {
    if (items.length !== count) return `needs ${counted(count, noun)}, but has ${items.length}`;
    const negative = noun === 'stride' ? undefined : staticPart(items).find(isNegative);
    if (negative !== undefined) return `cannot take the negative ${noun} ${negative}`;
  }
  return undefined;
}

/** Why the numbers in a slice put it outside `shape`, if they do. */
export function checkSliceInBounds(slice: Slice, shape: readonly number[]): string | undefined {
  const [offsets, sizes, strides] = [slice.offsets, slice.sizes, slice.strides].map(staticPart);
  for (const [dim, extent] of shape.entries()) {
    if (isDynamic(extent) || isDynamic(offsets[dim])) continue;
    if (offsets[dim] >= extent) return `starts at ${offsets[dim]} in dimension ${dim}, whose size is ${extent}`;
    if (isDynamic(sizes[dim]) || isDynamic(strides[dim])) continue;
    const last = offsets[dim] + (sizes[dim] - 1) * strides[dim];
    if (last >= extent) return `reaches index ${last} in dimension ${dim}, whose size is ${extent}`;
  }
  return undefined;
}

/** Constants show that the slice lies within `shape`. */
export function staysInBounds({ offsets, sizes, strides }: Slice, shape: readonly number[]): boolean {
  return shape.every((extent, dim) => {
    const [offset, size, stride] = [offsets, sizes, strides].map((list) => constantIndex(list[dim]) ?? Number.NaN);
    return size > 0 && [offset, offset + (size - 1) * stride].every((end) => end >= 0 && end < extent);
  });
}

/** Stops the program if the slice leaves `shape`. Along a dimension where it is empty, it may start anywhere. */
export function faultUnlessInBounds({ offsets, sizes, strides }: Slice<number>, shape: readonly number[]): void {
  for (const [dim, extent] of shape.entries()) {
    if (sizes[dim] < 0) fault(`a slice has the negative size ${sizes[dim]} in dimension ${dim}`);
    const ends = sizes[dim] === 0 ? [] : [offsets[dim], offsets[dim] + (sizes[dim] - 1) * strides[dim]];
    const outside = ends.find((end) => end < 0 || end >= extent);
    if (outside !== undefined)
      fault(`a slice is out of bounds: index ${outside} in dimension ${dim} of size ${extent}`);
  }
}

/**
 * The unit dimensions of `full` to leave out to get `reduced`; undefined if there is no way. Where there is a choice,
 * those on the `keep` side stay. `matches` says whether a dimension of `full` can be one of `reduced`.
 */
export function droppedDims(
  full: readonly number[],
  reduced: readonly number[],
  keep: 'first' | 'last' = 'first',
  matches = (dim: number, reducedDim: number): boolean => full[dim] === reduced[reducedDim],
): number[] | undefined {
  const [dims, wanted] = [full, reduced].map(({ length }) =>
    keep === 'first' ? range(length) : range(length).reverse(),
  );
  const dropped: number[] = [];
  let found = 0;
  for (const dim of dims) {
    if (found < wanted.length && matches(dim, wanted[found])) found++;
    else if (full[dim] === 1) dropped.push(dim);
    else return undefined;
  }
  return found === wanted.length ? dropped.sort((a, b) => a - b) : undefined;
}

export function withoutDims<Item>(items: readonly Item[], dropped: readonly number[]): Item[] {
  return items.filter((_, dim) => !dropped.includes(dim));
}

/** The reverse of `withoutDims`, with `filler` in each dropped place. */
export function withDims<Item>(items: readonly Item[], dropped: readonly number[], filler: Item): Item[] {
  let next = 0;
  return range(items.length + dropped.length).map((dim) => (dropped.includes(dim) ? filler : items[next++]));
}

/** Turns the constant values in a list into numbers, unless they are below `least`. */
export function foldIndexList(items: readonly Mixed[], least = Number.NEGATIVE_INFINITY): Mixed[] {
  return items.map((item) => {
    const known = constantIndex(item);
    return known !== undefined && known >= least ? known : item;
  });
}

/** The slice with numbers for its constant values, or why not: there are none, or the result would not verify. */
export function foldSliceConstants(slice: Slice, shape: readonly number[]): Slice | string {
  const folded = {
    offsets: foldIndexList(slice.offsets, 0),
    sizes: foldIndexList(slice.sizes, 0),
    strides: foldIndexList(slice.strides),
  };
  const lists = ['offsets', 'sizes', 'strides'] as const;
  if (lists.every((list) => folded[list].every((item, i) => item === slice[list][i])))
    return 'no offset, size or stride is a usable constant';
  return checkSliceInBounds(folded, shape) ? 'the slice is out of bounds' : folded;
}

/** Where the element at `indices` of a slice, which lacks the `dropped` dimensions, lies in the whole. */
export function indicesInSource(
  maths: IndexMaths,
  { offsets, strides }: Slice,
  dropped: readonly number[],
  indices: readonly Mixed[],
): Mixed[] {
  const position = symbolExpr(0).add(symbolExpr(1).mul(symbolExpr(2)));
  return withDims(indices, dropped, 0).map((index, dim) => maths(position, [offsets[dim], index, strides[dim]]));
}

/** `inner` is a slice of `outer` without its `dropped` dimensions. Gives the same elements as a slice of the whole. */
export function composeSlices(maths: IndexMaths, outer: Slice, dropped: readonly number[], inner: Slice): Slice {
  const scaled = symbolExpr(0).mul(symbolExpr(1));
  return {
    offsets: indicesInSource(maths, outer, dropped, inner.offsets),
    sizes: withDims(inner.sizes, dropped, 1),
    strides: withDims(inner.strides, dropped, 1).map((stride, dim) => maths(scaled, [stride, outer.strides[dim]])),
  };
}

/** The dimensions of size 1. */
export function unitDimsOf(shape: readonly number[]): number[] {
  return range(shape.length).filter((dim) => shape[dim] === 1);
}
