/** The passes and transform ops that drop unit dims. A scalable `[1]` is none. */
import * as vector from '../../../dialects/vector/index.ts';
import { canonicalPatternsOf, definePatternPass } from '../../../ir/index.ts';
import { definePatternSet } from '../pattern-set.ts';
import { leadingUnitDimPatterns } from './leading.ts';
import { shapeCastUnitDimPatterns } from './shape-casts.ts';
import { dropInnermostUnitDims, dropUnitDimsOfBuffer } from './views.ts';

definePatternSet('vector-rank-reduce-transfers', 'vector.rank_reducing_subview_patterns', {
  summary: "Makes transfers go through views that leave out their buffers' unit dims.",
  patterns: () => [dropUnitDimsOfBuffer],
});

definePatternSet('vector-drop-innermost-unit-dims', 'vector.drop_inner_most_unit_dims_from_xfer_ops', {
  summary: 'Drops the last dims of a transfer and its buffer where both are 1.',
  patterns: () => [dropInnermostUnitDims],
});

definePatternSet('vector-drop-leading-unit-dims', 'vector.cast_away_vector_leading_one_dim', {
  summary: 'Drops leading unit dims from transfers, contractions, inserts, slices and elementwise ops.',
  patterns: () => leadingUnitDimPatterns,
});

definePatternSet('vector-drop-unit-dims-with-shape-cast', 'vector.drop_unit_dims_with_shape_cast', {
  summary: 'Drops unit dims from elementwise ops, transposes and the arguments of loops.',
  patterns: () => shapeCastUnitDimPatterns,
});

definePatternPass('vector-drop-unit-dims', {
  summary: 'Drops unit dims from transfers, their buffers and the ops between them.',
  patterns: () => [
    dropUnitDimsOfBuffer,
    dropInnermostUnitDims,
    ...shapeCastUnitDimPatterns,
    ...leadingUnitDimPatterns,
    ...canonicalPatternsOf(vector.ShapeCast, vector.Broadcast, vector.Extract),
  ],
});
