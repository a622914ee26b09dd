/** Elementwise operators that take more than their elements: a shift, zero points, bounds, a choice or a table. */
import {
  asInt,
  defineProp,
  FloatAttr,
  fitToType,
  giveUp,
  IntegerAttr,
  IntegerType,
  i8,
  i16,
  i32,
  isTrue,
  Poison,
} from '../../ir/index.ts';
import { nanMode } from './attributes.ts';
import { asIntegerType, asNumber, larger, limitsOf, type Num, saturate, scale, smaller } from './numbers.ts';
import { defineOperator } from './operator.ts';
import { pointwise, spread } from './pointwise.ts';
import { broadcast, checkSame, checkSameElements, object, type Tensor } from './shapes.ts';
import {
  arithmeticType,
  boolTensor,
  isFloat,
  only,
  singleton,
  storedType,
  tensor,
  tensorOfRank,
  zeroPoint,
} from './types.ts';
import { checkZeroPoint, soleConstant, zeroPointOf } from './zero-points.ts';

export const Mul = defineOperator('mul', {
  summary: 'Multiplies. A product of integers is shifted right by `shift`, with rounding, and may have a wider type.',
  operands: { input1: tensor, input2: tensor, shift: singleton(only(i8)) },
  results: { output: tensor },
  shape: (op, known) => broadcast(known, op.input1, op.input2),
  check({ input1, input2, shift, output }) {
    const [from, to] = [storedType(input1), storedType(output)];
    checkSame('its factors', from, storedType(input2));
    const widens = from instanceof IntegerType && to instanceof IntegerType && from.width <= to.width;
    if (from !== to && !widens) object(`cannot give ${to} as a product of ${from}`);
    if (isFloat(to) && (soleConstant(shift) ?? 0n) !== 0n) object('cannot shift a product of floats');
  },
  compute(op, run) {
    const shift = asInt(run.grid(op.shift).at([0]));
    return pointwise(run, [op.input1, op.input2], (a, b) =>
      typeof a === 'bigint' ? scale(a, BigInt(b), shift) : a * Number(b),
    );
  },
});

export const Negate = defineOperator('negate', {
  summary: 'Negates. Integers go from one zero point to another, and saturate.',
  operands: { input1: tensor, input1_zp: zeroPoint, output_zp: zeroPoint },
  results: { output: tensor },
  shape: (op, known) => known.shapeOf(op.input1),
  check({ input1, input1Zp, outputZp, output }) {
    checkSame('its input and result', storedType(input1), storedType(output));
    checkZeroPoint('input1_zp', input1Zp, input1);
    checkZeroPoint('output_zp', outputZp, output);
  },
  compute({ input1, input1Zp, outputZp, output }, run) {
    const type = arithmeticType(output);
    if (!(type instanceof IntegerType)) return pointwise(run, [input1], (x) => -x);
    const zeros = BigInt(zeroPointOf(run, input1Zp, input1)) + BigInt(zeroPointOf(run, outputZp, output));
    return pointwise(run, [input1], (x) => saturate(zeros - BigInt(x), type));
  },
});

const bound = defineProp<IntegerAttr | FloatAttr>({
  summary: 'an integer or a float',
  decode: (attr) => (attr instanceof IntegerAttr || attr instanceof FloatAttr ? attr : undefined),
  encode: (attr) => attr,
});

/** The bounds of a clamp, with the signedness of its input. */
export function boundsOf(op: { input: Tensor; minVal: { value: Num }; maxVal: { value: Num } }): Num[] {
  return [op.minVal, op.maxVal].map(({ value }) => asNumber(fitToType(value, arithmeticType(op.input))));
}

export const Clamp = defineOperator('clamp', {
  summary: 'Keeps each element between two bounds. A NaN that is ignored becomes the lower one.',
  operands: { input: tensor },
  results: { output: tensor },
  props: { min_val: bound, max_val: bound, nan_mode: nanMode },
  shape: (op, known) => known.shapeOf(op.input),
  check(op) {
    checkSameElements(op.input, op.output);
    const types = [storedType(op.input), arithmeticType(op.input)];
    const odd = [op.minVal, op.maxVal].find(({ type }) => !types.includes(type));
    if (odd) object(`needs bounds of type ${types[0]}, but has ${odd}`);
    const [low, high] = boundsOf(op);
    if (!(low <= high)) object(`needs a lower bound that is at most the upper one, but has ${low} and ${high}`);
  },
  compute(op, run) {
    const [low, high] = boundsOf(op);
    return pointwise(run, [op.input], (x) => smaller(larger(x, low, op.nanMode), high, op.nanMode));
  },
});

export const Select = defineOperator('select', {
  summary: 'Takes each element from the second operand where the first is true, and else from the third.',
  operands: { input1: boolTensor, input2: tensor, input3: tensor },
  results: { output: tensor },
  shape: (op, known) => broadcast(known, ...op.operands),
  element: (op) => op.input2.type.element,
  check: (op) => checkSameElements(op.input2, op.input3, op.output),
  compute(op, run) {
    const [condition, ifTrue, ifFalse] = [op.input1, op.input2, op.input3].map((operand) => spread(run, operand));
    return (at) => {
      const choice = condition(at);
      return choice instanceof Poison ? choice : isTrue(choice) ? ifTrue(at) : ifFalse(at);
    };
  },
});

export const Table = defineOperator('table', {
  summary: 'Looks 8-bit integers up in a table of 256, or interpolates in one of 513 for 16-bit integers.',
  operands: { input1: tensor, table: tensorOfRank(1) },
  results: { output: tensor },
  speculatable: () => false,
  shape: (op, known) => known.shapeOf(op.input1),
  element: (op) => (storedType(op.input1) === i16 ? i32 : op.table.type.element),
  compute(op, run) {
    const type = asIntegerType(arithmeticType(op.input1));
    if (type.width !== 8 && type.width !== 16) giveUp(`TOSA has no tables for ${type}`);
    const [table, [least]] = [run.grid(op.table), limitsOf(type)];
    return pointwise(run, [op.input1], (x) => {
      const position = BigInt(x) - least;
      if (type.width === 8) return table.at([position]);
      const [base, next] = [0n, 1n].map((step) => asInt(table.at([(position >> 7n) + step])));
      return (base << 7n) + (next - base) * (position & 127n);
    });
  },
});
