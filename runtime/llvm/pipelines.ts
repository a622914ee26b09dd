/** Which of LLVM's passes run on a module. */
import { libLLVM } from './library.ts';
import type { OptLevel } from './machine.ts';

/** Named in a pipeline, a newer instcombine aborts unless one round reaches a fixed point. */
const instcombine = (): string => (libLLVM().version >= 18 ? 'instcombine<no-verify-fixpoint>' : 'instcombine');

/**
 * `default<On>` decides by its level whether to vectorize, whatever the pass builder's options say. The other choice
 * is had from the part of the pipeline before the vectorizers, and the clean-up that would follow them.
 */
export function generalPipeline(optLevel: OptLevel, vectorize: boolean): string {
  if (vectorize === optLevel >= 2) return `default<O${optLevel}>`;
  const passes = [
    'loop(loop-rotate)',
    ...(vectorize ? ['loop-vectorize', 'slp-vectorizer'] : []),
    'vector-combine',
    `loop-unroll<O${optLevel}>`,
    'sroa',
    instcombine(),
    'loop-mssa(licm)',
    'alignment-from-assumptions',
    'div-rem-pairs',
    'simplifycfg',
  ];
  return `thinlto-pre-link<O${optLevel}>,function(${passes.join(',')}),globaldce`;
}

/** For kernels that are tiled, vectorized and unrolled already. What is left to do is to tidy their addresses and loops. */
export function tunedPipeline(): string {
  const passes = [
    // Without its weights, the rare path of a maths function would be computed every time.
    'lower-expect',
    'sroa',
    'early-cse<memssa>',
    'simplifycfg',
    instcombine(),
    'loop-mssa(loop-rotate,licm)',
    'simplifycfg',
  ];
  return `cgscc(inline),function(${passes.join(',')}),globaldce`;
}

/**
 * With AVX-512, LLVM 22 aborts when it takes the lane out of a logical op on one-lane masks. With pieces as large as
 * these, the scalarizer splits only vectors of one lane and of pointers.
 */
export const scalarizeSingleLanes = 'function(scalarizer<min-bits=1000000000>)';
export const firstWithScalarizerOptions = 20;
