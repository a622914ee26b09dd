/** A convolution as three changes of basis around one batch matmul. */
import { leadingSlice } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type Builder,
  ceilDiv,
  FloatType,
  type Operation,
  type Rewriter,
  sameElements,
  TensorType,
  type Type,
  type Value,
} from '../../../ir/index.ts';
import { recognizeConvolution } from '../forms/index.ts';

export function buildZeros(builder: Builder, shape: readonly number[], element: Type): Value {
  const init = tensor.empty(builder, shape, element);
  return linalg.buildFill(builder, builder.constant(0, element), init).results[0];
}

/** An image of exactly this shape: padded with zeros, and without what no window reaches. */
function fitTo(builder: Builder, image: Value<TensorType>, shape: readonly number[]): Value {
  const kept = shape.map((size, dim) => Math.min(size, image.type.shape[dim]));
  const source = sameElements(kept, image.type.shape) ? image : tensor.extractSlice(builder, image, leadingSlice(kept));
  if (sameElements(kept, shape)) return source;
  const [low, high] = [shape.map(() => 0), shape.map((size, dim) => size - kept[dim])];
  return tensor.pad(builder, { source, low, high, value: builder.constant(0, image.type.element) }).result;
}

/** Sums over the channels, for each place in a tile: `[h, w, tileH, tileW, n, c] x [h, w, c, f]`. */
function multiplyTiles(builder: Builder, tiles: Value<TensorType>, filter: Value<TensorType>, element: Type): Value {
  const reassociation = [[0, 1], [2, 3, 4], [5]];
  const rhs = builder.emit(tensor.CollapseShape, { src: filter, reassociation: [[0, 1], [2], [3]] });
  const lhs = builder.emit(tensor.CollapseShape, { src: tiles, reassociation });
  const features = filter.type.shape[3];
  const outputs = [buildZeros(builder, [...lhs.type.shape.slice(0, 2), features], element)];
  const [src] = builder.create(linalg.BatchMatmul, { inputs: [lhs, rhs], outputs }).results;
  return builder.emit(tensor.ExpandShape, {
    src,
    reassociation,
    outputShape: [...tiles.type.shape.slice(0, 5), features],
  });
}

/** Why `winogradConvolution` would decline, if it would. */
export function checkWinograd(view: linalg.StructuredOp, fmr: linalg.WinogradFmr): string | undefined {
  const form = recognizeConvolution(view);
  if (form?.def !== linalg.Conv2DNhwcFhwc) return 'the op is not a linalg.conv_2d_nhwc_fhwc';
  if (view.onBuffers || !view.isStatic) return 'the operands must be tensors of static shape';
  if (!view.body.args.every(({ type }) => type instanceof FloatType)) return 'the elements must be floats';
  if ([...form.strides, ...form.dilations].some((step) => step !== 1)) return 'all strides and dilations must be 1';
  const window = linalg.operandShape(view.inputs[1]).slice(1, 3);
  const { r } = linalg.WINOGRAD_SCHEMES[fmr];
  return window.includes(r) && window.every((size) => size === r || size === 1)
    ? undefined
    : `${fmr} needs a filter of ${r}x${r}, ${r}x1 or 1x${r}`;
}

/** conv_2d_nhwc_fhwc(x, f)  =>  output_transform (batch_matmul (input_transform x, filter_transform f)) */
export function winogradConvolution(
  rw: Rewriter,
  view: linalg.StructuredOp,
  fmr: linalg.WinogradFmr,
): Operation | string {
  const problem = checkWinograd(view, fmr);
  if (problem) return problem;
  rw.focus(view.op);
  const [image, filter, init] = view.op.operands.map((operand) => operand.as(TensorType));
  const [batch, height, width, features] = init.type.shape;
  const channels = image.type.shape[3];
  const axes = linalg.winogradAxes(fmr, filter.type.shape.slice(1, 3));
  const extents = axes.map(({ m, r }) => m + r - 1);
  const counts = [height, width].map((size, i) => ceilDiv(size, axes[i].m));
  const covered = counts.map((count, i) => count * axes[i].m);

  const filterInit = tensor.empty(rw, [...extents, channels, features], filter.type.element);
  const weights = rw.emit(linalg.WinogradFilterTransform, { filter, output: filterInit, fmr });
  const input = fitTo(rw, image, [batch, ...covered.map((size, i) => size + axes[i].r - 1), channels]);
  const tilesInit = tensor.empty(rw, [...extents, ...counts, batch, channels], image.type.element);
  const tiles = rw.emit(linalg.WinogradInputTransform, { input, output: tilesInit, fmr });
  const value = multiplyTiles(rw, tiles, weights, init.type.element);
  const output = fitTo(rw, init, [batch, ...covered, features]);
  const summed = rw.create(linalg.WinogradOutputTransform, { value, output, fmr });
  const last =
    output === init
      ? summed
      : rw.create(tensor.ExtractSlice, { source: summed.result, ...leadingSlice(init.type.shape) });
  rw.replace(view.op, last);
  return last;
}
