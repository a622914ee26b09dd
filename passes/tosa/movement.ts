/** The ops that move elements without looking at them. */
import * as affine from '../../dialects/affine/index.ts';
import { groupsOfLengths } from '../../dialects/common/reassociation.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  AffineMap,
  dimExpr,
  fail,
  index,
  isDynamic,
  type Mixed,
  type Pattern,
  range,
  symbolExpr,
  type Value,
} from '../../ir/index.ts';
import { entriesOf } from './shapes.ts';
import { statedSize, type Tensor, type Translator, translation } from './translator.ts';

/** The entry of a shape that asks for whatever is left. */
const REST = -1;

const quotient = (t: Translator, dividend: Mixed, divisor: Mixed): Mixed =>
  affine.applyFolded(t.builder, symbolExpr(0).floorDiv(symbolExpr(1)), [dividend, divisor]);

/** reshape x  =>  expand_shape (collapse_shape x) */
const reshape = translation(tosa.Reshape, (op, t) => {
  const { builder } = t;
  const [input, entries] = [t.plain(op.input1), entriesOf(t, op.shape)];
  const given = entries.filter((entry) => entry !== REST);
  const sizes = t.resultSizes(op.output, entries.length, (dim) =>
    entries[dim] === REST
      ? quotient(t, affine.productFolded(builder, t.sizes(input)), affine.productFolded(builder, given))
      : entries[dim],
  );
  return tensor.reshapeTo(builder, input, sizes);
});

/** slice x  =>  extract_slice x */
const slice = translation(tosa.Slice, (op, t) => {
  const [input, offsets] = [t.plain(op.input1), entriesOf(t, op.start)];
  const sizes = entriesOf(t, op.size).map((size, dim) =>
    size === REST
      ? affine.applyFolded(t.builder, symbolExpr(0).sub(symbolExpr(1)), [t.size(input, dim), offsets[dim]])
      : size,
  );
  return tensor.extractSlice(t.builder, input, { offsets, sizes, strides: sizes.map(() => 1) });
});

/** pad x  =>  tensor.pad x */
const pad = translation(
  tosa.Pad,
  (op, t) => {
    const amounts = entriesOf(t, op.padding);
    const [low, high] = [0, 1].map((side) => amounts.filter((_, i) => i % 2 === side));
    return tensor.pad(t.builder, { source: t.plain(op.input1), low, high, value: t.scalar(op.padConst) }).result;
  },
  (op) =>
    tosa.constantShape(op.padding)?.some((amount) => amount < 0) ? 'an amount of padding is negative' : undefined,
);

/** concat(a, b)  =>  tensor.concat(a, b) */
const concat = translation(tosa.Concat, (op, t) =>
  t.builder.emit(tensor.Concat, { inputs: op.input1.map((input) => t.plain(input)), dim: op.axis }),
);

/** tile x  =>  collapse_shape (x, broadcast along a new dim before each that repeats) */
const tile = translation(tosa.Tile, (op, t) => {
  const [input, multiples] = [t.plain(op.input1), entriesOf(t, op.multiples)];
  const wanted = (dim: number): number =>
    statedSize(op.output, dim) ?? fail(op, `'${op.name}' does not say how often dimension ${dim} repeats`);
  const parts = t.sizes(input).map((size, dim) => {
    const multiple = multiples[dim] === REST ? quotient(t, wanted(dim), size) : multiples[dim];
    return multiple === 1 ? [size] : [multiple, size];
  });
  const [sizes, groups] = [parts.flat(), groupsOfLengths(parts.map((part) => part.length))];
  const dimensions = groups.flatMap((group) => group.slice(0, -1));
  if (dimensions.length === 0) return input;
  const init = tensor.empty(t.builder, sizes, input.type.element);
  return tensor.collapse(t.builder, t.builder.create(linalg.Broadcast, { input, init, dimensions }).results[0], groups);
});

/** The elements in the opposite order along some dims. An indexing map can say so only for a static size. */
export function reversed(t: Translator, input: Tensor, dims: readonly number[]): Tensor {
  const { builder } = t;
  const { shape, rank, element } = input.type;
  const sizes = t.sizes(input);
  if (dims.every((dim) => shape[dim] === 1)) return input;
  if (!dims.some((dim) => isDynamic(shape[dim]))) {
    const results = range(rank).map((dim) =>
      dims.includes(dim)
        ? dimExpr(dim)
            .neg()
            .add(shape[dim] - 1)
        : dimExpr(dim),
    );
    return linalg.buildMapped(
      builder,
      { sizes, element, inputs: [input], maps: [AffineMap.get(rank, 0, results)] },
      ([x]) => x,
    );
  }
  const mirror = (at: Value, dim: number): Value =>
    dims.includes(dim) ? t.sub(t.sub(builder.index(sizes[dim]), 1), at) : at;
  return linalg.buildMapped(builder, { sizes, element }, () =>
    t.element(input, linalg.buildIndices(builder, rank).map(mirror)),
  );
}

/** gather(values, indices)  =>  generic ins(indices) { extract values[n, index, c] } */
const gather = translation(tosa.Gather, (op, t) => {
  const [values, indices] = [t.plain(op.values), t.plain(op.indices)];
  const sizes = t.resultSizes(op.output, 3, (dim) => t.size(dim === 1 ? indices : values, dim));
  const mapped = { sizes, element: values.type.element, inputs: [indices], maps: [AffineMap.projection(3, [0, 1])] };
  return linalg.buildMapped(t.builder, mapped, ([row]) => {
    const [batch, channel] = [0, 2].map((dim) => t.builder.emit(linalg.Index, { dim }));
    return t.element(values, [batch, t.convert(row, index), channel]);
  });
});

/** scatter(values, indices, input)  =>  for n, w: insert_slice input[n, w] into values[n, indices[n, w]] */
export const scatterLowering = translation(tosa.Scatter, (op, t) => {
  const [values, indices, input] = op.operands.map((operand) => t.plain(operand));
  const [batches, rows, channels] = t.sizes(input);
  const bounds = [batches, rows].map((upper) => ({ lower: 0, upper, step: 1 }));
  const row = { sizes: [1, 1, channels], strides: [1, 1, 1] };
  return scf.loopNest(t.builder, bounds, [values], ([batch, from], [dest]) => {
    const source = tensor.extractSlice(t.builder, input, { ...row, offsets: [batch, from, 0] });
    const to = t.convert(t.element(indices, [batch, from]), index);
    return [t.builder.emit(tensor.InsertSlice, { source, dest, ...row, offsets: [batch, to, 0] })];
  }).results;
});

export const transposeLowering = translation(tosa.Transpose, (op, t) =>
  linalg.buildTransposed(t.builder, t.plain(op.input1), op.perms),
);

export const tensorLowerings: readonly Pattern[] = [reshape, slice, pad, concat];

export const movementLowerings: readonly Pattern[] = [
  tile,
  gather,
  translation(tosa.Reverse, (op, t) => reversed(t, t.plain(op.input1), [op.axis])),
  translation(tosa.Identity, (op, t) => t.plain(op.input1)),
];
