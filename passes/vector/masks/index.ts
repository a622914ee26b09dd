/** The passes and transform ops on masks. */
import { definePatternsOp } from '../../../dialects/transform/index.ts';
import { definePass, definePatternPass, option, rewriteOnce } from '../../../ir/index.ts';
import { definePatternSet } from '../pattern-set.ts';
import { allTrueMaskPattern } from './all-true.ts';
import { emulateMaskedAccess } from './emulate.ts';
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

definePass('vector-eliminate-masks', {
  summary: 'Replaces the masks that are sure to enable every lane with constant ones.',
  options: {
    vscaleMin: option.integer('The least vscale that the program runs at', 1),
    vscaleMax: option.integer('The greatest vscale that the program runs at', 1024),
  },
  run: (root, { vscaleMin: min, vscaleMax: max }) => rewriteOnce(root, [allTrueMaskPattern({ vscale: { min, max } })]),
});

definePatternPass('vector-emulate-masked-load-store', {
  summary: 'Turns masked loads and stores into a branch and a scalar access for each lane.',
  creates: ['scf', 'memref', 'arith'],
  patterns: () => [emulateMaskedAccess],
});
