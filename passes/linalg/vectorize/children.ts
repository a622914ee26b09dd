import * as vector from '../../../dialects/vector/index.ts';
import { canonicalPatternsOf, type Listener, type Operation, rewriteGreedily } from '../../../ir/index.ts';
import { absorbExtensions, toContractionPatterns } from '../../vector/reshaping/contractions.ts';
import { sinkPatterns } from '../../vector/reshaping/sink.ts';
import { copyForwardingPatterns } from '../../vector/transfers/copies.ts';
import { permutationMapPatterns } from '../../vector/transfers/permutation-maps.ts';
import { tensorSlicePatterns } from '../../vector/transfers/tensor-slices.ts';
import { decomposePad } from '../layout/index.ts';
import { padVectorizationPatterns } from './pads.ts';
import type { VectorizeOptions } from './space.ts';
import { vectorizationPattern } from './vectorize.ts';

export interface ChildrenOptions extends Pick<VectorizeOptions, 'gathersAnyRank' | 'flattensDepthwise'> {
  readonly vectorizesPadding?: boolean;
  /** Lets contractions extend their own factors. */
  readonly absorbsExtensions?: boolean;
  /** Leaves sums of products as reductions. */
  readonly keepsReductions?: boolean;
  /** Leaves transposes and broadcasts in the maps of transfers. */
  readonly keepsPermutationMaps?: boolean;
  readonly listener?: Listener;
}

/** Vectorizes each op of static shape within `root`, and tidies up what that gives. */
export function vectorizeChildren(root: Operation, options: ChildrenOptions = {}): void {
  const { listener, vectorizesPadding } = options;
  const patterns = [
    ...copyForwardingPatterns,
    vectorizationPattern(options),
    ...(options.keepsPermutationMaps ? [] : permutationMapPatterns),
    ...(options.keepsReductions ? [] : toContractionPatterns),
    ...sinkPatterns,
    ...canonicalPatternsOf(vector.TransferRead, vector.TransferWrite),
    ...tensorSlicePatterns,
    ...(options.absorbsExtensions ? [absorbExtensions] : []),
    ...(vectorizesPadding ? padVectorizationPatterns : []),
  ];
  rewriteGreedily(root, patterns, { listener });
  // Only the pads that no transfer could take over are spelled out.
  if (vectorizesPadding) rewriteGreedily(root, [...patterns, decomposePad], { listener });
}
