/** Ops that move elements and compute nothing. */
import * as linalg from '../../../api/dialects/linalg.ts';
import * as tensor from '../../../api/dialects/tensor.ts';
import { applyPermutation, dimExpr, type Mixed, range, type Value } from '../../../api/index.ts';
import { compute, generate } from './loops.ts';
import { empty, type Operand, spellSizes, tensorType } from './operand.ts';

/** Dim `i` of the result is dim `permutation[i]` of `x`. */
export function transpose(x: Operand, permutation: readonly number[]): Operand {
  return x.with(linalg.buildTransposed(x.code.builder, x.value, permutation), applyPermutation(x.sizes, permutation));
}

/** Dims of the source, and those of the result that hold the same elements. */
type Run = readonly [from: number[], to: number[]];

/** The shortest runs whose products are known to be equal. What is left over joins the last. */
function matchRuns({ code, sizes: from }: Operand, to: readonly Mixed[]): Run[] {
  const runs: Run[] = [];
  const productsOf = (sizes: readonly Mixed[]): Mixed[] => sizes.map((_, i) => code.mul(...sizes.slice(0, i + 1)));
  const [left, right] = [productsOf(from), productsOf(to)];
  let [i, j] = [0, 0];
  for (let end = 0; end < from.length - 1; end++) {
    const match = right.findIndex((count, dim) => dim >= j && dim < to.length - 1 && code.same(count, left[end]));
    if (match < 0) continue;
    runs.push([range(i, end + 1), range(j, match + 1)]);
    [i, j] = [end + 1, match + 1];
  }
  // Equal totals say nothing of what is left over if the part before it may be empty.
  const isLastEqual =
    i === 0 || code.same(left[from.length - 1], right[to.length - 1]) || code.compare(left[i - 1], '>', 0) === true;
  return isLastEqual
    ? [...runs, [range(i, from.length), range(j, to.length)]]
    : [[range(from.length), range(to.length)]];
}

/** The same elements in another shape. */
export function reshape(x: Operand, sizes: readonly Mixed[]): Operand {
  const { code } = x;
  const count = code.mul(...sizes);
  code.require(code.compare(x.count, '==', count), `${x} cannot take the shape ${spellSizes(sizes)}`);
  if (count === 0 || x.count === 0) return empty(code, x.type, sizes);
  const runs = x.rank === 0 || sizes.length === 0 ? [] : matchRuns(x, sizes);
  const [from, to] = [runs.map(([dims]) => dims), runs.map(([, dims]) => dims)];
  const { builder } = code;
  return x.with(tensor.expand(builder, tensor.collapse(builder, x.value, from), to, sizes), sizes);
}

/** With a dim of size 1 at each of these axes of the result. */
export function unsqueeze(x: Operand, axes: readonly number[]): Operand {
  const rest = [...x.sizes];
  const sizes = range(x.rank + axes.length).map((dim) => (axes.includes(dim) ? 1 : (rest.shift() ?? 1)));
  return reshape(x, sizes);
}

/** Without these axes, each of size 1. */
export function squeeze(x: Operand, axes: readonly number[]): Operand {
  const { code } = x;
  for (const axis of axes) code.require(code.compare(x.sizes[axis], '==', 1), `axis ${axis} of ${x} has not size 1`);
  const known = x.sizes.map((size, dim) => (axes.includes(dim) ? 1 : size));
  const sizes = x.sizes.filter((_, dim) => !axes.includes(dim));
  return reshape(x.with(x.value, known), sizes);
}

/** Some positions along one axis. */
export interface Span {
  readonly offset: Mixed;
  readonly size: Mixed;
  /** Positive, and 1 by default. */
  readonly stride?: Mixed;
}

/** A part of `x`, given by axis; the other axes are whole. It must lie within `x`. */
export function slice(x: Operand, spans: Readonly<Record<number, Span>>): Operand {
  const all = x.sizes.map((size, dim): Span => spans[dim] ?? { offset: 0, size });
  const sizes = all.map(({ size }, dim) => (x.sizes[dim] === 0 ? 0 : size));
  if (sizes.includes(0)) return empty(x.code, x.type, sizes);
  const [offsets, strides] = [all.map(({ offset }) => offset), all.map(({ stride }) => stride ?? 1)];
  const result = tensorType(sizes, x.type);
  return x.with(x.code.builder.fold(tensor.ExtractSlice, { source: x.value, offsets, sizes, strides, result }), sizes);
}

/** What `x` holds at one position along an axis, which the result lacks. */
export function pick(x: Operand, axis: number, offset: Mixed): Operand {
  return squeeze(slice(x, { [axis]: { offset, size: 1 } }), [axis]);
}

/** With three dims: all that lie before the axis, the axis, and all that lie after it. */
export function aroundAxis(x: Operand, axis: number): Operand {
  const { code, sizes } = x;
  return reshape(x, [code.mul(...sizes.slice(0, axis)), sizes[axis], code.mul(...sizes.slice(axis + 1))]);
}

/** Backwards along these axes. */
export function reverse(x: Operand, axes: readonly number[]): Operand {
  const { code, type, sizes } = x;
  const turned = axes.filter((axis) => sizes[axis] !== 1);
  if (turned.length === 0 || x.count === 0) return x;
  // An indexing map cannot hold a dynamic size.
  if (turned.some((axis) => typeof sizes[axis] !== 'number'))
    return generate(code, type, sizes, (_, at) =>
      x.at(at.map((i, dim) => (turned.includes(dim) ? code.sub(code.sub(sizes[dim], 1), i) : i))),
    );
  const at = sizes.map((size, dim) =>
    turned.includes(dim)
      ? dimExpr(dim)
          .mul(-1)
          .add(Number(size) - 1)
      : dim,
  );
  return compute(code, type, sizes, [[x, at]], (_, element) => element);
}

/** `x` with `part` in the place of what it holds from these offsets on. The part must lie within `x`. */
export function overwrite(x: Operand, offsets: readonly Mixed[], part: Operand): Operand {
  const { sizes } = part;
  if (sizes.includes(0)) return x;
  const strides = sizes.map(() => 1);
  return x.with(
    x.code.builder.fold(tensor.InsertSlice, { source: part.value, dest: x.value, offsets, sizes, strides }),
  );
}

export function concat(parts: readonly Operand[], axis: number): Operand {
  const [first] = parts;
  const { code } = first;
  for (const part of parts)
    code.require(part.rank === first.rank && part.type === first.type, `${first} and ${part} cannot be joined`);
  const sizes = first.sizes.map((_, dim) => {
    const all = parts.map((part) => part.sizes[dim]);
    return dim === axis ? code.add(...all) : all.reduce((a, b) => code.agree(a, b, `the sizes along axis ${dim}`));
  });
  const inputs = parts.filter((part) => part.sizes[axis] !== 0).map(({ value }) => value);
  if (inputs.length === 0) return empty(code, first.type, sizes);
  return first.with(code.builder.fold(tensor.Concat, { inputs, dim: axis }), sizes);
}

/** With a border of one value. No amount is negative. */
export function pad(
  x: Operand,
  low: readonly Mixed[],
  high: readonly Mixed[],
  value: Value | number | bigint,
): Operand {
  if ([...low, ...high].every((amount) => amount === 0)) return x;
  const { code } = x;
  const border = typeof value === 'object' ? value : code.builder.constant(value, x.type.element);
  const sizes = x.sizes.map((size, dim) => code.add(size, low[dim], high[dim]));
  return x.with(tensor.pad(code.builder, { source: x.value, low, high, value: border }).result, sizes);
}
