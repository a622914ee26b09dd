/** TOSA repeats an operand along each dim of size 1, even where only the running program knows that it is 1. */
import * as linalg from '../../dialects/linalg/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import { dynamicPart, type Mixed, range, TensorType, type Value } from '../../ir/index.ts';
import { provablyEqual } from '../analysis/value-bounds/index.ts';
import type { Tensor, Translator } from './translator.ts';

/** The size that some sizes broadcast to. */
function meet(t: Translator, sizes: readonly Mixed[]): Mixed {
  const open = dynamicPart(sizes);
  const fixed = sizes.find((size) => typeof size === 'number' && size !== 1);
  if (fixed !== undefined || open.length === 0) return fixed ?? 1;
  return open.reduce((a, b) => (provablyEqual(a, b) ? a : t.select(t.compare(a, 'eq', 1), b, a)));
}

/** `input` with the `wanted` size along each dynamic dim. It is copied only if one turns out to need repeating. */
export function broadcastTo(t: Translator, input: Tensor, wanted: readonly Mixed[], own = t.sizes(input)): Tensor {
  const { builder } = t;
  const dims = input.type.dynamicDims.filter((dim) => !provablyEqual(own[dim], wanted[dim]));
  if (dims.length === 0) return input;
  const differences = new Map(dims.map((dim) => [dim, t.compare(builder.index(own[dim]), 'ne', wanted[dim])]));
  for (const [dim, differs] of differences) {
    const fits = t.or(t.not(differs), t.compare(builder.index(own[dim]), 'eq', 1));
    t.assert(fits, `the operands differ in dimension ${dim}, where neither has size 1`);
  }
  const sizes = own.map((size, dim) => (differences.has(dim) ? wanted[dim] : size));
  const repeated = (): Value[] => {
    const copy = linalg.buildMapped(builder, { sizes, element: input.type.element }, () => {
      const indices = linalg.buildIndices(builder, sizes.length).map((at, dim) => {
        const differs = differences.get(dim);
        return differs ? t.select(differs, 0, at) : at;
      });
      return t.element(input, indices);
    });
    return [tensor.castTo(builder, copy, input.type)];
  };
  const anyDiffers = [...differences.values()].reduce((a, b) => t.or(a, b));
  return scf.ifThenElse(builder, anyDiffers, repeated, () => [input]).results[0].as(TensorType);
}

/** The sizes of an elementwise result, and operands in which only static sizes of 1 are left to repeat. */
export function broadcast(
  t: Translator,
  operands: readonly Tensor[],
  result: Value,
): { sizes: Mixed[]; inputs: Tensor[] } {
  const rank = Math.max(...operands.map(({ type }) => type.rank));
  const own = operands.map((operand) => t.sizes(operand));
  const met = range(-rank, 0).map((fromEnd) =>
    meet(
      t,
      own.map((sizes) => sizes.at(fromEnd) ?? 1),
    ),
  );
  const inputs = operands.map((operand, i) => broadcastTo(t, operand, met.slice(rank - operand.type.rank), own[i]));
  return { sizes: t.resultSizes(result, rank, (dim) => met[dim]), inputs };
}
