/** Passes on a whole graph of structured ops on tensors, which shape it before any kernel is made. */
import * as tensor from '../../dialects/tensor/index.ts';
import {
  canonicalPatternsOf,
  definePass,
  definePatternPass,
  option,
  rewriteGreedily,
  rewriteOnce,
} from '../../ir/index.ts';
import { resolveDimPatterns } from '../memref/result-dims.ts';
import { targetOption } from '../target/option.ts';
import { emptyPatterns } from '../tensor/empties.ts';
import { attentionPattern } from './attention.ts';
import { foldStructured } from './constants.ts';
import { concatInPlace, padInPlace } from './destinations.ts';
import { fusionPatterns } from './fusion.ts';
import { gatherKernels } from './gather.ts';
import { layoutPattern } from './layouts.ts';
import { sinkingPatterns } from './transposes.ts';

const fastMath = option.boolean('Allow sums and products of floats to be taken in another order or precision', true);
const checkBounds = option.boolean('Assert that the sizes of an op agree before it is cut into slices');

export const chooseLayouts = definePatternPass('choose-layouts', {
  summary:
    'Folds small constants, puts the channels of convolutions last, and takes transpositions into indexing maps.',
  options: { fastMath },
  creates: ['linalg', 'tensor', 'arith'],
  driver: { topDown: true },
  patterns: (options) => [
    foldStructured,
    ...sinkingPatterns,
    layoutPattern(options.fastMath),
    ...canonicalPatternsOf(tensor.ExpandShape, tensor.CollapseShape),
    ...resolveDimPatterns,
  ],
});

export const fuseKernels = definePatternPass('fuse-kernels', {
  summary: 'Fuses chains of elementwise ops on tensors, into each other and into the reductions beside them.',
  creates: ['linalg', 'tensor', 'arith', 'affine'],
  driver: { topDown: true },
  patterns: fusionPatterns,
});

export const placeKernels = definePass('place-kernels', {
  summary: 'Brings the ops of each kernel together, and lets them write straight into padded and joined tensors.',
  options: { checkBounds },
  creates: ['linalg', 'tensor', 'arith', 'cf'],
  run(root, options) {
    gatherKernels(root);
    rewriteOnce(root, [concatInPlace(options.checkBounds), padInPlace]);
  },
});

export const tileAttention = definePass('tile-attention', {
  summary: 'Computes a product, its softmax and a second product by blocks of rows, where the scores are large.',
  options: { target: targetOption, checkBounds },
  creates: ['linalg', 'tensor', 'scf', 'affine', 'arith', 'cf'],
  run(root, options) {
    // Each block then makes its own small temporaries, in place of taking slices of large ones.
    if (rewriteOnce(root, [attentionPattern(options.target, options.checkBounds)]))
      rewriteGreedily(root, [...emptyPatterns(), ...resolveDimPatterns]);
  },
});
