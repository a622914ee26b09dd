/** Groups of neighbouring dimensions, as `collapse_shape` and `expand_shape` of tensors and memrefs have them. */
import {
  type Builder,
  constantIndex,
  counted,
  DYNAMIC,
  intProp,
  isDynamic,
  listProp,
  type Mixed,
  mulSizes,
  product,
  range,
  sameElements,
  spellSize,
  staticPart,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';

/** For each dimension of the collapsed shape, the dimensions of the expanded shape that it is made of. */
export type Reassociation = readonly (readonly number[])[];
type Shape = readonly number[];

/** `[[0, 1], [2]]` */
export const reassociationProp = listProp(listProp(intProp()));

const spellGroups = (groups: Reassociation): string => `[${groups.map((group) => `[${group.join(', ')}]`).join(', ')}]`;
const dynamicCount = (shape: Shape): number => shape.filter(isDynamic).length;

/** The items of `expanded` that belong to each group. */
export function groupItems<Item>(groups: Reassociation, expanded: readonly Item[]): Item[][] {
  return groups.map((group) => group.map((dim) => expanded[dim]));
}

/** Consecutive groups with these numbers of dimensions. */
export function groupsOfLengths(lengths: readonly number[]): number[][] {
  let end = 0;
  return lengths.map((length) => {
    end += length;
    return range(end - length, end);
  });
}

function sameGroups(a: Reassociation, b: Reassociation): boolean {
  return a.length === b.length && a.every((group, i) => sameElements(group, b[i]));
}

export function collapsedShape(expanded: Shape, groups: Reassociation): number[] {
  return groupItems(groups, expanded).map((sizes) => (sizes.some(isDynamic) ? DYNAMIC : sizes.reduce(mulSizes, 1)));
}

/** What is wrong with collapsing one shape into the other by these groups. The message follows an op's name. */
export function checkReassociation(expanded: Shape, collapsed: Shape, groups: Reassociation): string | undefined {
  if (expanded.length < collapsed.length) {
    return `has an expanded rank of ${expanded.length}, which is less than the collapsed rank of ${collapsed.length}`;
  }
  if (groups.length !== collapsed.length) {
    return `needs ${counted(collapsed.length, 'group')}, one for each collapsed dimension, but has ${groups.length}`;
  }
  if (groups.length === 0) {
    const isSingle = expanded.every((size) => size === 1 || isDynamic(size));
    return isSingle
      ? undefined
      : `can match only dimensions of size 1 with rank 0, not ${expanded.map(spellSize).join('x')}`;
  }
  if (groups.some((group) => group.length === 0) || !sameElements(groups.flat(), range(expanded.length))) {
    return `needs groups that list the dimensions 0 to ${expanded.length - 1} in order, not ${spellGroups(groups)}`;
  }
  const wanted = collapsedShape(expanded, groups);
  const dim = wanted.findIndex((size, i) => size !== collapsed[i]);
  if (dim < 0) return undefined;
  return `needs the size ${spellSize(wanted[dim])} in collapsed dimension ${dim}, the product of its group, not ${spellSize(collapsed[dim])}`;
}

/** What is wrong with the `output_shape` of an expansion. */
export function checkOutputShape(shape: Shape, outputShape: readonly Mixed[]): string | undefined {
  if (outputShape.length !== shape.length) {
    return `needs ${counted(shape.length, 'size')} in 'output_shape', but has ${outputShape.length}`;
  }
  const given = staticPart(outputShape);
  const dim = shape.findIndex((size, i) => !isDynamic(size) && size !== given[i]);
  if (dim < 0) return undefined;
  return `has the size ${shape[dim]} in dimension ${dim} of its result, but ${spellSize(given[dim])} in 'output_shape'`;
}

/** The groups of two collapses, or of two expansions, as one. `fine` is those of the op with the highest rank. */
export function composeGroups(fine: Reassociation, coarse: Reassociation): number[][] {
  return coarse.map((group) => group.flatMap((dim) => fine[dim]));
}

/**
 * Two groupings of one shape: the groups that turn the result of `fine` into that of `coarse`.
 * Undefined if a group of `fine` straddles two of `coarse`.
 */
export function groupsOfGroups(fine: Reassociation, coarse: Reassociation): number[][] | undefined {
  const groups = coarse.map((outer) => range(fine.length).filter((i) => fine[i].every((dim) => outer.includes(dim))));
  return coarse.length === 0 || groups.flat().length === fine.length ? groups : undefined;
}

/** The groups that collapse one shape into another of lower rank. Undefined if there are none, or the shapes leave a choice. */
export function inferGroups(expanded: Shape, collapsed: Shape): number[][] | undefined {
  if (expanded.length <= collapsed.length) return undefined;
  if (collapsed.length === 0) return expanded.every((size) => size === 1 || isDynamic(size)) ? [] : undefined;
  const earliest = searchGroups(expanded, collapsed, false);
  const latest = searchGroups(expanded, collapsed, true);
  if (!earliest || !latest) return undefined;
  const withoutUnits = (groups: Reassociation): Reassociation =>
    groups.map((group) => group.filter((dim) => expanded[dim] !== 1));
  return sameGroups(withoutUnits(earliest), withoutUnits(latest)) ? earliest : undefined;
}

function searchGroups(expanded: Shape, collapsed: Shape, longestFirst: boolean): number[][] | undefined {
  const deadEnds = new Set<number>();
  function search(start: number, target: number): number[][] | undefined {
    if (target === collapsed.length) return start === expanded.length ? [] : undefined;
    const state = start * collapsed.length + target;
    if (deadEnds.has(state)) return undefined;
    const ends = range(start + 1, expanded.length + 1);
    for (const end of longestFirst ? ends.reverse() : ends) {
      const group = range(start, end);
      const rest = collapsedShape(expanded, [group])[0] === collapsed[target] && search(end, target + 1);
      if (rest) return [group, ...rest];
    }
    deadEnds.add(state);
    return undefined;
  }
  return search(0, 0);
}

/** One side of a reshape: the expanded shape with its groups. */
export interface Grouped {
  readonly shape: Shape;
  readonly groups: Reassociation;
}

/** Two shapes that collapse into the same one: the groups that collapse `higher` straight into `lower`. */
export function groupsBetween(higher: Grouped, lower: Grouped): number[][] | undefined {
  if (higher.groups.length === 0) return inferGroups(higher.shape, lower.shape);
  const lowerSizes = groupItems(lower.groups, lower.shape);
  const lengths: number[] = [];
  for (const [i, from] of groupItems(higher.groups, higher.shape).entries()) {
    const to = lowerSizes[i];
    // Two dynamic sizes may share out their product in another way.
    if (dynamicCount(to) > 1) return undefined;
    const groups = sameElements(from, to) ? from.map((_, dim) => [dim]) : inferGroups(from, to);
    if (!groups) return undefined;
    lengths.push(...groups.map((group) => group.length));
  }
  return groupsOfLengths(lengths);
}

/** Two reshapes in opposite directions lead from `shape` through `middleRank` back to `shape`: the sizes are the same too. */
export function isRoundTrip(shape: Shape, middleRank: number, first: Reassociation, second: Reassociation): boolean {
  if (dynamicCount(shape) < 2) return true;
  if (!sameGroups(first, second)) return false;
  return shape.length < middleRank || groupItems(first, shape).every((sizes) => dynamicCount(sizes) < 2);
}

/** The sizes of an expansion follow from those of its source: no group has two dynamic ones. */
export function canInferExpandedSizes(expanded: Shape, groups: Reassociation): boolean {
  return groupItems(groups, expanded).every((sizes) => dynamicCount(sizes) < 2);
}

/** The `output_shape` of an expansion for which `canInferExpandedSizes`. `sourceSize` is asked only for dynamic sizes. */
export function expandedSizes(
  builder: Builder,
  expanded: Shape,
  groups: Reassociation,
  sourceSize: (dim: number) => Mixed,
): Mixed[] {
  if (groups.length === 0) return expanded.map((size) => (isDynamic(size) ? builder.index(1) : size));
  return groupItems(groups, expanded).flatMap((sizes, dim) =>
    sizes.map((size) => {
      if (!isDynamic(size)) return size;
      const lhs = builder.index(sourceSize(dim));
      const rhs = builder.index(product(sizes.filter((other) => !isDynamic(other))));
      return builder.fold(arith.DivSI, { lhs, rhs });
    }),
  );
}

/** The product of the sizes in each group. */
export function collapsedSizes(builder: Builder, expanded: readonly Mixed[], groups: Reassociation): Mixed[] {
  return groupItems(groups, expanded).map((sizes) => {
    const known = product(sizes.flatMap((size) => constantIndex(size) ?? []));
    const unknown = sizes.filter((size) => constantIndex(size) === undefined);
    if (unknown.length === 0) return known;
    return [...unknown, ...(known === 1 ? [] : [known])].reduce((lhs, rhs) =>
      builder.emit(arith.MulI, { lhs: builder.index(lhs), rhs: builder.index(rhs) }),
    );
  });
}
