import * as linalg from '../../dialects/linalg/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import { isNumberType, MemRefType, pattern } from '../../ir/index.ts';
import { hasGaps, mayOverlap } from '../analysis/memory/index.ts';

/**
 * memref.copy a, (subview b)  =>  linalg.copy ins(a) outs(subview b)
 * Pads, slices and concatenations become such copies, which the runtime would do in a loop for any rank and type.
 */
export const stridedCopyToKernel = pattern('strided-copy-to-kernel', memref.Copy, {
  match({ source, target }) {
    if (!source.is(MemRefType) || !target.is(MemRefType) || !isNumberType(source.type.element))
      return 'it is not between ranked buffers of numbers';
    if (!hasGaps(source) && !hasGaps(target)) return 'it moves one run of bytes';
    return mayOverlap(source, target) ? 'the buffers may overlap' : { source, target };
  },
  rewrite: ({ source, target }, rw) => rw.create(linalg.Copy, { inputs: [source], outputs: [target] }),
});
