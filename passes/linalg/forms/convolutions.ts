/** Convolutions and poolings as others of lower rank. */
import { leadingSlice, withoutDims } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type AnyOpDef,
  anyOp,
  DenseAttr,
  definePatternPass,
  i64,
  type Operation,
  opDefs,
  pattern,
  type Rewriter,
  range,
  TensorType,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { type ConvolutionForm, recognizeConvolution } from './recognize.ts';

interface Downscaling {
  readonly form: ConvolutionForm;
  readonly target: AnyOpDef;
  /** 0 for the height and 1 for the width. */
  readonly axis: number;
  /** Where that axis is in each operand. */
  readonly dims: readonly number[];
}

function planDownscaling(view: linalg.StructuredOp): Downscaling | string {
  if (!view.onTensors) return 'the op works on buffers';
  const form = recognizeConvolution(view);
  if (form?.signature.windowed.length !== 2) return 'the op is not a 2-D convolution or pooling';
  const target = opDefs.get(form.def.name.replace('2d', '1d').replaceAll(/hw(?!ise)/g, 'w'));
  if (!target) return `'${form.def.name}' has no 1-D form`;
  for (const [axis, letter] of form.signature.windowed.entries()) {
    const dims = form.signature.operands.map((letters) => letters.toLowerCase().indexOf(letter));
    const [, window, output] = view.op.operands.map((operand, i) => linalg.operandShape(operand)[dims[i]]);
    if (window === 1 && output === 1) return { form, target, axis, dims };
  }
  return 'neither axis has a window and an output of size 1';
}

/** A 2-D convolution or pooling whose window and output are one row or one column becomes a 1-D one on slices. */
export function downscaleConvolution(rw: Rewriter, view: linalg.StructuredOp): Operation | string {
  const plan = planDownscaling(view);
  if (typeof plan === 'string') return plan;
  const { form, target, axis, dims } = plan;
  rw.focus(view.op);
  const [input, window, output] = view.op.operands.map((operand, i) =>
    tensor.extractSlice(rw, operand, leadingSlice(tensor.sizesOf(rw, operand).with(dims[i], 1)), [dims[i]]),
  );
  const steps = { strides: withoutDims(form.strides, [axis]), dilations: withoutDims(form.dilations, [axis]) };
  const lower = rw.createNamed(target, {
    inputs: [input, window],
    outputs: [output],
    ...(linalg.Windowed.covers(target) && steps),
  });
  if (linalg.Windowed.covers(target))
    for (const [name, values] of Object.entries(steps))
      lower.setAttr(name, DenseAttr.get(VectorType.get([1], i64), values.map(BigInt)));
  rw.replace(view.op, tensor.insertWhole(rw, lower.results[0], view.inits[0]));
  return lower;
}

/** Gives `to` the strides and dilations of `from` as they are written, and its other attributes. */
export function copyWindowAttrs(from: linalg.WindowedOp, to: Operation): void {
  for (const name of ['strides', 'dilations']) to.setAttr(name, from.getAttr(name));
  to.attrs = from.attrs;
}

function mergeLastDims(rank: number): number[][] {
  return [...range(rank - 2).map((dim) => [dim]), [rank - 2, rank - 1]];
}

/** depthwise_conv_2d_nhwc_hwcm with a multiplier of 1  =>  depthwise_conv_2d_nhwc_hwc */
const dropUnitMultiplier = pattern(
  'drop-unit-depthwise-multiplier',
  anyOp(linalg.DepthwiseConv2DNhwcHwcm, linalg.DepthwiseConv2DNhwcHwcmQ),
  {
    match({ inputs: [, filter], outputs: [init] }) {
      if (!filter.is(TensorType) || !init.is(TensorType)) return 'the op works on buffers';
      return filter.type.shape[3] === 1 && init.type.shape[4] === 1 ? init : 'the channel multiplier is not 1';
    },
    rewrite(init, rw, op) {
      const collapse = (src: Value): Value =>
        rw.emit(tensor.CollapseShape, { src, reassociation: mergeLastDims(linalg.operandShape(src).length) });
      const def =
        op.def === linalg.DepthwiseConv2DNhwcHwcm ? linalg.DepthwiseConv2DNhwcHwc : linalg.DepthwiseConv2DNhwcHwcQ;
      const simpler = rw.create(def, { inputs: op.inputs.with(1, collapse(op.inputs[1])), outputs: [collapse(init)] });
      copyWindowAttrs(op, simpler);
      return tensor.expandShape(rw, simpler.results[0], init.type, mergeLastDims(init.type.rank));
    },
  },
);

definePatternPass('simplify-depthwise-conv', {
  summary: 'Drops the channel multiplier of depthwise convolutions where it is 1.',
  patterns: () => [dropUnitMultiplier],
});
