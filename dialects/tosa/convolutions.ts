/** Convolutions, whose padding stands for the zero point of the input. */
import {
  bf16,
  FloatType,
  f16,
  f32,
  fitToType,
  floorDiv,
  IntegerType,
  i32,
  isDynamic,
  mulSizes,
  product,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { accumulator, i48, integers, localBound } from './attributes.ts';
import { accumulatorOf, asNumber } from './numbers.ts';
import { defineOperator, type ElementRule, type Running } from './operator.ts';
import {
  agreed,
  checkAtLeast,
  checkSame,
  fromTypes,
  ifKnown,
  type Known,
  object,
  type Shape,
  sizesOf,
  type Tensor,
} from './shapes.ts';
import { isFloat, storedType, tensorOfRank, zeroPoint } from './types.ts';
import { checkWholeSteps, placesOf, type Tap, tapsAt, tapsBy, type Window } from './windows.ts';
import { centered, checkZeroPoint } from './zero-points.ts';

/** The types that may hold the sum of products of a type. The first is the usual one. */
export function accumulatorsFor(element: Type): (IntegerType | FloatType)[] {
  if (element instanceof IntegerType) return element.width === 8 ? [i32] : element.width === 16 ? [i48] : [i32, i48];
  if (element === f32 || element === bf16) return [f32];
  return element instanceof FloatType && element.width === 8 ? [f16, f32] : [f32, f16];
}

/** No `acc_type` is as wide as `f64`, whose sums would lose half their digits in one. */
export function widestOf(accType: Type, element: Type): Type {
  return isFloat(element) && (!isFloat(accType) || element.width > accType.width) ? element : accType;
}

interface Convolution {
  readonly input: Tensor;
  readonly weight: Tensor;
  readonly bias: Tensor;
  readonly inputZp: Tensor;
  readonly weightZp: Tensor;
  readonly output: Tensor;
  readonly accType: Type;
}

function checkElements({ input, weight, bias, inputZp, weightZp, output, accType }: Convolution): void {
  const [element, weights, biases, results] = [input, weight, bias, output].map(storedType);
  if ([weights, biases, results].some((type) => isFloat(type) !== isFloat(element)))
    object(`cannot mix floats and integers, but has ${element}, ${weights}, ${biases} and ${results}`);
  if (isFloat(element)) checkSame('its bias and result', biases, results);
  checkZeroPoint('input_zp', inputZp, input);
  checkZeroPoint('weight_zp', weightZp, weight);
  if (!accumulatorsFor(element).some((type) => type === accType))
    object(`cannot sum products of ${element} in ${accType}`);
}

function channelsOut({ bias }: Convolution, known: Known, count: number): number {
  const [biases] = sizesOf(known, bias, 1);
  return biases === 1 ? count : agreed('the number of output channels', count, biases);
}

/** Calls `visit` with the positions in the input and in the weights of each pair of factors. */
type Terms = (at: readonly number[], visit: (input: number, weight: number) => void) => void;

function convolve(op: Convolution, run: Running, terms: Terms): ElementRule {
  const [inputs, weights] = [centered(run, op.input, op.inputZp), centered(run, op.weight, op.weightZp)];
  const [biases, element] = [run.numbersOf(op.bias), storedType(op.output)];
  const { zero, add, multiply } = accumulatorOf(widestOf(op.accType, storedType(op.input)));
  const addBias = accumulatorOf(element).add;
  return (at) => {
    let sum = zero;
    terms(at, (input, weight) => {
      sum = add(sum, multiply(inputs[input], weights[weight]));
    });
    return addBias(asNumber(fitToType(sum, element)), biases[biases.length === 1 ? 0 : at[at.length - 1]]);
  };
}

/** With weights [OC, ...kernel, IC], each output channel reads all input channels. */
function denseTerms(weightShape: Shape, taps: (at: readonly number[]) => Tap[]): Terms {
  const [area, channels] = [product(weightShape.slice(1, -1)), weightShape[weightShape.length - 1]];
  return (at, visit) => {
    for (const { offset, pixel } of taps(at)) {
      const filter = (at[at.length - 1] * area + offset) * channels;
      for (let channel = 0; channel < channels; channel++) visit(pixel * channels + channel, filter + channel);
    }
  };
}

const fieldsOfRank = (rank: number) => ({
  operands: {
    input: tensorOfRank(rank),
    weight: tensorOfRank(rank),
    bias: tensorOfRank(1),
    input_zp: zeroPoint,
    weight_zp: zeroPoint,
  },
  results: { output: tensorOfRank(rank) },
  element: (op: Convolution) => op.bias.type.element,
});

const slidingProps = (axes: number) => ({
  pad: integers(2 * axes),
  stride: integers(axes),
  dilation: integers(axes),
  acc_type: accumulator,
  local_bound: localBound,
});

/** The window of a convolution whose kernel starts at this dimension of its weights. */
export function windowOf(op: Omit<Window, 'kernel'> & { weight: Value }, known: Known, firstDim: number): Window {
  const { stride, pad, dilation } = op;
  const kernel = sizesOf(known, op.weight, stride.length + 2).slice(firstDim, firstDim + stride.length);
  return { kernel, stride, pad, dilation };
}

const dense = (name: string, summary: string, rank: number) =>
  defineOperator(name, {
    summary,
    ...fieldsOfRank(rank),
    props: slidingProps(rank - 2),
    shape(op, known) {
      const [input, weight] = [sizesOf(known, op.input, rank), sizesOf(known, op.weight, rank)];
      agreed('the number of input channels', input[rank - 1], weight[rank - 1]);
      return [input[0], ...placesOf(windowOf(op, known, 1), input), channelsOut(op, known, weight[0])];
    },
    check(op) {
      checkElements(op);
      checkWholeSteps(windowOf(op, fromTypes, 1), sizesOf(fromTypes, op.input, rank));
    },
    compute(op, run) {
      const [window, shape] = [windowOf(op, run, 1), run.shapeOf(op.input)];
      return convolve(
        op,
        run,
        denseTerms(run.shapeOf(op.weight), (at) => tapsAt(window, shape, at)),
      );
    },
  });

export const Conv2D = dense('conv2d', 'Convolves NHWC images with weights [OC, KH, KW, IC], and adds a bias.', 4);
export const Conv3D = dense('conv3d', 'Convolves NDHWC volumes with weights [OC, KD, KH, KW, IC], and adds a bias.', 5);

export const DepthwiseConv2D = defineOperator('depthwise_conv2d', {
  summary: 'Convolves each channel of NHWC images with its own weights [KH, KW, C, M], and adds a bias.',
  ...fieldsOfRank(4),
  props: slidingProps(2),
  shape(op, known) {
    const [input, weight] = [sizesOf(known, op.input, 4), sizesOf(known, op.weight, 4)];
    const channels = mulSizes(agreed('the number of input channels', input[3], weight[2]), weight[3]);
    return [input[0], ...placesOf(windowOf(op, known, 0), input), channelsOut(op, known, channels)];
  },
  check(op) {
    checkElements(op);
    checkWholeSteps(windowOf(op, fromTypes, 0), sizesOf(fromTypes, op.input, 4));
  },
  compute(op, run) {
    const [window, shape, [, , channels, multiplier]] = [
      windowOf(op, run, 0),
      run.shapeOf(op.input),
      run.shapeOf(op.weight),
    ];
    return convolve(op, run, (at, visit) => {
      for (const { offset, pixel } of tapsAt(window, shape, at))
        visit(pixel * channels + floorDiv(at[3], multiplier), offset * channels * multiplier + at[3]);
    });
  },
});

export const TransposeConv2D = defineOperator('transpose_conv2d', {
  summary: 'Spreads each pixel of NHWC images over a window of weights [OC, KH, KW, IC], and adds a bias.',
  ...fieldsOfRank(4),
  props: { out_pad: integers(4), stride: integers(2), acc_type: accumulator, local_bound: localBound },
  shape(op, known) {
    const [input, weight] = [sizesOf(known, op.input, 4), sizesOf(known, op.weight, 4)];
    agreed('the number of input channels', input[3], weight[3]);
    checkAtLeast(1, 'strides', op.stride);
    const sizes = op.stride.map((stride, i) => {
      const [kernel, pads] = [weight[i + 1], op.outPad.slice(2 * i, 2 * i + 2)];
      if (!isDynamic(kernel)) checkAtLeast(1 - kernel, 'padding', pads);
      return ifKnown([input[i + 1], kernel], (size) => (size - 1) * stride + pads[0] + pads[1] + kernel);
    });
    return [input[0], ...sizes, channelsOut(op, known, weight[0])];
  },
  check: checkElements,
  compute(op, run) {
    const [{ outPad, stride }, shape, weight] = [op, run.shapeOf(op.input), run.shapeOf(op.weight)];
    const taps = (at: readonly number[]): Tap[] =>
      tapsBy(weight.slice(1, 3), shape, at[0], (i, offset) => (at[i + 1] - outPad[2 * i] - offset) / stride[i]);
    return convolve(op, run, denseTerms(weight, taps));
  },
});
