/** The passes and transform ops that lower transfers. */
import { definePatternsOp } from '../../../dialects/transform/index.ts';
import { boolProp, definePatternPass, intProp, option } from '../../../ir/index.ts';
import { maskedAccessPatterns } from '../masks/enclosing.ts';
import { definePatternSet } from '../pattern-set.ts';
import './optimizations.ts';
import { permutationMapPatterns } from './permutation-maps.ts';
import { transferToLoadPattern } from './to-loads.ts';
import { toScfPatterns } from './to-scf.ts';

const maxRankProp = { max_transfer_rank: intProp().withDefault(1) };

definePatternPass('lower-vector-transfers', {
  summary: 'Turns in-bounds transfers whose lanes are neighbours into plain or masked loads and stores.',
  options: { maxTransferRank: option.integer('Leave transfers of a higher rank', 1) },
  patterns: ({ maxTransferRank }) => [transferToLoadPattern(maxTransferRank)],
});

definePatternsOp('vector.lower_transfer', {
  summary: 'Turns in-bounds transfers whose lanes are neighbours into plain or masked loads and stores.',
  props: maxRankProp,
  format: '(`max_transfer_rank` `=` $max_transfer_rank^)? attr-dict',
  patterns: (op) => [transferToLoadPattern(op.maxTransferRank)],
});

definePatternSet('lower-vector-permutation-maps', 'vector.transfer_permutation_patterns', {
  summary: 'Moves the transposes and broadcasts of permutation maps out of transfers.',
  patterns: () => permutationMapPatterns,
});

definePatternPass('convert-vector-to-scf', {
  summary: 'Splits transfers into rows, and lowers strided rows and vector prints to loops over lanes.',
  options: {
    fullUnroll: option.boolean('Write out each row, in place of a loop and a buffer on the stack'),
    targetRank: option.integer('The highest rank of the transfers that remain', 1),
    lowerTensors: option.boolean('Also split transfers on tensors'),
    lowerScalable: option.boolean('Also loop over a number of rows that depends on vscale'),
  },
  creates: ['scf', 'memref', 'arith', 'ub'],
  patterns: (options) => [...maskedAccessPatterns, ...toScfPatterns(options)],
});

definePatternsOp('vector.transfer_to_scf', {
  summary: 'Splits transfers into rows, and lowers strided rows and vector prints to loops over lanes.',
  props: { ...maxRankProp, full_unroll: boolProp.withDefault(false) },
  format: 'oilist(`max_transfer_rank` `=` $max_transfer_rank | `full_unroll` `=` $full_unroll) attr-dict',
  patterns: (op) => toScfPatterns({ targetRank: op.maxTransferRank, fullUnroll: op.fullUnroll }),
});
