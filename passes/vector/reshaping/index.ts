/** The passes and transform ops that change how vector work is grouped and ordered. */

import { definePatternsOp } from '../../../dialects/transform/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import { definePatternPass, isPermutation, option, PipelineError, range } from '../../../ir/index.ts';
import { definePatternSet } from '../pattern-set.ts';
import { bitCastBubblingPatterns, bitCastToSlices } from './bitcasts.ts';
import { absorbExtensions, productToOuterProduct, toContractionPatterns, toRowsByRows } from './contractions.ts';
import { chainedReductionPatterns, reductionToScalars } from './reductions.ts';
import { elementsToShuffleTree } from './shuffle-tree.ts';
import { narrowAccessPatterns, sinkPatterns } from './sink.ts';
import { nativeShapes } from './tiles.ts';
import { unrollPatterns } from './unroll.ts';

definePatternPass('vector-unroll', {
  summary: 'Splits ops on large vectors into several on a native shape.',
  options: {
    shapes: option.strings("The native shape of each op, such as 'arith.addf:2x4,vector.contract:4x4x1' or '*:8'"),
    order: option.integers('The loops of a contraction with this many, outermost first'),
    reverse: option.boolean('Go over the tiles with the last dimension outermost'),
  },
  patterns({ shapes, order, reverse }) {
    if (!isPermutation(order)) throw new PipelineError(`the order ${order.join(',')} does not name each loop once`);
    return unrollPatterns({
      tileOf: nativeShapes(shapes),
      orderOf(op, rank) {
        if (op.is(vector.Contraction) && order.length === rank) return order;
        return reverse ? range(rank).reverse() : undefined;
      },
    });
  },
});

definePatternPass('vector-sink', {
  summary: 'Moves broadcasts and transposes after arithmetic, and extracts before it and into loads.',
  patterns: () => [...sinkPatterns, ...narrowAccessPatterns],
});
definePatternsOp('vector.sink_ops', {
  summary: 'Moves broadcasts and transposes after arithmetic, and extracts before it.',
  patterns: () => sinkPatterns,
});
definePatternsOp('vector.sink_mem_ops', {
  summary: 'Loads and stores only the elements that are used.',
  patterns: () => narrowAccessPatterns,
});

definePatternPass('vector-reduction-to-contract', {
  summary: 'Turns sums of products into contractions, and folds transposes and broadcasts into their maps.',
  patterns: () => toContractionPatterns,
});
definePatternsOp('vector.reduction_to_contract', {
  summary:
    'Sinks transposes and broadcasts, turns sums of products into contractions, and folds the former into those.',
  patterns: () => [...toContractionPatterns, ...sinkPatterns],
});
definePatternSet('vector-fold-extensions', 'vector.fold_arith_extension', {
  summary: 'Lets contractions extend their own factors.',
  patterns: () => [absorbExtensions],
});
definePatternSet('vector-elementwise-to-outerproduct', 'vector.elementwise_to_vector', {
  summary: 'Turns the product of a repeated column and a repeated row into an outer product.',
  patterns: () => [productToOuterProduct],
});
definePatternPass('vector-contract-to-mmt', {
  summary: 'Transposes the factors of matrix products so that both have the summed dimension last.',
  patterns: () => [toRowsByRows],
});

definePatternPass('vector-merge-reductions', {
  summary: 'Adds vectors before summing them up. Float sums may round differently, and lose the sign of a zero.',
  patterns: () => chainedReductionPatterns,
});
definePatternPass('vector-break-down-reductions', {
  summary: 'Turns reductions of short vectors into scalar arithmetic.',
  options: { maxElements: option.integer('The longest vector to take apart', 2) },
  patterns: ({ maxElements }) => [reductionToScalars(maxElements)],
});
definePatternPass('vector-break-down-bitcasts', {
  summary: 'Casts long rows to wider elements a slice at a time.',
  options: { maxElements: option.integer('The longest row to leave whole', 4) },
  patterns: ({ maxElements }) => [bitCastToSlices(maxElements)],
});
definePatternPass('vector-bubble-bitcasts', {
  summary: 'Moves bit casts past extracts and inserts, so that those work on the wider elements.',
  patterns: () => bitCastBubblingPatterns,
});
definePatternPass('lower-vector-to-from-elements-to-shuffle-tree', {
  summary: 'Turns vectors made from the elements of others into trees of shuffles.',
  patterns: () => [elementsToShuffleTree],
});
