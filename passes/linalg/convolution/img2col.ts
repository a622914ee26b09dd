/** A 2-D convolution as a matrix product with a copy of the image that has one row for each window. */
import { groupsOfLengths, type Reassociation } from '../../../dialects/common/reassociation.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type AffineExpr,
  AffineMap,
  applyPermutation,
  type Builder,
  dimExpr,
  elementTypeOf,
  isDynamic,
  type Operation,
  product,
  type Rewriter,
  range,
  rowMajorStrides,
  type Value,
} from '../../../ir/index.ts';
import { type ConvolutionForm, recognizeConvolution } from '../forms/index.ts';

export interface Img2Col {
  /** The op that copies the windows out of the image. */
  readonly columns: Operation;
  readonly result: Value;
}

/** A new tensor whose element at each index is that of `source` at `indices`. */
function gather(
  builder: Builder,
  source: Value,
  shape: readonly number[],
  indices: readonly AffineExpr[],
): linalg.GenericOp {
  const rank = shape.length;
  const inits = [tensor.empty(builder, shape, elementTypeOf(source.type))];
  const maps = [AffineMap.get(rank, 0, indices), AffineMap.identity(rank)];
  return linalg.buildGeneric(
    builder,
    { inputs: [source], inits, maps, iterators: linalg.allParallel(rank) },
    ([element]) => [element],
  );
}

function permuted(builder: Builder, source: Value, order: readonly number[]): Value {
  const indices = range(order.length).map((dim) => dimExpr(order.indexOf(dim)));
  return gather(builder, source, applyPermutation(linalg.operandShape(source), order), indices).results[0];
}

/** The indices within `shape` of a row-major position. */
function unflatten(position: AffineExpr, shape: readonly number[]): AffineExpr[] {
  let rest = position;
  return rowMajorStrides(shape).map((stride, dim) => {
    const index = dim === shape.length - 1 ? rest : rest.floorDiv(Math.max(stride, 1));
    rest = rest.mod(Math.max(stride, 1));
    return index;
  });
}

function slide(
  { strides, dilations }: ConvolutionForm,
  origin: readonly AffineExpr[],
  tap: readonly AffineExpr[],
): AffineExpr[] {
  return origin.map((index, i) => index.mul(strides[i]).add(tap[i].mul(dilations[i])));
}

const collapse = (builder: Builder, src: Value, reassociation: Reassociation): Value =>
  builder.emit(tensor.CollapseShape, { src, reassociation });

/** Where the channels stand in the image, and the features in the filter. */
interface Layout {
  readonly channelsFirst: boolean;
  readonly featuresFirst: boolean;
}

function asMatmul(builder: Builder, view: linalg.StructuredOp, form: ConvolutionForm, layout: Layout): Img2Col {
  const { channelsFirst, featuresFirst } = layout;
  const [image, filter, init] = view.op.operands;
  const outputShape = linalg.operandShape(init);
  const pixels = channelsFirst ? outputShape.slice(2) : outputShape.slice(1, 3);
  const taps = linalg.operandShape(filter).slice(...(featuresFirst ? [1] : [0, 3]));
  const reassociation = groupsOfLengths(channelsFirst ? [1, 1, 2] : [1, 2, 1]);
  const weights = collapse(builder, filter, groupsOfLengths(featuresFirst ? [1, 3] : [3, 1]));
  const inits = [collapse(builder, init, reassociation)];

  const origin = unflatten(dimExpr(channelsFirst ? 2 : 1), pixels);
  const tap = unflatten(dimExpr(channelsFirst ? 1 : 2), taps);
  const sizes = [pixels, taps].map(product);
  const columns = channelsFirst
    ? gather(
        builder,
        image,
        [outputShape[0], sizes[1], sizes[0]],
        [dimExpr(0), tap[0], ...slide(form, origin, tap.slice(1))],
      )
    : gather(builder, image, [outputShape[0], ...sizes], [dimExpr(0), ...slide(form, origin, tap), tap[2]]);

  const [batch, m, n, k] = range(4);
  const inputs = channelsFirst ? [weights, columns.results[0]] : [columns.results[0], weights];
  const inputDims = channelsFirst
    ? [
        [m, k],
        [batch, k, n],
      ]
    : [[batch, m, k], featuresFirst ? [n, k] : [k, n]];
  const maps = [...inputDims, [batch, m, n]].map((dims) => AffineMap.projection(4, dims));
  const parts = { inputs, inits, maps, iterators: linalg.iteratorsFor(maps[2]) };
  const matmul = linalg.buildGeneric(builder, parts, ([lhs, rhs, sum]) => {
    const payload = new linalg.Payload(builder);
    const term = payload.binary('mul', payload.cast(lhs, sum.type), payload.cast(rhs, sum.type));
    return [payload.binary('add', term, sum)];
  });
  const result = builder.emit(tensor.ExpandShape, {
    src: matmul.results[0],
    reassociation,
    outputShape,
    result: init.type,
  });
  return { columns, result };
}

/** Each channel of each image is a matrix of its own, times that channel's filter as a vector. */
function asBatchMatvec(builder: Builder, view: linalg.StructuredOp, form: ConvolutionForm): Img2Col {
  const [image, filter, init] = view.op.operands.map((operand, i) =>
    permuted(builder, operand, i === 1 ? [2, 0, 1] : [0, 3, 1, 2]),
  );
  const outputShape = linalg.operandShape(init);
  const filterShape = linalg.operandShape(filter);
  const [n, c, y, x, h, w] = range(6).map(dimExpr);
  const columns = gather(
    builder,
    image,
    [...outputShape, ...filterShape.slice(1)],
    [n, c, ...slide(form, [y, x], [h, w])],
  );
  const matrices = collapse(builder, columns.results[0], groupsOfLengths([2, 2, 2]));
  const [batch] = outputShape;
  const repeated =
    batch === 1 ? filter : gather(builder, filter, [batch, ...filterShape], range(1, 4).map(dimExpr)).results[0];
  const vectors = collapse(builder, repeated, groupsOfLengths([batch === 1 ? 1 : 2, 2]));
  const reassociation = groupsOfLengths([2, 2]);
  const outputs = [collapse(builder, init, reassociation)];
  const [src] = builder.create(linalg.BatchMatvec, { inputs: [matrices, vectors], outputs }).results;
  const planes = builder.emit(tensor.ExpandShape, { src, reassociation, outputShape });
  return { columns, result: tensor.castTo(builder, permuted(builder, planes, [0, 2, 3, 1]), view.inits[0].type) };
}

/** convolution  =>  a copy of each window into a row, and a matrix product */
export function convolutionToImg2Col(rw: Rewriter, view: linalg.StructuredOp): Img2Col | string {
  const form = recognizeConvolution(view);
  const supported = [
    linalg.Conv2DNhwcHwcf,
    linalg.Conv2DNhwcFhwc,
    linalg.Conv2DNchwFchw,
    linalg.DepthwiseConv2DNhwcHwc,
  ];
  if (!form || !supported.some((def) => def === form.def))
    return `the op is none of ${supported.map(({ name }) => name).join(', ')}`;
  if (view.onBuffers) return 'the operands must be tensors';
  if (
    view.op.operands
      .slice(form.def === linalg.DepthwiseConv2DNhwcHwc ? 0 : 1)
      .some((operand) => linalg.operandShape(operand).some(isDynamic))
  )
    return 'the shapes must be static';
  rw.focus(view.op);
  const layout = {
    channelsFirst: form.def === linalg.Conv2DNchwFchw,
    featuresFirst: form.def !== linalg.Conv2DNhwcHwcf,
  };
  const converted =
    form.def === linalg.DepthwiseConv2DNhwcHwc ? asBatchMatvec(rw, view, form) : asMatmul(rw, view, form, layout);
  rw.replace(view.op, converted.result);
  return converted;
}
