import { i32, variadic } from '../../ir/index.ts';
import { axis } from './attributes.ts';
import { defineOperator } from './operator.ts';
import { anyShape, only, singleton, tensorWithAxes } from './types.ts';

const unary = (name: string, summary: string) =>
  defineOperator(name, { summary, operands: { input: anyShape }, results: { output: anyShape } });
const binary = (name: string, summary: string) =>
  defineOperator(name, { summary, operands: { input1: anyShape, input2: anyShape }, results: { output: anyShape } });

export const AddShape = binary('add_shape', 'Adds two shapes.');
export const SubShape = binary('sub_shape', 'Subtracts a shape from another.');
export const MulShape = binary('mul_shape', 'Multiplies two shapes.');
export const DivCeilShape = binary('div_ceil_shape', 'Divides a shape by another, rounding up.');
export const DivFloorShape = binary('div_floor_shape', 'Divides a shape by another, rounding down.');
export const ModShape = binary('mod_shape', 'The remainders of dividing a shape by another.');
export const MaxShape = binary('max_shape', 'The larger entries of two shapes.');
export const MinShape = binary('min_shape', 'The smaller entries of two shapes.');
export const Exp2Shape = unary('exp2_shape', 'Two to the power of each entry.');
export const Log2CeilShape = unary('log2_ceil_shape', 'The binary logarithm of each entry, rounded up.');
export const Log2FloorShape = unary('log2_floor_shape', 'The binary logarithm of each entry, rounded down.');

export const Dim = defineOperator('dim', {
  summary: 'The size of a tensor along an axis, as a shape of one entry.',
  operands: { input1: tensorWithAxes() },
  results: { output: anyShape },
  props: { axis },
});

export const ConcatShape = defineOperator('concat_shape', {
  summary: 'Joins shapes end to end.',
  operands: { input: variadic(anyShape) },
  results: { output: anyShape },
});

export const SliceShape = defineOperator('slice_shape', {
  summary: 'Some neighbouring entries of a shape.',
  operands: { input: anyShape, start: singleton(only(i32)), size: singleton(only(i32)) },
  results: { output: anyShape },
});
