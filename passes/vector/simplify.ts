import * as vector from '../../dialects/vector/index.ts';
import { canonicalPatternsOf, definePatternPass, type Pattern } from '../../ir/index.ts';
import { leadingUnitDimPatterns } from './unit-dims/leading.ts';

/** The canonical forms of masks and of the accesses that they guard. */
function maskFolds(): Pattern[] {
  const { CreateMask, MaskedLoad, MaskedStore, Gather, Scatter, ExpandLoad, CompressStore } = vector;
  return canonicalPatternsOf(CreateMask, MaskedLoad, MaskedStore, Gather, Scatter, ExpandLoad, CompressStore);
}

definePatternPass('vector-simplify', {
  summary: 'Drops leading unit dims, and folds constant masks into the accesses that they guard.',
  patterns: () => [...maskFolds(), ...leadingUnitDimPatterns],
});
