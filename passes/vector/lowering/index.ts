/** The passes and transform ops that turn vector ops into simpler ones. */
import { definePatternsOp } from '../../../dialects/transform/index.ts';
import { boolProp, definePatternPass, i32, oneOf, option } from '../../../ir/index.ts';
import { definePatternSet } from '../pattern-set.ts';
import { CONTRACTION_STRATEGIES, contractionPatterns } from './contraction.ts';
import { gatherPatterns, gatherToRows, scatterPatterns } from './gather.ts';
import { outerProductToRows } from './outer-product.ts';
import { multiReductionPatterns, REDUCTION_STRATEGIES, scanToSlices } from './reductions.ts';
import {
  bitCastToRows,
  equalizeShuffle,
  fmaToRows,
  fromElementsByRows,
  interleaveToRows,
  interleaveToShuffle,
  stepToConstant,
  toElementsByRows,
} from './rows.ts';
import { broadcastToRows, shapeCastToMoves } from './shapes.ts';
import { extractSliceToElements, slicePatterns } from './slices.ts';
import { TRANSPOSE_STRATEGIES, transposePatterns } from './transpose.ts';

definePatternSet('lower-vector-outerproduct', 'vector.lower_outerproduct', {
  summary: 'Turns outer products into multiply-adds of rows.',
  patterns: () => [outerProductToRows],
});
definePatternSet('lower-vector-broadcast', 'vector.lower_broadcast', {
  summary: 'Turns broadcasts of vectors into inserts of rows.',
  patterns: () => [broadcastToRows],
});
definePatternSet('lower-vector-shape-cast', 'vector.lower_shape_cast', {
  summary: 'Turns shape casts into extracts and inserts.',
  patterns: () => [shapeCastToMoves],
});
definePatternSet('lower-vector-bitcast', 'vector.lower_bitcast', {
  summary: 'Unrolls bit casts to one dimension.',
  patterns: () => [bitCastToRows],
});
definePatternSet('lower-vector-interleave', 'vector.lower_interleave', {
  summary: 'Unrolls interleaves and deinterleaves to one dimension.',
  patterns: () => [interleaveToRows],
});
definePatternSet('vector-interleave-to-shuffle', 'vector.interleave_to_shuffle', {
  summary: 'Turns interleaves of fixed rows into shuffles.',
  patterns: () => [interleaveToShuffle],
});
definePatternSet('lower-vector-scan', 'vector.lower_scan', {
  summary: 'Turns scans into arithmetic on slices.',
  patterns: () => [scanToSlices],
});
definePatternSet('unroll-vector-gather', 'vector.lower_gather', {
  summary: 'Unrolls gathers to one dimension.',
  patterns: () => [gatherToRows],
});
definePatternSet('unroll-vector-to-elements', 'vector.unroll_to_elements', {
  summary: 'Takes vectors apart a row at a time.',
  patterns: () => [toElementsByRows],
});
definePatternSet('unroll-vector-from-elements', 'vector.unroll_from_elements', {
  summary: 'Puts vectors together a row at a time.',
  patterns: () => [fromElementsByRows],
});
definePatternPass('lower-vector-gather', {
  summary: 'Turns gathers into a conditional load for each lane.',
  patterns: () => gatherPatterns,
});
definePatternPass('lower-vector-scatter', {
  summary: 'Turns scatters into a conditional store for each lane.',
  patterns: () => scatterPatterns,
});
definePatternPass('lower-vector-fma', {
  summary: 'Unrolls fused multiply-adds to one dimension.',
  patterns: () => [fmaToRows],
});
definePatternPass('lower-vector-step', {
  summary: 'Turns fixed lane numbers into constants.',
  patterns: () => [stepToConstant],
});
definePatternPass('lower-vector-shuffle', {
  summary: 'Gives both operands of each flat shuffle one length.',
  patterns: () => [equalizeShuffle],
});
definePatternPass('lower-vector-strided-slices', {
  summary: 'Turns strided slices into moves of rows and shuffles.',
  patterns: () => slicePatterns,
});
definePatternPass('vector-slices-to-elements', {
  summary: 'Takes slices of fixed rows element by element.',
  patterns: () => [extractSliceToElements],
});

const STRATEGY_FORMAT = '(`lowering_strategy` `=` $lowering_strategy^)? attr-dict';

const CONTRACT = 'Turns contractions into dot products, outer products, elementwise arithmetic or matrix intrinsics.';
definePatternPass('lower-vector-contract', {
  summary: CONTRACT,
  options: { loweringStrategy: option.choice('The form to aim for', CONTRACTION_STRATEGIES) },
  patterns: ({ loweringStrategy }) => contractionPatterns(loweringStrategy),
});
definePatternsOp('vector.lower_contraction', {
  summary: CONTRACT,
  props: {
    lowering_strategy: oneOf(['dot', 'llvmintr', 'outerproduct', 'parallelarith'], i32).withDefault('outerproduct'),
  },
  format: STRATEGY_FORMAT,
  patterns: (op) => contractionPatterns(op.loweringStrategy),
});

const REDUCE = 'Turns reductions over several dimensions into arithmetic on rows, or into reductions of rows.';
definePatternPass('lower-vector-multi-reduction', {
  summary: REDUCE,
  options: { loweringStrategy: option.choice('Which dimensions make up a row', REDUCTION_STRATEGIES) },
  patterns: ({ loweringStrategy }) => multiReductionPatterns(loweringStrategy),
});
definePatternsOp('vector.lower_multi_reduction', {
  summary: REDUCE,
  props: { lowering_strategy: oneOf(['innerparallel', 'innerreduction'], i32).withDefault('innerparallel') },
  format: STRATEGY_FORMAT,
  patterns: (op) =>
    multiReductionPatterns(op.loweringStrategy === 'innerparallel' ? 'inner-parallel' : 'inner-reduction'),
});

const TRANSPOSE = 'Turns transposes into moves of elements, shuffles or matrix intrinsics.';
definePatternPass('lower-vector-transpose', {
  summary: TRANSPOSE,
  options: { loweringStrategy: option.choice('The form to aim for', TRANSPOSE_STRATEGIES) },
  patterns: ({ loweringStrategy }) => transposePatterns(loweringStrategy),
});
const STRATEGY_OF_KEYWORD = {
  eltwise: 'eltwise',
  llvmintr: 'llvmintr',
  shuffle_1d: 'shuffle1d',
  shuffle_16x16: 'shuffle16x16',
} as const;
definePatternsOp('vector.lower_transpose', {
  summary: TRANSPOSE,
  props: {
    lowering_strategy: oneOf(['eltwise', 'llvmintr', 'shuffle_1d', 'shuffle_16x16'], i32).withDefault('eltwise'),
    avx2_lowering_strategy: boolProp.withDefault(false),
  },
  format:
    'oilist(`lowering_strategy` `=` $lowering_strategy | `avx2_lowering_strategy` `=` $avx2_lowering_strategy) attr-dict',
  // LLVM picks the AVX2 instructions for a shuffle by itself.
  patterns: (op) =>
    transposePatterns(op.avx2LoweringStrategy ? 'shuffle16x16' : STRATEGY_OF_KEYWORD[op.loweringStrategy]),
});
