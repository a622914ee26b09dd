import * as arith from '../../dialects/arith/index.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as math from '../../dialects/math/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import { FloatType, i64, type Pattern, product, TensorType, type Value } from '../../ir/index.ts';
import { factorOf, zeroOf } from './convolutions.ts';
import { applyScale, extremesOf, saturate } from './scalars.ts';
import { isSigned, plainElement, type Tensor, type Translator, translation } from './translator.ts';
import { padImage, type Sliding, slidingSizes } from './windows.ts';

type Pooling = Sliding & { readonly kernel: readonly number[] };

/** The fields of a named pooling op, whose sums or extremes begin at `start`. */
function poolingFields(t: Translator, op: Pooling, image: Tensor, padding: () => Value, start: Value) {
  const sizes = [...slidingSizes(t, op, image, op.kernel), t.size(image, 3)];
  return {
    inputs: [padImage(t, image, op.pad, padding), tensor.empty(t.builder, op.kernel, start.type)],
    outputs: [linalg.buildFilled(t.builder, sizes, start)],
    strides: op.stride,
    dilations: [1, 1],
  };
}

/** max_pool2d x  =>  linalg.pooling_nhwc_max (pad x), or a generic like it if NaN is ignored */
const maxPool = translation(tosa.MaxPool2D, (op, t) => {
  const { pick, neutral } = extremesOf(op.input, op.nanMode).max;
  const start = t.operand(neutral, plainElement(op.input));
  const fields = poolingFields(t, op, t.plain(op.input), () => start, start);
  if (pick !== arith.MaxNumF)
    return t.builder.create(isSigned(op.input) ? linalg.PoolingNhwcMax : linalg.PoolingNhwcMaxUnsigned, fields).results;
  const maps = linalg.signatures.get(linalg.PoolingNhwcMax)?.maps(op.stride) ?? [];
  const parts = { inputs: fields.inputs, inits: fields.outputs, maps, iterators: linalg.iteratorsFor(maps[2]) };
  return linalg.buildGeneric(t.builder, parts, ([x, , best]) => t.binary(pick, best, x)).results;
});

/** In the body that computes an output, how many elements of its window lie in the image, as an i64. */
function countInside(t: Translator, { kernel, stride, pad }: Pooling, extents: readonly Value[]): Value {
  const [rows, columns] = kernel.map((length, axis) => {
    const [before, after] = pad.slice(2 * axis);
    if (before === 0 && after === 0) return t.builder.index(length);
    const first = t.sub(t.mul(t.builder.emit(linalg.Index, { dim: axis + 1 }), stride[axis]), before);
    return t.sub(t.binary(arith.MinSI, t.add(first, length), extents[axis]), t.binary(arith.MaxSI, first, 0));
  });
  return t.convert(t.mul(rows, columns), i64);
}

/** The specification divides integers by multiplying with a reciprocal of 31 bits. */
function divideByCount(t: Translator, sum: Value, count: Value): Value {
  const bits = t.sub(64, t.builder.fold(math.CountLeadingZeros, { operand: t.sub(count, 1) }));
  return applyScale(t, sum, t.binary(arith.DivUI, t.shiftLeft(2 ** 30 + 1, bits), count), t.add(bits, 30));
}

/** avg_pool2d x  =>  linalg.pooling_nhwc_sum (pad x) / the number of elements that are no padding */
const averagePool = translation(tosa.AvgPool2D, (op, t) => {
  const accumulator = tosa.widestOf(op.accType, plainElement(op.input));
  const [element, image] = [plainElement(op.output), factorOf(t, op.input, op.inputZp, accumulator)];
  // The sum starts with the zero point taken off each element of the window, padding included.
  const start = image.zeroPoint
    ? t.mul(t.convert(image.zeroPoint, accumulator), -product(op.kernel))
    : t.operand(0, accumulator);
  const fields = poolingFields(t, op, image.values, () => zeroOf(t, image), start);
  const sums = t.builder.create(linalg.PoolingNhwcSum, fields).results[0].as(TensorType);
  const extents = [1, 2].map((dim) => t.builder.index(t.size(image.values, dim)));
  if (element instanceof FloatType)
    return t.map(sums, element, ([sum]) =>
      t.convert(t.div(sum, t.convert(countInside(t, op, extents), sum.type)), element),
    );
  const outputZp = t.convert(t.scalar(op.outputZp), i64, isSigned(op.output));
  return t.map(sums, element, ([sum]) =>
    saturate(t, t.add(divideByCount(t, sum, countInside(t, op, extents)), outputZp), element, isSigned(op.output)),
  );
});

export const poolingLowerings: readonly Pattern[] = [maxPool, averagePool];
