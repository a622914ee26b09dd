/** Patterns that swap a slice with its producer, and those that tidy up after tiling. */

import * as affine from '../../../dialects/affine/index.ts';
import { sliceOf } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import { definePatternsOp } from '../../../dialects/transform/index.ts';
import { canonicalPatternsOf, definePatternPass, opDefs, type Pattern, pattern } from '../../../ir/index.ts';
import { sliceBubblingPatterns } from '../../tensor/bubble-slices.ts';
import { consecutiveSlicePatterns } from '../../tensor/slices.ts';
import { isWholeSize } from './coverage.ts';
import { planSliceFusion } from './fuse-producers.ts';

const SHARED = 'the whole tensor is needed too';

/** slice(structured(x))  =>  structured(slice(x)) */
const sliceOfStructured = pattern('slice-of-structured-op', tensor.ExtractSlice, {
  match(op) {
    const producer = op.source.producer(linalg.Structured);
    if (producer?.results.length !== 1) return 'the source is not the only result of a structured op';
    if (!op.source.hasOneUse) return SHARED;
    return op.result.type.rank < op.sizes.length ? 'the slice drops dimensions' : planSliceFusion(op);
  },
  rewrite(fusion, rw) {
    fusion(rw);
  },
});

/** slice(pad(x))  =>  pad(slice(x)) */
const sliceOfPad = pattern('slice-of-pad', tensor.ExtractSlice, {
  match(op) {
    if (!op.source.producer(tensor.Pad)) return 'the source is not a pad';
    return op.sizes.every((_, dim) => isWholeSize(op, op.source, dim)) ? 'the slice is all of it' : planSliceFusion(op);
  },
  rewrite(fusion, rw) {
    fusion(rw);
  },
});

/** slice(fill(v, x))  =>  fill(v, slice(x)), with any strides and dropped dimensions */
const sliceOfFill = pattern('slice-of-fill', tensor.ExtractSlice, {
  match({ source }) {
    const fill = source.producer(linalg.Fill);
    if (!fill) return 'the source is not a fill';
    return source.hasOneUse ? fill : SHARED;
  },
  rewrite: ({ inputs, outputs }, rw, op) =>
    linalg.buildFill(
      rw,
      inputs[0],
      rw.emit(tensor.ExtractSlice, { source: outputs[0], ...sliceOf(op), result: op.result.type }),
    ),
});

definePatternPass('linalg-bubble-up-slices', {
  summary: 'Makes structured ops compute only the slice of their result that is used.',
  patterns: () => [sliceOfStructured],
});

definePatternPass('linalg-swap-slice-of-pad', {
  summary: 'Turns slices of padded tensors into padded slices.',
  patterns: () => [sliceOfPad],
});

definePatternPass('linalg-swap-slice-of-fill', {
  summary: 'Turns slices of filled tensors into filled slices.',
  patterns: () => [sliceOfFill],
});

/** The canonical forms of the ops that tiling makes. */
export function tilingCanonicalizations(): Pattern[] {
  const linalgOps = [...opDefs.values()].filter(({ name }) => name.startsWith('linalg.'));
  return canonicalPatternsOf(
    ...[affine.Apply, affine.For, affine.Min, affine.Max, memref.SubView, memref.View, scf.For, scf.Parallel],
    ...[tensor.Cast, tensor.Empty, tensor.ExtractSlice, tensor.InsertSlice, tensor.Pad],
    ...linalgOps,
  );
}

definePatternsOp('linalg.tiling_canonicalization', {
  summary: 'The canonical forms of the ops that tiling makes.',
  patterns: tilingCanonicalizations,
});

/** What lets a slice pass through casts, reshapes and other slices. */
export function sliceCleanups(): Pattern[] {
  return [...canonicalPatternsOf(tensor.ExtractSlice), ...consecutiveSlicePatterns, ...sliceBubblingPatterns];
}
