import { definePatternsOp } from '../../../dialects/transform/index.ts';
import { definePatternPass, intProp, option, type Pattern } from '../../../ir/index.ts';
import { shapeCastUnitDimPatterns } from '../unit-dims/shape-casts.ts';
import { flattenTransferPattern } from './transfers.ts';

const summary = 'Turns contiguous transfers into transfers of one row, and drops unit dims around them.';
const NO_LIMIT = 2 ** 32 - 1;

const flatteningPatterns = (targetBits: number): Pattern[] => [
  flattenTransferPattern(targetBits),
  ...shapeCastUnitDimPatterns,
];

definePatternPass('vector-flatten-transfers', {
  summary,
  options: { targetVectorBitwidth: option.integer('Leave transfers whose rows have this many bits or more', NO_LIMIT) },
  creates: ['memref', 'affine'],
  patterns: ({ targetVectorBitwidth }) => flatteningPatterns(targetVectorBitwidth),
});

definePatternsOp('vector.flatten_vector_transfer_ops', {
  summary,
  props: { target_vector_bitwidth: intProp().orElse(NO_LIMIT) },
  format: '(`target_vector_bitwidth` `=` $target_vector_bitwidth^)? attr-dict',
  patterns: (op) => flatteningPatterns(op.targetVectorBitwidth),
});
