/** Takes dimensions of size 1 out of a tensor or a buffer, and puts them back. */
import type { Reassociation } from '../../../dialects/common/reassociation.ts';
import { leadingSlice, withDims, withoutDims } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import { type Builder, MemRefType, range, TensorType, type Value } from '../../../ir/index.ts';

export type RankChange = 'reshapes' | 'slices';

/** Joins each dropped dimension to the kept one before it, or after it. At the ends there is no choice. */
export function groupsWithout(
  rank: number,
  dropped: readonly number[],
  join: 'previous' | 'next' = 'previous',
): Reassociation {
  const kept = withoutDims(range(rank), dropped);
  const starts = kept.map((dim, i) => (i === 0 ? 0 : join === 'previous' ? dim : kept[i - 1] + 1));
  return starts.map((start, i) => range(start, starts[i + 1] ?? rank));
}

export function squeeze(builder: Builder, source: Value, dropped: readonly number[], how: RankChange): Value {
  if (dropped.length === 0) return source;
  const shape = linalg.operandShape(source);
  if (how === 'reshapes') {
    const fields = { src: source, reassociation: groupsWithout(shape.length, dropped) };
    return source.is(MemRefType)
      ? builder.emit(memref.CollapseShape, fields)
      : builder.emit(tensor.CollapseShape, fields);
  }
  const whole = leadingSlice(linalg.buildSizes(builder, source));
  return source.is(MemRefType)
    ? memref.subView(builder, source, whole, dropped)
    : tensor.extractSlice(builder, source, whole, dropped);
}

/** The reverse of `squeeze` for tensors. A slice goes into `dest`, or else into an empty tensor. */
export function unsqueeze(
  builder: Builder,
  source: Value,
  dropped: readonly number[],
  how: RankChange,
  dest?: Value,
): Value {
  if (dropped.length === 0) return source;
  const { type } = source.as(TensorType);
  if (how === 'slices') {
    const whole =
      dest ?? tensor.empty(builder, withDims(tensor.sizesOf(builder, source), dropped, 1), type.element, type.encoding);
    return tensor.insertWhole(builder, source, whole);
  }
  const shape = withDims(type.shape, dropped, 1);
  return tensor.expandShape(builder, source, type.withShape(shape), groupsWithout(shape.length, dropped));
}
