/** 1-D convolutions and poolings, unrolled over the window: each tap is one product of whole vectors. */
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  AffineMap,
  type Builder,
  Dim,
  FloatType,
  invertPermutation,
  isDynamic,
  isNumberType,
  Mapping,
  type Mixed,
  type Operation,
  range,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { coveringDims, type VectorizeOptions, VectorSpace } from './space.ts';
import type { Plan } from './structured.ts';

type Vector = Value<VectorType>;

/** What one tap adds to a run of outputs, given the inputs under it and its weights. */
type Step = (builder: Builder, inputs: Vector, weights: Value | undefined, sums: Vector) => Value;

/** The loops in the order that the dims of each operand's vector have while the taps are applied. */
interface Arrangement {
  readonly image: readonly number[];
  /** Undefined for a pooling, which does not read its window. */
  readonly filter: readonly number[] | undefined;
  readonly output: readonly number[];
  readonly step: Step;
}

const onLanes = (builder: Builder, op: Operation, operands: readonly Value[], { dims }: VectorType): readonly Value[] =>
  new vector.Widener(builder, dims).build(op, operands);

function converted(builder: Builder, cast: Operation | undefined, value: Value): Value {
  if (!cast) return value;
  if (value.is(VectorType)) return onLanes(builder, cast, [value], value.type)[0];
  return builder.clone(cast, new Mapping(cast.operands, [value])).results[0];
}

function poolingStep(view: linalg.StructuredOp): Step | undefined {
  const sum = linalg.accumulationOf(view);
  const { cast, source } = sum ? linalg.peelCast(sum.term) : {};
  if (!sum || source !== view.inputArgs[0] || !vector.kindOfOp(sum.combine)) return undefined;
  return (builder, inputs, _, sums) =>
    onLanes(builder, sum.combine, [converted(builder, cast, inputs), sums], sums.type)[0];
}

type Product = (builder: Builder, inputs: Value, weights: Value, sums: Vector) => Value;

function contraction(kind: vector.CombiningKind): Product {
  const [n, w, f, c] = range(4);
  const indexingMaps = [
    [n, w, c],
    [c, f],
    [n, w, f],
  ].map((loops) => AffineMap.projection(4, loops));
  const iteratorTypes = linalg.iteratorsFor(indexingMaps[2]);
  return (builder, lhs, rhs, acc) =>
    builder.emit(vector.Contraction, { lhs, rhs, acc, result: acc.type, indexingMaps, iteratorTypes, kind });
}

function lanewise({ multiply, combine }: linalg.ContractionBody, flattens: boolean): Product {
  return (builder, inputs, weights, sums) => {
    const [batch, width, channels] = sums.type.dims;
    const dims = flattens && !channels.scalable ? [batch, width.min * channels.min] : sums.type.dims;
    const [lhs, rhs, acc] = [inputs, vector.broadcast(builder, weights, sums.type.dims), sums].map((value) =>
      vector.shapeCast(builder, value, dims),
    );
    const [result] =
      acc.type.element instanceof FloatType
        ? [builder.emit(vector.FMA, { lhs, rhs, acc })]
        : onLanes(builder, combine, [...onLanes(builder, multiply, [lhs, rhs], acc.type), acc], acc.type);
    return vector.shapeCast(builder, result, sums.type);
  };
}

function arrange(
  view: linalg.StructuredOp,
  dims: linalg.ConvolutionDims,
  options: VectorizeOptions,
): Arrangement | string {
  const { batch, outputImage: width, filterLoop: tap, inputChannel, outputChannel, depth } = dims;
  const roles = [batch, inputChannel, outputChannel, depth].map(({ length }) => length).join('');
  const pool = poolingStep(view);
  if (pool && roles === '2000') {
    const order = [batch[0], ...width, batch[1]];
    return { image: order, filter: undefined, output: order, step: pool };
  }
  const body = linalg.contractionBodyOf(view);
  if (!body || !linalg.isMultiplyAdd(body)) return 'the body is neither a sum of products nor a pooling';
  const kind = body.combine.is(arith.OrI) ? 'or' : 'add';
  const products: Record<string, Product | undefined> = {
    '0000': (builder, lhs, rhs, acc) => builder.emit(vector.OuterProduct, { lhs, rhs, acc, kind }),
    '1110': contraction(kind),
    '1001': lanewise(body, options.flattensDepthwise ?? false),
  };
  const product = products[roles];
  if (!product) return 'the batch and channel loops are not those of a plain or depthwise convolution';
  return {
    image: [...batch, ...width, ...inputChannel, ...depth],
    filter: [...tap, ...inputChannel, ...outputChannel, ...depth],
    output: [...batch, ...width, ...outputChannel, ...depth],
    step: (builder, inputs, weights = inputs, sums) =>
      product(builder, converted(builder, body.casts[0], inputs), converted(builder, body.casts[1], weights), sums),
  };
}

interface Window {
  readonly taps: number;
  readonly width: number;
  readonly stride: number;
  readonly dilation: number;
  /** The dim of the image and of the output that the window slides along. */
  readonly axis: number;
}

/** With a stride, neighbouring outputs do not have neighbouring inputs, so each is a run of its own. */
function applyTaps(
  builder: Builder,
  window: Window,
  step: Step,
  image: Vector,
  filter: Vector | undefined,
  output: Vector,
): Value {
  const { taps, width, stride, dilation, axis } = window;
  const [length, starts] = stride === 1 ? [width, [0]] : [1, range(width)];
  const offsets = (start: number): number[] => output.type.dims.map((_, dim) => (dim === axis ? start : 0));
  const run = (whole: Vector, start: number): Vector =>
    vector.extractSlice(
      builder,
      whole,
      offsets(start),
      whole.type.dims.map(({ min }, dim) => (dim === axis ? length : min)),
    );
  const inputs = range(taps).map((tap) => starts.map((start) => run(image, start * stride + tap * dilation)));
  const weights = range(taps).map((tap) => filter && vector.extract(builder, filter, [tap]));
  let sums = starts.map((start) => run(output, start));
  for (const tap of range(taps))
    sums = sums.map((sum, i) => step(builder, inputs[tap][i], weights[tap], sum).as(VectorType));
  return sums.reduce((whole, sum, i) => vector.insertSlice(builder, sum, whole, offsets(starts[i])), output);
}

export function planConvolution(
  view: linalg.StructuredOp,
  roles: linalg.ConvolutionDims,
  options: VectorizeOptions,
): Plan | string {
  if (roles.outputImage.length !== 1)
    return 'only 1-D convolutions can be vectorized: tile and decompose this one first';
  if (view.inputs.length !== 2 || !view.body.args.every(({ type }) => isNumberType(type)))
    return 'the operands are not an image, a filter and an output of numbers';
  const arrangement = arrange(view, roles, options);
  if (typeof arrangement === 'string') return arrangement;
  const ranges = view.knownLoopRanges;
  const [[widthLoop], [tapLoop], [channelLoop]] = [roles.outputImage, roles.filterLoop, roles.depth];
  if (ranges.some((size, loop) => isDynamic(size) && loop !== channelLoop))
    return 'only the channels of a depthwise convolution may be dynamic';
  const given = ranges.some(isDynamic) ? options.sizes?.[channelLoop] : undefined;
  const dims = coveringDims(
    ranges,
    given && ranges.map((size) => (isDynamic(size) ? given : Dim.get(Math.max(size, 1)))),
  );
  if (typeof dims === 'string') return dims;
  const [[stride], [dilation]] = [roles.strides, roles.dilations];
  if (stride < 1 || dilation < 1) return 'the stride and the dilation must be positive';
  const window = {
    taps: ranges[tapLoop],
    width: ranges[widthLoop],
    stride,
    dilation,
    axis: roles.batch.length > 0 ? 1 : 0,
  };

  return (rw) => {
    // The stretch of the image that the windows cover counts as one more loop.
    const [spanLoop, span] = [view.numLoops, (window.width - 1) * stride + (window.taps - 1) * dilation + 1];
    const channels = (loop: number): Mixed => linalg.buildSize(rw, view.inits[0], view.maps[2].resultOfDim(loop) ?? 0);
    const space = new VectorSpace(rw, [...dims, Dim.get(span)], [...ranges, span], channels, options);
    const stored = view.maps.map((map) => map.results.map((result) => result.asDim() ?? spanLoop));
    const wanted = [
      arrangement.image.map((loop) => (loop === widthLoop ? spanLoop : loop)),
      arrangement.filter,
      arrangement.output,
    ];
    const orders = wanted.map((loops, i) => loops?.map((loop) => stored[i].indexOf(loop)) ?? []);
    const mapAt = (i: number): AffineMap => AffineMap.projection(spanLoop + 1, stored[i]);
    const read = (i: number): Vector =>
      space.read(view.op.operands[i], mapAt(i), stored[i], { padding: rw.constant(0, view.body.args[i].type) });
    const [image, filter, output] = [read(0), arrangement.filter && read(1), read(2)];
    const sums = applyTaps(
      rw,
      window,
      arrangement.step,
      vector.transpose(rw, image, orders[0]),
      filter && vector.transpose(rw, filter, orders[1]),
      vector.transpose(rw, output, orders[2]),
    );
    return space.write(vector.transpose(rw, sums, invertPermutation(orders[2])), view.inits[0], mapAt(2), stored[2]);
  };
}
