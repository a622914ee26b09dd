/** Builders of whole tensors, which make their own destinations: what a front end wants. */
import {
  AffineMap,
  applyPermutation,
  type Builder,
  constantExpr,
  dimExpr,
  isIdentityPermutation,
  type Mixed,
  range,
  TensorType,
  type Type,
  type Value,
} from '../../ir/index.ts';
import * as tensor from '../tensor/index.ts';
import { allParallel } from './define.ts';
import { buildFill } from './elementwise.ts';
import { type BodyFn, buildBody, buildGeneric } from './generic.ts';
import { Reduce, Transpose } from './primitives.ts';
import { Index, operandShape } from './structured.ts';

/** A tensor with one value in every element. */
export function buildFilled(builder: Builder, sizes: readonly Mixed[], value: Value): Value<TensorType> {
  return buildFill(builder, value, tensor.empty(builder, sizes, value.type)).results[0].as(TensorType);
}

/** How NumPy reads `input` for a result of these sizes: the last dims line up, and a static size of 1 is repeated. */
export function broadcastMap(input: Value, sizes: readonly Mixed[]): AffineMap {
  const shape = operandShape(input);
  const first = sizes.length - shape.length;
  const results = shape.map((size, i) => (size === 1 && sizes[first + i] !== 1 ? constantExpr(0) : dimExpr(first + i)));
  return AffineMap.get(sizes.length, 0, results);
}

/** A tensor to compute, and what its elements are computed from. */
export interface Mapped {
  readonly sizes: readonly Mixed[];
  readonly element: Type;
  readonly inputs?: readonly Value[];
  /** One for each input; `broadcastMap` by default. */
  readonly maps?: readonly AffineMap[];
}

/** A tensor whose elements `body` computes from one element of each input. It may ask for its `buildIndices`. */
export function buildMapped(
  builder: Builder,
  { sizes, element, inputs = [], maps = inputs.map((input) => broadcastMap(input, sizes)) }: Mapped,
  body: (elements: readonly Value[]) => Value,
): Value<TensorType> {
  const parts = {
    inputs,
    inits: [tensor.empty(builder, sizes, element)],
    maps: [...maps, AffineMap.identity(sizes.length)],
    iterators: allParallel(sizes.length),
  };
  return buildGeneric(builder, parts, (args) => body(args.slice(0, -1))).results[0].as(TensorType);
}

/** In the body of a structured op, the counters of its first loops. */
export function buildIndices(builder: Builder, count: number): Value[] {
  return range(count).map((dim) => builder.emit(Index, { dim }));
}

/** Combines the elements along some dims, which the result lacks. `combine` gets an element and the value so far. */
export function buildReduced(
  builder: Builder,
  { input, dimensions, start }: { input: Value; dimensions: readonly number[]; start: Value },
  combine: BodyFn,
): Value<TensorType> {
  const kept = range(operandShape(input).length).filter((dim) => !dimensions.includes(dim));
  const sizes = kept.map((dim) => tensor.sizeOf(builder, input, dim));
  const inits = [buildFilled(builder, sizes, start)];
  const combiner = buildBody(builder, [input, ...inits], combine);
  return builder.create(Reduce, { inputs: [input], inits, dimensions, combiner }).results[0].as(TensorType);
}

/** Dim `i` of the result is dim `permutation[i]` of the input. */
export function buildTransposed(builder: Builder, input: Value, permutation: readonly number[]): Value<TensorType> {
  const source = input.as(TensorType);
  if (isIdentityPermutation(permutation)) return source;
  const sizes = applyPermutation(tensor.sizesOf(builder, input), permutation);
  const init = tensor.empty(builder, sizes, source.type.element);
  return builder.create(Transpose, { input, init, permutation }).results[0].as(TensorType);
}
