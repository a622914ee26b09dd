import { definePatternsOp } from '../../dialects/transform/index.ts';
import { boolProp, definePatternPass, flagProp, option } from '../../ir/index.ts';
import { definePatternSet } from '../vector/pattern-set.ts';
import { tensorSlicePatterns } from '../vector/transfers/tensor-slices.ts';
import { sliceBubblingPatterns } from './bubble-slices.ts';
import { decomposeConcat } from './concat.ts';
import { asConstantPatterns, sliceAsConstant } from './constants.ts';
import { emptyPatterns } from './empties.ts';
import { gatherSlicePatterns } from './gather-slices.ts';
import { expandBeforeCollapse, extractFromCollapse, reshapeSlicePatterns } from './reshapes.ts';
import { consecutiveSlicePatterns, rankExpansionPatterns } from './slices.ts';

definePatternSet('fold-tensor-subset-ops', 'tensor.fold_tensor_subset_ops', {
  summary: 'Folds slices of tensors into other slices and into vector transfers.',
  patterns: () => [...tensorSlicePatterns, ...consecutiveSlicePatterns],
});

definePatternSet('tensor-merge-slices', 'tensor.merge_consecutive_insert_extract_slice', {
  summary: 'Merges a slice of a slice, and an insertion of an insertion, into one.',
  patterns: () => consecutiveSlicePatterns,
});

definePatternSet('tensor-drop-rank-expansions', 'tensor.drop_redundant_insert_slice_rank_expansion', {
  summary: 'Removes insertions that only add dimensions of size 1 next to an extraction.',
  patterns: () => rankExpansionPatterns,
});

definePatternSet('tensor-fold-reshapes-into-slices', 'tensor.reassociative_reshape_folding', {
  summary: 'Lets slices add and drop dimensions of size 1 in the place of reshapes.',
  patterns: () => reshapeSlicePatterns,
});

definePatternSet('tensor-bubble-up-slices', 'tensor.bubble_up_extract_slice', {
  summary: 'Takes slices before reshapes instead of after them.',
  patterns: () => sliceBubblingPatterns,
});

definePatternSet('tensor-decompose-concat', 'tensor.decompose_concat', {
  summary: 'Turns each concatenation into insertions into an empty tensor.',
  patterns: () => [decomposeConcat],
});

definePatternPass('tensor-bubble-up-expansions', {
  summary: 'Moves an expand_shape before a collapse_shape of other dimensions.',
  patterns: () => [expandBeforeCollapse],
});

definePatternPass('tensor-fold-extract-from-collapse', {
  summary: 'Reads elements from the source of a collapse_shape.',
  creates: ['affine', 'arith'],
  patterns: () => [extractFromCollapse],
});

definePatternPass('tensor-fold-constant-slices', {
  summary: 'Turns the only slice of a constant into a constant.',
  patterns: () => [sliceAsConstant],
});

definePatternPass('tensor-gather-collapsed-slices', {
  summary: 'Computes each slice of a collapse_shape in loops over its source.',
  options: { useForeach: option.boolean("Make one 'scf.forall', not nested 'scf.for' loops") },
  creates: ['scf', 'affine', 'arith'],
  patterns: ({ useForeach }) => gatherSlicePatterns(useForeach),
});

definePatternsOp('tensor.fold_tensor_empty', {
  summary: 'Turns slices, reshapes and concatenations of empty tensors into empty tensors.',
  props: { fold_single_use_only: boolProp.withDefault(false) },
  patterns: (op) => emptyPatterns(op.foldSingleUseOnly),
});

definePatternsOp('tensor.rewrite_as_constant', {
  summary: 'Turns pads of constants, and tensors generated from a constant, into constants.',
  props: { aggressive: flagProp },
  format: '(`aggressive` $aggressive^)? attr-dict',
  patterns: (op) => asConstantPatterns(op.aggressive),
});
