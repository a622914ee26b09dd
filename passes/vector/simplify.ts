import * as vector from '../../dialects/vector/index.ts';
import { canonicalPatternsOf, definePatternPass, option, type Pattern } from '../../ir/index.ts';
import { bitCastBubblingPatterns } from './reshaping/bitcasts.ts';
import { nativeShapes } from './reshaping/tiles.ts';
import { unrollPatterns } from './reshaping/unroll.ts';
import { leadingUnitDimPatterns } from './unit-dims/leading.ts';

/** The canonical forms of masks and of the accesses that they guard. */
function maskFolds(): Pattern[] {
  const { CreateMask, MaskedLoad, MaskedStore, Gather, Scatter, ExpandLoad, CompressStore } = vector;
  return canonicalPatternsOf(CreateMask, MaskedLoad, MaskedStore, Gather, Scatter, ExpandLoad, CompressStore);
}

definePatternPass('vector-simplify', {
  summary:
    'Drops leading unit dims, moves bit casts past slices, and folds constant masks into the accesses that they guard.',
  options: { unrollShapes: option.strings('Also unroll these ops, as `shapes` of vector-unroll does') },
  patterns: ({ unrollShapes }) => [
    ...(unrollShapes.length > 0 ? unrollPatterns({ tileOf: nativeShapes(unrollShapes) }) : []),
    ...maskFolds(),
    ...bitCastBubblingPatterns,
    ...leadingUnitDimPatterns,
  ],
});
