/** Operators that sum up each window of an image. */
import { asInt, bf16, f16, f32, i32, type Type } from '../../ir/index.ts';
import { accumulator, integers, nanMode } from './attributes.ts';
import { widestOf } from './convolutions.ts';
import { accumulatorOf, asIntegerType, divideByScaling, larger, type Num, saturate } from './numbers.ts';
import { defineOperator, type Running } from './operator.ts';
import {
  checkAtLeast,
  checkSameElements,
  fromTypes,
  type Known,
  object,
  type Shape,
  sizesOf,
  spellShape,
  type Tensor,
} from './shapes.ts';
import { arithmeticType, isFloat, storedType, tensorOfRank, zeroPoint } from './types.ts';
import { checkWholeSteps, placesOf, tapsAt, type Window } from './windows.ts';
import { centered, checkZeroPoint, zeroPointOf } from './zero-points.ts';

type Pool = Window & { readonly input: Tensor };

const window = { kernel: integers(2), stride: integers(2), pad: integers(4) };

function shape(op: Pool, known: Known): Shape {
  checkAtLeast(1, 'kernel sizes', op.kernel);
  if (op.pad.some((pad, i) => pad >= op.kernel[i >> 1]))
    object(`needs less padding than its kernel ${spellShape(op.kernel)}, but has ${spellShape(op.pad)}`);
  const input = sizesOf(known, op.input, 4);
  return [input[0], ...placesOf(op, input), input[3]];
}

/** The elements in the window for an element of the result. */
function within(op: Pool, run: Running, elements: readonly Num[]): (at: readonly number[]) => Num[] {
  const input = run.shapeOf(op.input);
  return (at) => tapsAt(op, input, at).map(({ pixel }) => elements[pixel * input[3] + at[3]]);
}

export const AvgPool2D = defineOperator('avg_pool2d', {
  summary: 'The mean of each window of NHWC images. Padding does not count.',
  operands: { input: tensorOfRank(4), input_zp: zeroPoint, output_zp: zeroPoint },
  results: { output: tensorOfRank(4) },
  props: { ...window, acc_type: accumulator },
  shape,
  check(op) {
    const [element, { accType }] = [storedType(op.input), op];
    const allowed: Type[] = !isFloat(element) ? [i32] : element === f32 || element === bf16 ? [f32] : [f16, f32];
    if (!allowed.includes(accType)) object(`cannot sum ${element} in ${accType}`);
    if (isFloat(element) !== isFloat(storedType(op.output)))
      object(`cannot average ${element} to ${op.output.type.element}`);
    checkZeroPoint('input_zp', op.inputZp, op.input);
    checkZeroPoint('output_zp', op.outputZp, op.output);
    checkWholeSteps(op, sizesOf(fromTypes, op.input, 4));
  },
  compute(op, run) {
    const elementsAt = within(op, run, centered(run, op.input, op.inputZp));
    const { zero, add } = accumulatorOf(widestOf(op.accType, storedType(op.input)));
    const outputZp = zeroPointOf(run, op.outputZp, op.output);
    return (at) => {
      const elements = elementsAt(at);
      const sum = elements.reduce(add, zero);
      if (typeof sum === 'number') return sum / elements.length;
      const mean = asInt(divideByScaling(sum, elements.length));
      return saturate(mean + BigInt(outputZp), asIntegerType(arithmeticType(op.output)));
    };
  },
});

export const MaxPool2D = defineOperator('max_pool2d', {
  summary: 'The largest element in each window of NHWC images.',
  operands: { input: tensorOfRank(4) },
  results: { output: tensorOfRank(4) },
  props: { ...window, nan_mode: nanMode },
  shape,
  check(op) {
    checkSameElements(op.input, op.output);
    checkWholeSteps(op, sizesOf(fromTypes, op.input, 4));
  },
  compute(op, run) {
    const elementsAt = within(op, run, run.numbersOf(op.input));
    return (at) => elementsAt(at).reduce((a, b) => larger(a, b, op.nanMode));
  },
});
