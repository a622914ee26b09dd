/** The passes and transform ops that make transfers fewer or cheaper. */
import { definePatternsOp, defineTransformOp, FUNCTIONAL_FORMAT, opHandle } from '../../../dialects/transform/index.ts';
import {
  definePass,
  definePatternPass,
  flagProp,
  i32,
  oneOf,
  option,
  Rewriter,
  rewriteOnce,
} from '../../../ir/index.ts';
import { eraseDeadAllocations } from '../../memref/allocations.ts';
import { definePatternSet } from '../pattern-set.ts';
import { copyForwardingPatterns } from './copies.ts';
import { forwardTransfers } from './forwarding.ts';
import { hoistBroadcasts, hoistTransfers } from './hoisting.ts';
import { inferInBounds } from './in-bounds.ts';
import { scalarTransferPatterns } from './scalars.ts';
import { SPLIT_STRATEGIES, splitPattern } from './split.ts';
import { tensorSlicePatterns } from './tensor-slices.ts';

definePass('vector-forward-transfers', {
  summary: 'Replaces reads with the vectors that were written there, and erases writes that are overwritten unseen.',
  run: (root) => forwardTransfers(new Rewriter(), root),
});

definePatternPass('vector-forward-copies', {
  summary: 'Makes transfers skip scratch buffers that only pad a copy.',
  patterns: () => copyForwardingPatterns,
});

definePass('vector-infer-in-bounds', {
  summary: 'Marks the dims of transfers that are sure to be in bounds.',
  run: (root) => rewriteOnce(root, [inferInBounds]),
});

definePatternPass('vector-scalarize-transfers', {
  summary: 'Turns transfers of which only single elements matter into scalar loads and stores.',
  options: { allowMultipleUses: option.boolean('Also replace a read from which several elements are extracted') },
  patterns: ({ allowMultipleUses }) => scalarTransferPatterns(allowMultipleUses),
});

definePatternSet('vector-fold-tensor-slices', 'tensor.fold_tensor_subset_ops_into_vector_transfers', {
  summary: 'Makes transfers go straight to the tensors that slices are cut from or put into.',
  patterns: () => tensorSlicePatterns,
});

const splitSummary = 'Gives transfers that may be out of bounds a fast path that is in bounds.';

definePatternPass('vector-split-transfers', {
  summary: splitSummary,
  options: {
    strategy: option.choice('How the slow path moves its data', [
      'linalg-copy',
      'vector-transfer',
      'force-in-bounds',
      'none',
    ]),
  },
  patterns: ({ strategy }) => [splitPattern(strategy)],
});

definePatternsOp('vector.split_transfer_full_partial', {
  summary: splitSummary,
  props: { split_transfer_strategy: oneOf(SPLIT_STRATEGIES, i32).withDefault('linalg-copy') },
  format: '(`split_transfer_strategy` `=` $split_transfer_strategy^)? attr-dict',
  patterns: (op) => [splitPattern(op.splitTransferStrategy)],
});

definePass('hoist-transfers', {
  summary:
    'Moves transfers out of loops, which then carry their vectors, and broadcasts that the next iteration undoes.',
  run(root) {
    const rewriter = new Rewriter();
    hoistTransfers(rewriter, root, 'guard');
    hoistBroadcasts(rewriter, root);
  },
});

const hoistingFields = {
  operands: { target: opHandle },
  results: { transformed: opHandle },
  format: FUNCTIONAL_FORMAT,
};

defineTransformOp('transform.structured.hoist_redundant_vector_transfers', {
  summary:
    "Moves transfers out of loops. One that may not run gets an scf.if, or with 'verify_non_zero_trip' stays as it is.",
  ...hoistingFields,
  props: { verify_non_zero_trip: flagProp },
  consumes: ['target'],
  applyToEach(target, { verifyNonZeroTrip }, { rewriter }) {
    hoistTransfers(rewriter, target, verifyNonZeroTrip ? 'skip' : 'guard');
    return [target];
  },
});

defineTransformOp('transform.structured.hoist_redundant_vector_broadcasts', {
  summary: 'Moves a broadcast that the next iteration undoes out of its loop.',
  ...hoistingFields,
  consumes: ['target'],
  applyToEach(target, _, { rewriter }) {
    hoistBroadcasts(rewriter, target);
    return [target];
  },
});

defineTransformOp('transform.memref.erase_dead_alloc_and_stores', {
  summary: 'Forwards vector writes to reads, then erases the buffers that nothing reads, with all that writes to them.',
  operands: { target: opHandle },
  format: FUNCTIONAL_FORMAT,
  applyToEach(target, _, { rewriter }) {
    forwardTransfers(rewriter, target);
    eraseDeadAllocations(rewriter, target);
    return [];
  },
});
