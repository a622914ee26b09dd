/** conv(x, w, bias)  =>  bias + linalg.conv(pad x, w), with the padding at the zero point of x */
import { groupsOfLengths } from '../../dialects/common/reassociation.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import {
  type AnyOpDef,
  constantInt,
  FloatType,
  type Mixed,
  type NamedArgs,
  type Pattern,
  range,
  TensorType,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { broadcastTo } from './broadcast.ts';
import { isSigned, plainElement, type Tensor, type Translator, translation } from './translator.ts';
import { padImage, slidingSizes } from './windows.ts';

/** An operand of a sum of products. */
export interface Factor {
  readonly values: Tensor;
  /** Undefined where it is known to be zero. */
  readonly zeroPoint?: Value;
}

/** Linalg extends by the sign, so unsigned integers are widened here. */
export function factorOf(t: Translator, operand: Value, zeroPoint: Value, accumulator: Type): Factor {
  const element = isSigned(operand) ? plainElement(operand) : accumulator;
  const values = t.converted(t.plain(operand), element, false);
  const isZero = element instanceof FloatType || constantInt(zeroPoint) === 0n;
  return { values, zeroPoint: isZero ? undefined : t.convert(t.scalar(zeroPoint), element, isSigned(operand)) };
}

/** The element that stands for zero. */
export const zeroOf = (t: Translator, { values, zeroPoint }: Factor): Value =>
  t.operand(zeroPoint ?? 0, values.type.element);

/** A named op, and its twin that takes zero points. */
type Twins = readonly [plain: AnyOpDef, quantized: AnyOpDef];

function contract(
  t: Translator,
  [plain, quantized]: Twins,
  factors: readonly Factor[],
  init: Value,
  props?: NamedArgs,
): Tensor {
  const isQuantized = factors.some(({ zeroPoint }) => zeroPoint);
  const inputs = [
    ...factors.map(({ values }) => values),
    ...(isQuantized ? factors.map((factor) => zeroOf(t, factor)) : []),
  ];
  return t.builder
    .createNamed(isQuantized ? quantized : plain, { inputs, outputs: [init], ...props })
    .results[0].as(TensorType);
}

/** The sums as the output's elements, each with the bias of its channel. */
export function addBias(t: Translator, sums: Tensor, { bias, output }: { bias: Value; output: Value }): Tensor {
  const element = plainElement(output);
  const biases = broadcastTo(t, t.plain(bias), [t.size(sums, sums.type.rank - 1)]);
  return t.map(sums, element, ([sum, x]) => t.add(t.convert(sum, element), t.convert(x, element, isSigned(bias))), [
    biases,
  ]);
}

/** How a named op wants the weights, and the sizes that they decide. */
interface Plan {
  readonly twins: Twins;
  readonly weights: Tensor;
  readonly window: readonly Mixed[];
  /** The last sizes of the named op's result. Two are merged afterwards. */
  readonly channels: readonly Mixed[];
}

function convolution(def: typeof tosa.Conv2D, planFor: (t: Translator, weights: Tensor) => Plan): Pattern {
  return translation(def, (op, t) => {
    const accumulator = tosa.widestOf(op.accType, plainElement(op.input));
    const image = factorOf(t, op.input, op.inputZp, accumulator);
    const filter = factorOf(t, op.weight, op.weightZp, accumulator);
    const { twins, weights, window, channels } = planFor(t, filter.values);
    const places = slidingSizes(t, op, image.values, window);
    const padded = padImage(t, image.values, op.pad, () => zeroOf(t, image));
    const factors = [
      { ...image, values: padded },
      { ...filter, values: weights },
    ];
    const init = t.filled([...places, ...channels], 0, accumulator);
    const sums = contract(t, twins, factors, init, { strides: op.stride, dilations: op.dilation });
    return addBias(t, tensor.collapse(t.builder, sums, groupsOfLengths([...places.map(() => 1), channels.length])), op);
  });
}

/** For weights [OC, ...window, IC], which may have to become [...window, IC, OC]. */
const dense =
  (twins: Twins, filtersGoLast: boolean) =>
  (t: Translator, given: Tensor): Plan => {
    const sizes = t.sizes(given);
    const weights = filtersGoLast ? linalg.buildTransposed(t.builder, given, [...range(1, sizes.length), 0]) : given;
    return { twins, weights, window: sizes.slice(1, -1), channels: [sizes[0]] };
  };

/** For weights [KH, KW, C, M]. */
function depthwise(t: Translator, given: Tensor): Plan {
  const [height, width, channels, copies] = t.sizes(given);
  const window = [height, width];
  if (copies !== 1) {
    const twins = [linalg.DepthwiseConv2DNhwcHwcm, linalg.DepthwiseConv2DNhwcHwcmQ] as const;
    return { twins, weights: given, window, channels: [channels, copies] };
  }
  const weights = tensor.collapse(t.builder, given, [[0], [1], [2, 3]]);
  return {
    twins: [linalg.DepthwiseConv2DNhwcHwc, linalg.DepthwiseConv2DNhwcHwcQ],
    weights,
    window,
    channels: [channels],
  };
}

/** matmul(a, b)  =>  linalg.batch_matmul */
const matMul = translation(tosa.MatMul, (op, t) => {
  const element = tosa.widestOf(plainElement(op.output), plainElement(op.a));
  const [a, b] = [factorOf(t, op.a, op.aZp, element), factorOf(t, op.b, op.bZp, element)];
  const sizes = t.resultSizes(op.output, 3, (dim) => t.size((dim < 2 ? a : b).values, dim));
  const sums = contract(t, [linalg.BatchMatmul, linalg.QuantizedBatchMatmul], [a, b], t.filled(sizes, 0, element));
  return t.converted(sums, plainElement(op.output));
});

export const convolutionLowerings = (prefersHwcf: boolean): Pattern[] => [
  convolution(
    tosa.Conv2D,
    prefersHwcf
      ? dense([linalg.Conv2DNhwcHwcf, linalg.Conv2DNhwcHwcfQ], true)
      : dense([linalg.Conv2DNhwcFhwc, linalg.Conv2DNhwcFhwcQ], false),
  ),
  convolution(tosa.Conv3D, dense([linalg.Conv3DNdhwcDhwcf, linalg.Conv3DNdhwcDhwcfQ], true)),
  convolution(tosa.DepthwiseConv2D, depthwise),
  matMul,
];
