/** The named ops of fixed rank, one to a row: name, loops, how each operand is indexed, and body. See `Signature`. */
import { f64, i32, i64, type Type, type Value } from '../../ir/index.ts';
import type { BinaryFn } from './attributes.ts';
import type { PlainDef } from './elementwise.ts';
import { fixed, type WindowedDef, windowed } from './fixed.ts';
import type { PayloadFn } from './payload.ts';
import { Index } from './structured.ts';

const multiplyAdd: PayloadFn = (payload, args) => payload.multiplyAdd(args);

/** Like `multiplyAdd`, after taking its zero point off each input. */
const quantized: PayloadFn = (payload, [lhs, rhs, lhsZero, rhsZero, sum]) => {
  const centre = (value: Value, zero: Value): Value =>
    payload.binary('sub', payload.cast(value, sum.type), payload.cast(zero, sum.type));
  return payload.multiplyAdd([centre(lhs, lhsZero), centre(rhs, rhsZero), sum]);
};

/** Two steps of a linear congruential generator, one for each index, scaled to lie between the bounds. */
const pseudoRandom: PayloadFn = (payload, [low, high, seed, old]) => {
  const { builder } = payload;
  const integer = (value: number, type: Type): Value => payload.cast(builder.constant(value, i64), type);
  const position = (dim: number): Value => payload.cast(builder.emit(Index, { dim }), i32);
  const step = (lhs: Value, rhs: Value): Value =>
    payload.binary(
      'add',
      payload.binary('mul', payload.binary('add', lhs, rhs), integer(1103515245, i32)),
      integer(12345, i32),
    );
  const offset = integer(2 ** 31 - 1, f64);
  const bits = step(position(1), step(position(0), seed));
  const unsigned = payload.binary('add', offset, payload.cast(bits, f64));
  const scale = payload.binary('mul', payload.binary('sub', high, low), builder.constant(2.3283064e-10, f64));
  return payload.cast(payload.binary('add', payload.binary('mul', unsigned, scale), low), old.type);
};

function contraction(name: string, loops: string, operands: string, summary: string): PlainDef {
  return fixed(name, loops, operands, operands.includes('- -') ? quantized : multiplyAdd, summary);
}

function convolution(name: string, loops: string, operands: string): WindowedDef {
  const what = name.startsWith('depthwise') ? 'A convolution of each channel by itself' : 'A convolution';
  return operands.includes('- -')
    ? windowed(name, loops, operands, quantized, `${what}, less a zero point for each input`)
    : windowed(name, loops, operands, multiplyAdd, what);
}

function pooling(name: string, loops: string, operands: string, fn: BinaryFn): WindowedDef {
  const cast = fn.endsWith('unsigned') ? 'cast_unsigned' : 'cast_signed';
  const body: PayloadFn = (payload, [element, , old]) => payload.binary(fn, old, payload.cast(element, old.type, cast));
  return windowed(name, loops, operands, body, `Combines the elements under a sliding window by ${fn}`);
}

export const Dot = contraction(
  'dot',
  'k',
  'k k -',
  'Multiplies two vectors element by element, and sums into one number.',
);
export const Matvec = contraction('matvec', 'mk', 'mk k m', 'Adds a matrix times a vector.');
export const Vecmat = contraction('vecmat', 'nk', 'k kn n', 'Adds a vector times a matrix.');
export const BatchMatvec = contraction('batch_matvec', 'bmk', 'bmk bk bm', 'A matvec for each batch index.');
export const BatchVecmat = contraction('batch_vecmat', 'bnk', 'bk bkn bn', 'A vecmat for each batch index.');
export const Mmt4D = contraction('mmt4d', 'mnkijl', 'mkil nkjl mnij', 'A matmul on tiles, the right input transposed.');
export const BatchMmt4D = contraction('batch_mmt4d', 'bmnkijl', 'bmkil bnkjl bmnij', 'An mmt4d for each batch index.');
export const QuantizedMatmul = contraction(
  'quantized_matmul',
  'mnk',
  'mk kn - - mn',
  'A matmul less a zero point for each input.',
);
export const QuantizedBatchMatmul = contraction(
  'quantized_batch_matmul',
  'bmnk',
  'bmk bkn - - bmn',
  'A quantized matmul for each batch index.',
);
export const Conv1D = contraction('conv_1d', 'wW', 'w W w', 'Convolves a row with a filter.');
export const Conv2D = contraction('conv_2d', 'hwHW', 'hw HW hw', 'Convolves a plane with a filter.');
export const Conv3D = contraction('conv_3d', 'dhwDHW', 'dhw DHW dhw', 'Convolves a volume with a filter.');

export const Conv1DNwcWcf = convolution('conv_1d_nwc_wcf', 'nwfWc', 'nwc Wcf nwf');
export const Conv1DNcwFcw = convolution('conv_1d_ncw_fcw', 'nfwcW', 'ncw fcW nfw');
export const Conv2DNhwcHwcf = convolution('conv_2d_nhwc_hwcf', 'nhwfHWc', 'nhwc HWcf nhwf');
export const Conv2DNhwcHwcfQ = convolution('conv_2d_nhwc_hwcf_q', 'nhwfHWc', 'nhwc HWcf - - nhwf');
export const Conv2DNhwcFhwc = convolution('conv_2d_nhwc_fhwc', 'nhwfHWc', 'nhwc fHWc nhwf');
export const Conv2DNhwcFhwcQ = convolution('conv_2d_nhwc_fhwc_q', 'nhwfHWc', 'nhwc fHWc - - nhwf');
export const Conv2DNchwFchw = convolution('conv_2d_nchw_fchw', 'nfhwcHW', 'nchw fcHW nfhw');
export const Conv2DNchwFchwQ = convolution('conv_2d_nchw_fchw_q', 'nfhwcHW', 'nchw fcHW - - nfhw');
export const Conv2DNgchwFgchw = convolution('conv_2d_ngchw_fgchw', 'ngfhwcHW', 'ngchw fgcHW ngfhw');
export const Conv2DNgchwGfchw = convolution('conv_2d_ngchw_gfchw', 'ngfhwcHW', 'ngchw gfcHW ngfhw');
export const Conv2DNgchwGfchwQ = convolution('conv_2d_ngchw_gfchw_q', 'ngfhwcHW', 'ngchw gfcHW - - ngfhw');
export const Conv2DNhwgcGfhwc = convolution('conv_2d_nhwgc_gfhwc', 'nhwgfHWc', 'nhwgc gfHWc nhwgf');
export const Conv2DNhwgcGfhwcQ = convolution('conv_2d_nhwgc_gfhwc_q', 'nhwgfHWc', 'nhwgc gfHWc - - nhwgf');
export const Conv3DNdhwcDhwcf = convolution('conv_3d_ndhwc_dhwcf', 'ndhwfDHWc', 'ndhwc DHWcf ndhwf');
export const Conv3DNdhwcDhwcfQ = convolution('conv_3d_ndhwc_dhwcf_q', 'ndhwfDHWc', 'ndhwc DHWcf - - ndhwf');
export const Conv3DNcdhwFcdhw = convolution('conv_3d_ncdhw_fcdhw', 'nfdhwcDHW', 'ncdhw fcDHW nfdhw');

export const DepthwiseConv1DNwcWc = convolution('depthwise_conv_1d_nwc_wc', 'nwcW', 'nwc Wc nwc');
export const DepthwiseConv1DNcwCw = convolution('depthwise_conv_1d_ncw_cw', 'nwcW', 'ncw cW ncw');
export const DepthwiseConv1DNwcWcm = convolution('depthwise_conv_1d_nwc_wcm', 'nwcmW', 'nwc Wcm nwcm');
export const DepthwiseConv2DNhwcHwc = convolution('depthwise_conv_2d_nhwc_hwc', 'nhwcHW', 'nhwc HWc nhwc');
export const DepthwiseConv2DNhwcHwcQ = convolution('depthwise_conv_2d_nhwc_hwc_q', 'nhwcHW', 'nhwc HWc - - nhwc');
export const DepthwiseConv2DNchwChw = convolution('depthwise_conv_2d_nchw_chw', 'nhwcHW', 'nchw cHW nchw');
export const DepthwiseConv2DNhwcHwcm = convolution('depthwise_conv_2d_nhwc_hwcm', 'nhwcmHW', 'nhwc HWcm nhwcm');
export const DepthwiseConv2DNhwcHwcmQ = convolution('depthwise_conv_2d_nhwc_hwcm_q', 'nhwcmHW', 'nhwc HWcm - - nhwcm');
export const DepthwiseConv3DNdhwcDhwc = convolution('depthwise_conv_3d_ndhwc_dhwc', 'ndhwDHWc', 'ndhwc DHWc ndhwc');
export const DepthwiseConv3DNcdhwCdhw = convolution('depthwise_conv_3d_ncdhw_cdhw', 'ndhwDHWc', 'ncdhw cDHW ncdhw');
export const DepthwiseConv3DNdhwcDhwcm = convolution(
  'depthwise_conv_3d_ndhwc_dhwcm',
  'ndhwmDHWc',
  'ndhwc DHWcm ndhwcm',
);

export const PoolingNwcSum = pooling('pooling_nwc_sum', 'nwcW', 'nwc W nwc', 'add');
export const PoolingNwcMax = pooling('pooling_nwc_max', 'nwcW', 'nwc W nwc', 'max_signed');
export const PoolingNwcMaxUnsigned = pooling('pooling_nwc_max_unsigned', 'nwcW', 'nwc W nwc', 'max_unsigned');
export const PoolingNwcMin = pooling('pooling_nwc_min', 'nwcW', 'nwc W nwc', 'min_signed');
export const PoolingNwcMinUnsigned = pooling('pooling_nwc_min_unsigned', 'nwcW', 'nwc W nwc', 'min_unsigned');
export const PoolingNcwSum = pooling('pooling_ncw_sum', 'ncwW', 'ncw W ncw', 'add');
export const PoolingNcwMax = pooling('pooling_ncw_max', 'ncwW', 'ncw W ncw', 'max_signed');
export const PoolingNhwcSum = pooling('pooling_nhwc_sum', 'nhwcHW', 'nhwc HW nhwc', 'add');
export const PoolingNhwcMax = pooling('pooling_nhwc_max', 'nhwcHW', 'nhwc HW nhwc', 'max_signed');
export const PoolingNhwcMaxUnsigned = pooling('pooling_nhwc_max_unsigned', 'nhwcHW', 'nhwc HW nhwc', 'max_unsigned');
export const PoolingNhwcMin = pooling('pooling_nhwc_min', 'nhwcHW', 'nhwc HW nhwc', 'min_signed');
export const PoolingNhwcMinUnsigned = pooling('pooling_nhwc_min_unsigned', 'nhwcHW', 'nhwc HW nhwc', 'min_unsigned');
export const PoolingNchwSum = pooling('pooling_nchw_sum', 'nchwHW', 'nchw HW nchw', 'add');
export const PoolingNchwMax = pooling('pooling_nchw_max', 'nchwHW', 'nchw HW nchw', 'max_signed');
export const PoolingNdhwcSum = pooling('pooling_ndhwc_sum', 'ndhwcDHW', 'ndhwc DHW ndhwc', 'add');
export const PoolingNdhwcMax = pooling('pooling_ndhwc_max', 'ndhwcDHW', 'ndhwc DHW ndhwc', 'max_signed');
export const PoolingNdhwcMin = pooling('pooling_ndhwc_min', 'ndhwcDHW', 'ndhwc DHW ndhwc', 'min_signed');

export const FillRng2D = fixed(
  'fill_rng_2d',
  'mn',
  '- - - mn',
  pseudoRandom,
  'Fills a matrix with pseudo-random numbers between two bounds, from a seed.',
);
