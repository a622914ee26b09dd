/** `terrace-ir/passes`: the main passes with typed options, and the steps of a schedule. Every pass can be named in text. */
import '../passes/index.ts';

export { defineDataflow, solve } from '../passes/analysis/dataflow/index.ts';
export {
  AddressTests,
  Callers,
  type MemoryUse,
  mayConflict,
  mayOverlap,
  memoryUsesOf,
} from '../passes/analysis/memory/index.ts';
export {
  type Cycle,
  dropOverflowPromises,
  initReduction,
  loopReductions,
  Reduction,
  reductionOf,
} from '../passes/analysis/reductions/index.ts';
export { constantBound, defineBounds, provably, sizeAlong } from '../passes/analysis/value-bounds/index.ts';
export { bufferizeAll as bufferize } from '../passes/bufferization/pipeline.ts';
export { padOperands } from '../passes/linalg/padding/index.ts';
export { fuseInto, tile, tileAndFuse, tileReduction, tileToForall } from '../passes/linalg/tiling/index.ts';
export { vectorize } from '../passes/linalg/vectorize/index.ts';
export { structuralPatterns } from '../passes/lowering/structural.ts';
export { estimateMath } from '../passes/math/index.ts';
export { lowerToLlvm, optimize } from '../passes/pipelines/index.ts';
export { canonicalize, cse, inline } from '../passes/simplify/index.ts';
export { changeTarget } from '../passes/target/change.ts';
export { type Target, targets } from '../passes/target/target.ts';
export { exportLlvmIr } from '../runtime/export/index.ts';
