import { FloatType } from '../../ir/index.ts';
import { BlockSizeAttr } from './attributes.ts';
import { defineOperator } from './operator.ts';
import { mxint8, only, tensorOfRank, tensorWithAxes } from './types.ts';

const data = only(...['f8E4M3FN', 'f8E5M2', 'f4E2M1FN', 'f6E2M3FN', 'f6E3M2FN'].map(FloatType.get), mxint8);
const scales = only(FloatType.get('f8E8M0FNU'));
const props = { block_size: BlockSizeAttr.prop };

export const MatMulTBlockScaled = defineOperator('matmul_t_block_scaled', {
  summary: 'Multiplies block-scaled matrices, of which the second is given transposed.',
  operands: {
    a_data: tensorOfRank(3, data),
    a_scale: tensorOfRank(3, scales),
    b_data: tensorOfRank(3, data),
    b_scale: tensorOfRank(3, scales),
  },
  results: { output_data: tensorOfRank(3) },
  props,
});

export const CastFromBlockScaled = defineOperator('cast_from_block_scaled', {
  summary: 'Multiplies each block along the last dimension by its scale.',
  operands: { input_data: tensorWithAxes(data), input_scale: tensorWithAxes(scales) },
  results: { output_data: tensorWithAxes() },
  props,
});

export const CastToBlockScaled = defineOperator('cast_to_block_scaled', {
  summary: 'Splits each block along the last dimension into a power of two and narrow numbers.',
  operands: { input_data: tensorWithAxes() },
  results: { output_data: tensorWithAxes(data), output_scale: tensorWithAxes(scales) },
  props,
  resultNames: () => ['output_data', 'output_scale'],
});
