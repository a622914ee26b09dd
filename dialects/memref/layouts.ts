/** Questions about memref types alone: contiguity, casts, and the types of views. */
import {
  type AnyMemRefType,
  addSizes,
  applyPermutation,
  DYNAMIC,
  isDynamic,
  MemRefType,
  mulSizes,
  rankedMemRef,
  type Strided,
  sameElements,
  shapesCompatible,
  sizesCompatible,
  staticPart,
  where,
} from '../../ir/index.ts';
import { collapsedShape, type Reassociation } from '../common/reassociation.ts';
import { droppedDims, type Slice, withoutDims } from '../common/slices.ts';

export const stridedMemRef = where(rankedMemRef, 'a memref with strides', (type) => type.strided !== undefined);

/** The offset and strides of a type that is known to have them. */
export function stridedOf(type: MemRefType): Strided {
  if (!type.strided) throw new Error(`${type} has no strides`);
  return type.strided;
}

/** The layout, as a map, is the identity. `strided<[1]>` is the one way to write that out. */
export function hasIdentityLayout({ layout, rank, strided }: MemRefType): boolean {
  return !layout || (rank === 1 && strided?.offset === 0 && strided.strides[0] === 1);
}

/** The two types give the same offset and strides, however their layouts are written. */
export function sameStrides({ strided: a }: MemRefType, { strided: b }: MemRefType): boolean {
  return a !== undefined && b !== undefined && a.offset === b.offset && sameElements(a.strides, b.strides);
}

/**
 * The elements along the dimensions from `start` up to `end` are known to lie in row-major order, `step` apart.
 * Without a step, any will do. The stride of a unit dimension means nothing, and the outermost size may be dynamic.
 */
function areEvenlySpaced(type: MemRefType, start: number, end: number, step?: number): boolean {
  let expected = step;
  for (let dim = end - 1; dim >= start; dim--) {
    if (type.shape[dim] === 1) continue;
    const stride = type.strided?.strides[dim] ?? DYNAMIC;
    if (expected !== undefined && (isDynamic(expected) || stride !== expected)) return false;
    expected = mulSizes(stride, type.shape[dim]);
  }
  return true;
}

/** The last `count` dimensions, by default all, are known to form one run of neighbouring elements in row-major order. */
export function areTrailingDimsContiguous(type: MemRefType, count = type.rank): boolean {
  return count <= type.rank && (!type.layout || areEvenlySpaced(type, type.rank - count, type.rank, 1));
}

/** Collapsing by these groups is right whatever the dynamic sizes and strides turn out to be. */
export function isCollapsible(type: MemRefType, groups: Reassociation): boolean {
  if (!type.layout) return true;
  return (
    type.strided !== undefined && groups.every((group) => areEvenlySpaced(type, group[0], group[0] + group.length))
  );
}

/** The two may describe one buffer: why not, otherwise. */
export function checkCast(from: AnyMemRefType, to: AnyMemRefType): string | undefined {
  if (from.element !== to.element) return 'the element types differ';
  if (from.space !== to.space) return 'the memory spaces differ';
  if (!(from instanceof MemRefType)) return to instanceof MemRefType ? undefined : 'neither has a rank';
  if (!(to instanceof MemRefType)) return undefined;
  if (!shapesCompatible(from.shape, to.shape)) return 'the shapes differ';
  if (from.layout === to.layout) return undefined;
  const [a, b] = [from.strided, to.strided];
  if (!a || !b) return 'the layouts differ';
  if (!sizesCompatible(a.offset, b.offset)) return 'the offsets differ';
  const agrees = (stride: number, dim: number): boolean =>
    from.shape[dim] === 1 || to.shape[dim] === 1 || sizesCompatible(stride, b.strides[dim]);
  return a.strides.every(agrees) ? undefined : 'the strides differ';
}

/** Every size, stride and offset that `general` states, `specific` states too. */
export function isAtLeastAsStatic(specific: MemRefType, general: MemRefType): boolean {
  if (!specific.strided || !general.strided || specific.rank !== general.rank) return false;
  const numbersOf = (type: MemRefType): number[] => [...type.shape, stridedOf(type).offset, ...stridedOf(type).strides];
  const known = numbersOf(specific);
  return numbersOf(general).every((number, i) => isDynamic(number) || !isDynamic(known[i]));
}

/** The type of a subview of a strided source, without the `dropped` unit dimensions. */
export function subViewType(source: MemRefType, slice: Slice, dropped: readonly number[] = []): MemRefType {
  const { offset, strides } = stridedOf(source);
  const shifts = staticPart(slice.offsets).map((start, dim) => mulSizes(start, strides[dim]));
  const steps = staticPart(slice.strides).map((step, dim) => mulSizes(step, strides[dim]));
  return source.withShape(withoutDims(staticPart(slice.sizes), dropped), {
    offset: shifts.reduce(addSizes, offset),
    strides: withoutDims(steps, dropped),
  });
}

/** The type of a subview that leaves out unit dimensions to have this shape. */
export function rankReducedSubViewType(source: MemRefType, slice: Slice, shape: readonly number[]): MemRefType {
  const dropped = droppedDims(staticPart(slice.sizes), shape);
  if (!dropped) throw new Error(`a subview of ${source} cannot have the shape [${shape.join(', ')}]`);
  return subViewType(source, slice, dropped);
}

/** The dimension whose stride a collapsed group takes: its innermost that is not a unit one. */
export function innermostOfGroup(shape: readonly number[], group: readonly number[]): number {
  return group.findLast((dim) => shape[dim] !== 1) ?? group[0];
}

/** The type of a collapse of a strided source; undefined if its strides show that a group is not contiguous. */
export function collapsedType(source: MemRefType, groups: Reassociation): MemRefType | undefined {
  const shape = collapsedShape(source.shape, groups);
  if (hasIdentityLayout(source)) return source.withShape(shape);
  const { offset, strides } = stridedOf(source);
  const collapsed: number[] = [];
  for (const group of groups) {
    const inner = innermostOfGroup(source.shape, group);
    // A dynamic size may turn out to be 1, and then a dimension further out gives the stride.
    let expected = isDynamic(source.shape[inner]) && inner !== group[0] ? DYNAMIC : strides[inner];
    collapsed.push(expected);
    for (const dim of group.toReversed()) {
      if (source.shape[dim] !== 1 && !sizesCompatible(expected, strides[dim])) return undefined;
      expected = mulSizes(expected, source.shape[dim]);
    }
  }
  return source.withShape(shape, { offset, strides: collapsed });
}

/** The strides after splitting each dimension by its group. `times` multiplies a stride by the size of a new dimension. */
export function expandedStrides<Stride>(
  strides: readonly Stride[],
  groups: Reassociation,
  times: (stride: Stride, dim: number) => Stride,
): Stride[] {
  return groups.flatMap((group, i) => {
    const expanded = [strides[i]];
    for (const dim of group.slice(1).reverse()) expanded.unshift(times(expanded[0], dim));
    return expanded;
  });
}

/** The type of an expansion of a strided source to this shape. */
export function expandedType(source: MemRefType, shape: readonly number[], groups: Reassociation): MemRefType {
  if (hasIdentityLayout(source)) return source.withShape(shape);
  const { offset, strides } = stridedOf(source);
  const expanded = expandedStrides(strides, groups, (stride, dim) => mulSizes(stride, shape[dim]));
  return source.withShape(shape, { offset, strides: shape.map((_, dim) => expanded[dim] ?? 1) });
}

export function transposedType(source: MemRefType, permutation: readonly number[]): MemRefType {
  const { offset, strides } = stridedOf(source);
  const shape = applyPermutation(source.shape, permutation);
  return source.withShape(shape, { offset, strides: applyPermutation(strides, permutation) });
}
