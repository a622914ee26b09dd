import { i32, intArrayProp, variadic } from '../../ir/index.ts';
import { axis } from './attributes.ts';
import { defineOperator } from './operator.ts';
import { anyShape, singleton, tensor, tensorWithAxes } from './types.ts';

const withAxes = tensorWithAxes();

export const Concat = defineOperator('concat', {
  summary: 'Joins tensors end to end along an axis.',
  operands: { input1: variadic(withAxes) },
  results: { output: withAxes },
  props: { axis },
});

export const Pad = defineOperator('pad', {
  summary: 'Surrounds a tensor with a constant. The padding lists what goes before and after each dimension.',
  operands: { input1: withAxes, padding: anyShape, pad_const: singleton() },
  results: { output: withAxes },
});

export const Reshape = defineOperator('reshape', {
  summary: 'The same elements in another shape. One size may be -1, for what the others leave.',
  operands: { input1: tensor, shape: anyShape },
  results: { output: tensor },
});

export const Reverse = defineOperator('reverse', {
  summary: 'Reverses the order along an axis.',
  operands: { input1: withAxes },
  results: { output: withAxes },
  props: { axis },
});

export const Slice = defineOperator('slice', {
  summary: 'A box out of a tensor. A size of -1 reaches to the end.',
  operands: { input1: withAxes, start: anyShape, size: anyShape },
  results: { output: withAxes },
});

export const Tile = defineOperator('tile', {
  summary: 'Repeats a tensor along each dimension.',
  operands: { input1: withAxes, multiples: anyShape },
  results: { output: withAxes },
});

export const Transpose = defineOperator('transpose', {
  summary: 'Reorders dimensions: dimension i of the result is dimension `perms[i]` of the input.',
  operands: { input1: withAxes },
  results: { output: withAxes },
  props: { perms: intArrayProp(i32) },
});

export const Identity = defineOperator('identity', {
  summary: 'Its input.',
  operands: { input1: tensor },
  results: { output: tensor },
});
