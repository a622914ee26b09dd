import { accumulator, integers, localBound } from './attributes.ts';
import { defineOperator } from './operator.ts';
import { tensorOfRank, zeroPoint } from './types.ts';

const operandsOfRank = (rank: number) => ({
  input: tensorOfRank(rank),
  weight: tensorOfRank(rank),
  bias: tensorOfRank(1),
  input_zp: zeroPoint,
  weight_zp: zeroPoint,
});

const convolution = (name: string, summary: string, axes: number) =>
  defineOperator(name, {
    summary,
    operands: operandsOfRank(axes + 2),
    results: { output: tensorOfRank(axes + 2) },
    props: {
      pad: integers(2 * axes),
      stride: integers(axes),
      dilation: integers(axes),
      acc_type: accumulator,
      local_bound: localBound,
    },
  });

export const Conv2D = convolution('conv2d', 'Convolves NHWC images with weights [OC, KH, KW, IC], and adds a bias.', 2);
export const Conv3D = convolution(
  'conv3d',
  'Convolves NDHWC volumes with weights [OC, KD, KH, KW, IC], and adds a bias.',
  3,
);
export const DepthwiseConv2D = convolution(
  'depthwise_conv2d',
  'Convolves each channel of NHWC images with its own weights [KH, KW, C, M], and adds a bias.',
  2,
);

export const TransposeConv2D = defineOperator('transpose_conv2d', {
  summary: 'Spreads each pixel of NHWC images over a window of weights [OC, KH, KW, IC], and adds a bias.',
  operands: operandsOfRank(4),
  results: { output: tensorOfRank(4) },
  props: { out_pad: integers(4), stride: integers(2), acc_type: accumulator, local_bound: localBound },
});

export const MatMul = defineOperator('matmul', {
  summary: 'Multiplies two batches of matrices.',
  operands: { a: tensorOfRank(3), b: tensorOfRank(3), a_zp: zeroPoint, b_zp: zeroPoint },
  results: { output: tensorOfRank(3) },
});
