/** Operators that read elements at positions that another tensor gives. */
import { type Mixed, range } from '../../../api/index.ts';
import { requireEach, requireIndices } from '../arrays/checks.ts';
import type { Code } from '../arrays/code.ts';
import { pick, reshape, slice } from '../arrays/layout.ts';
import { type Access, type Body, cast, compute, counter } from '../arrays/loops.ts';
import type { Operand } from '../arrays/operand.ts';
import { INT64 } from '../file/data-types.ts';
import type { Node, Operators } from '../node.ts';

/** A negative index counts from the end. */
export const fromStart = (code: Code, i: Mixed, size: Mixed): Mixed =>
  code.select(code.compare(i, '<', 0), code.add(i, size), i);

/** `x` with `axis` replaced by the dims of `indices`, which are in range. */
export function gather(x: Operand, indices: Operand, axis: number): Operand {
  const { code } = x;
  const sizes = x.sizes.toSpliced(axis, 1, ...indices.sizes);
  if (indices.count === 1) {
    const offset = fromStart(code, code.size(indices.item), x.sizes[axis]);
    return reshape(slice(x, { [axis]: { offset, size: 1 } }), sizes);
  }
  return compute(code, x.type, sizes, [[indices, range(indices.rank).map((dim) => axis + dim)]], (_, i) => {
    const at: Mixed[] = sizes.map((_size, loop) => counter(code, loop));
    return x.at(at.toSpliced(axis, indices.rank, fromStart(code, code.size(i), x.sizes[axis])));
  });
}

/** Each of `indices`, which are in range, stands in for its own position along `axis`. */
export function gatherElements(x: Operand, indices: Operand, axis: number): Operand {
  const { code } = x;
  return compute(code, x.type, indices.sizes, [[indices, range(x.rank)]], (_, i) =>
    x.at(x.sizes.map((size, dim) => (dim === axis ? fromStart(code, code.size(i), size) : counter(code, dim)))),
  );
}

/** Checks the indices of GatherElements or ScatterElements, and gives the axis. */
export function axisOfElements(node: Node, x: Operand, indices: Operand): number {
  const { code } = node;
  const [axis, misfit] = [node.axis(node.int('axis', 0), x.rank), `the indices ${indices} do not fit ${x}`];
  code.require(indices.rank === x.rank, misfit);
  for (const [dim, size] of x.sizes.entries())
    if (dim !== axis) code.require(code.compare(indices.sizes[dim], '<=', size), misfit);
  requireIndices(indices, x.sizes[axis], `axis ${axis} of ${x}`);
  return axis;
}

/** The last dim of `tuples` indexes the axes of `x` from `first` on. Gives the checked indices for each of those. */
export function coordinatesIn(tuples: Operand, x: Operand, first: number): Operand[] {
  const [last, length] = [tuples.rank - 1, tuples.sizes.at(-1)];
  if (typeof length !== 'number' || first < 0 || first > last || first + length > x.rank)
    return x.code.fail(`the indices ${tuples} do not fit ${x}`);
  return range(length).map((offset) => {
    const indices = pick(tuples, last, offset);
    requireIndices(indices, x.sizes[first + offset], `axis ${first + offset} of ${x}`);
    return indices;
  });
}

function gatherND(node: Node): Operand {
  const [{ code }, [x, tuples], batch] = [node, node.inputs(2), node.int('batch_dims', 0)];
  const coordinates = coordinatesIn(tuples, x, batch);
  for (const dim of range(batch)) code.agree(x.sizes[dim], tuples.sizes[dim], `the batches of ${x} and ${tuples}`);
  const outer = tuples.sizes.slice(0, -1);
  const sizes = [...outer, ...x.sizes.slice(batch + coordinates.length)];
  const inputs = coordinates.map((indices): Access => [indices, range(outer.length)]);
  return compute(code, x.type, sizes, inputs, (_, ...tuple) => {
    const at: Mixed[] = sizes.map((_size, loop) => counter(code, loop));
    const chosen = tuple.map((i, dim) => fromStart(code, code.size(i), x.sizes[batch + dim]));
    return x.at(at.toSpliced(batch, outer.length - batch, ...chosen));
  });
}

function oneHot(node: Node): Operand {
  const [{ code }, [indices, depths, values]] = [node, node.inputs(3)];
  const axis = node.axis(node.int('axis', -1), indices.rank + 1);
  const depth = node.sizeIn(cast(depths, INT64));
  code.require(code.compare(depth, '>', 0), 'the depth must be positive');
  const [off, on] = range(2).map((i) => pick(reshape(values, [2]), 0, i).item);
  const others = range(indices.rank + 1).toSpliced(axis, 1);
  return compute(code, values.type, indices.sizes.toSpliced(axis, 0, depth), [[indices, others]], (f, i) => {
    const hot = fromStart(code, code.size(f.to(INT64, i)), depth);
    return f.select(code.bit(code.compare(hot, '==', counter(code, axis))), on, off);
  });
}

function reverseSequence(node: Node): Operand {
  const [{ code }, [x, lengths]] = [node, node.inputs(2)];
  const [batch, time] = node.axes([node.int('batch_axis', 1), node.int('time_axis', 0)], x.rank);
  code.require(lengths.rank === 1 && lengths.type === INT64, `the lengths must be a list of int64, not ${lengths}`);
  code.agree(x.sizes[batch], lengths.count, 'the size of the batch and the number of lengths');
  const fits: Body = (f, length) => f.compare(length, 'ule', code.integer(x.sizes[time]));
  requireEach(lengths, fits, `a length is out of range for axis ${time} of ${x}`);
  return compute(code, x.type, x.sizes, [[lengths, [batch]]], (_, length) => {
    const at: Mixed[] = x.sizes.map((_size, loop) => counter(code, loop));
    const mirrored = code.sub(code.sub(code.size(length), 1), at[time]);
    return x.at(at.with(time, code.select(code.compare(mirrored, '>=', 0), mirrored, at[time])));
  });
}

export const GATHERS: Operators = {
  Gather(node) {
    const [x, indices] = node.inputs(2);
    const axis = node.axis(node.int('axis', 0), x.rank);
    requireIndices(indices, x.sizes[axis], `axis ${axis} of ${x}`);
    return gather(x, indices, axis);
  },
  GatherElements(node) {
    const [x, indices] = node.inputs(2);
    return gatherElements(x, indices, axisOfElements(node, x, indices));
  },
  GatherND: gatherND,
  OneHot: oneHot,
  ReverseSequence: reverseSequence,
};
