/** The passes and transform ops on masks. */
import { definePatternsOp } from '../../../dialects/transform/index.ts';
import { definePatternPass } from '../../../ir/index.ts';
import { definePatternSet } from '../pattern-set.ts';
import { enclosingMaskPatterns, maskedAccessPatterns } from './enclosing.ts';
import { boxMaskPatterns, materializationPatterns } from './materialize.ts';

definePatternPass('lower-vector-mask', {
  summary: 'Moves the mask of each vector.mask into the transfer or gather within it.',
  patterns: enclosingMaskPatterns,
});

definePatternsOp('vector.lower_masked_transfers', {
  summary: 'Moves the mask of each vector.mask into the transfer or gather within it.',
  patterns: () => maskedAccessPatterns,
});

const boxMasks = {
  summary: 'Builds masks of several dims row by row, and spells out constant ones.',
  patterns: () => boxMaskPatterns,
};
definePatternSet('lower-vector-create-mask', 'vector.lower_create_mask', boxMasks);
definePatternsOp('vector.lower_masks', boxMasks);

definePatternSet('vector-materialize-masks', 'vector.materialize_masks', {
  summary: 'Computes masks of one row by comparison, and masks the lanes of a row that are out of bounds.',
  patterns: () => materializationPatterns,
});
