import { accumulator, integers, nanMode } from './attributes.ts';
import { defineOperator } from './operator.ts';
import { tensorOfRank, zeroPoint } from './types.ts';

const window = { kernel: integers(2), stride: integers(2), pad: integers(4) };

export const AvgPool2D = defineOperator('avg_pool2d', {
  summary: 'The mean of each window of NHWC images. Padding does not count.',
  operands: { input: tensorOfRank(4), input_zp: zeroPoint, output_zp: zeroPoint },
  results: { output: tensorOfRank(4) },
  props: { ...window, acc_type: accumulator },
});

export const MaxPool2D = defineOperator('max_pool2d', {
  summary: 'The largest element in each window of NHWC images.',
  operands: { input: tensorOfRank(4) },
  results: { output: tensorOfRank(4) },
  props: { ...window, nan_mode: nanMode },
});
