/** Builds any change of shape from collapses and expansions, which passes see through, unlike `tensor.reshape`. */
import {
  type Builder,
  DYNAMIC,
  isDynamic,
  type Mixed,
  product,
  range,
  sameElements,
  staticPart,
  TensorType,
  type Value,
} from '../../ir/index.ts';
import { collapsedShape, groupsOfLengths, type Reassociation } from '../common/reassociation.ts';
import { castTo } from './casts.ts';
import { CollapseShape, ExpandShape } from './reshapes.ts';

type Shape = readonly number[];

/** The groups that take both shapes to the longest shape that they can share: 2x3x8 and 6x4x2 meet in 6x8. */
function meetingGroups(from: Shape, to: Shape): [Reassociation, Reassociation] {
  if (from.length === 0 || to.length === 0) return [[], []];
  const isOpaque = [...from, ...to].some((size) => isDynamic(size) || size === 0);
  if (isOpaque) return [[range(from.length)], [range(to.length)]];
  const spans = (shape: Shape): number[] => range(1, shape.length).map((end) => product(shape.slice(0, end)));
  const [ours, theirs] = [spans(from), spans(to)];
  const cuts: number[][] = [[0, 0]];
  for (const [i, span] of ours.entries()) {
    const j = theirs.indexOf(span, cuts[cuts.length - 1][1]);
    if (j >= 0) cuts.push([i + 1, j + 1]);
  }
  cuts.push([from.length, to.length]);
  const groups = (side: number): Reassociation =>
    groupsOfLengths(cuts.slice(1).map((cut, i) => cut[side] - cuts[i][side]));
  return [groups(0), groups(1)];
}

/** Merges each group of dims into one. */
export function collapse(builder: Builder, source: Value, reassociation: Reassociation): Value<TensorType> {
  const { type } = source.as(TensorType);
  // No group says that the dims which vanish have size 1, so a cast does.
  const src = reassociation.length > 0 ? source : castTo(builder, source, type.withShape(type.shape.map(() => 1)));
  return reassociation.length === type.rank ? src.as(TensorType) : builder.fold(CollapseShape, { src, reassociation });
}

/** Splits each dim into a group of these sizes. */
export function expand(
  builder: Builder,
  source: Value,
  reassociation: Reassociation,
  sizes: readonly Mixed[],
): Value<TensorType> {
  const type = source.as(TensorType).type.withShape(collapsedShape(staticPart(sizes), reassociation));
  const src = castTo(builder, source, type).as(TensorType);
  return sizes.length === type.rank ? src : builder.fold(ExpandShape, { src, reassociation, outputShape: sizes });
}

/** The same elements, in row-major order, with other sizes. */
export function reshapeTo(builder: Builder, source: Value, sizes: readonly Mixed[]): Value<TensorType> {
  const [from, to] = [source.as(TensorType).type.shape, staticPart(sizes)];
  if (sameElements(from, to) && !to.includes(DYNAMIC)) return source.as(TensorType);
  const [merged, split] = meetingGroups(from, to);
  return expand(builder, collapse(builder, source, merged), split, sizes);
}
