/** `terrace-ir/passes`: passes, analyses, schedule steps and their interfaces. Every pass can be named in text. */
import '../passes/index.ts';

export { coalesceLoops as coalesceAffineLoops } from '../passes/affine/coalesce.ts';
export { permuteLoops as permuteAffineLoops } from '../passes/affine/permute.ts';
export { simplifyExtremes } from '../passes/affine/simplify-min-max.ts';
export { tileLoops as tileAffineLoops } from '../passes/affine/tile.ts';
export { unrollLoop as unrollAffineLoop } from '../passes/affine/unroll.ts';
export { unrollAndJam as unrollAndJamAffineLoop } from '../passes/affine/unroll-jam.ts';
export { type ConstantFact, constantPropagation, type KnownConstant } from '../passes/analysis/dataflow/constants.ts';
export { defineDataflow, solve } from '../passes/analysis/dataflow/index.ts';
export { Liveness, liveness } from '../passes/analysis/dataflow/liveness.ts';
export type { Domain, FactLookup, Solution } from '../passes/analysis/dataflow/solver.ts';
export {
  AddressTests,
  Callers,
  type MemoryUse,
  mayConflict,
  mayOverlap,
  memoryUsesOf,
} from '../passes/analysis/memory/index.ts';
export {
  defineRanges,
  integerRanges,
  type RangeLookup,
  type RangeRuleSpec,
} from '../passes/analysis/ranges/analysis.ts';
export { type Interval, IntRange, integerWidthOf } from '../passes/analysis/ranges/int-range.ts';
export {
  type Cycle,
  dropOverflowPromises,
  initReduction,
  loopReductions,
  Reduction,
  reductionOf,
} from '../passes/analysis/reductions/index.ts';
export { SymbolUses, symbolUses } from '../passes/analysis/symbol-uses.ts';
export { constantBound, defineBounds, provably, sizeAlong } from '../passes/analysis/value-bounds/index.ts';
export type { BoundsRules, Term } from '../passes/analysis/value-bounds/interface.ts';
export {
  asVectorDim,
  constantDifference,
  provablyDisjointSlices,
  provablyEqual,
  provablySameSlice,
  scalableBound,
  symbolicBound,
} from '../passes/analysis/value-bounds/queries.ts';
export { reifyBound } from '../passes/analysis/value-bounds/reify.ts';
export { ValueBounds } from '../passes/analysis/value-bounds/value-bounds.ts';
export { eliminateEmptyTensors, emptyToAllocTensor, reuseUnreadInits } from '../passes/bufferization/empty-tensors.ts';
export {
  Bufferizable,
  type BufferizableView,
  type BufferRewriter,
  type BufferTypeLookup,
  newBufferType,
  type Role,
} from '../passes/bufferization/interface.ts';
export { bufferize as bufferizeWithin } from '../passes/bufferization/one-shot.ts';
export { destinationStyleView } from '../passes/bufferization/ops/destination-style.ts';
export { bufferizeAll as bufferize } from '../passes/bufferization/pipeline.ts';
export { hoistFromLoops as hoistAllocations } from '../passes/bufferization/placement.ts';
export { bufferizeToAllocation, promoteTensor } from '../passes/bufferization/to-allocation.ts';
export { passThrough, structuralPatterns } from '../passes/conversion/structural.ts';
export { scheduleOf, setSchedule } from '../passes/kernels/schedule/attribute.ts';
export type { Schedule } from '../passes/kernels/schedule/schedule.ts';
export { decomposeWinograd } from '../passes/linalg/convolution/decompose-winograd.ts';
export { convolutionToImg2Col } from '../passes/linalg/convolution/img2col.ts';
export { winogradConvolution } from '../passes/linalg/convolution/winograd.ts';
export { downscaleConvolution } from '../passes/linalg/forms/convolutions.ts';
export { generalize } from '../passes/linalg/forms/generalize.ts';
export { interchange } from '../passes/linalg/forms/generic-forms.ts';
export { specialize } from '../passes/linalg/forms/morph.ts';
export { decomposeSoftmax } from '../passes/linalg/forms/softmax.ts';
export { transposeConv2D, transposeMatmul } from '../passes/linalg/forms/transposed.ts';
export { type Collapse, collapseLoops, flattenElementwise, planCollapse } from '../passes/linalg/fusion/collapsing.ts';
export { type Fusion, fuseElementwise, planFusion } from '../passes/linalg/fusion/elementwise.ts';
export { lowerPack, lowerUnpack } from '../passes/linalg/layout/lower.ts';
export { blockPackMatmul, packMatmul } from '../passes/linalg/layout/matmul.ts';
export { packStructured, transposePacking } from '../passes/linalg/layout/pack.ts';
export { insertSliceToCopy, toDestinationPassing } from '../passes/linalg/padding/destination-passing.ts';
export { buildPackingLoops, hoistPad } from '../passes/linalg/padding/hoist-pad.ts';
export { padOperands, toStaticShape } from '../passes/linalg/padding/index.ts';
export { makeTensorLoopIndependent } from '../passes/linalg/padding/loop-independent.ts';
export { promote } from '../passes/linalg/padding/promote.ts';
export { fuseConsumer } from '../passes/linalg/tiling/fuse-consumer.ts';
export { fuseAllInto } from '../passes/linalg/tiling/fuse-into-loop.ts';
export { fuseInto, tile, tileAndFuse, tileReduction, tileToForall } from '../passes/linalg/tiling/index.ts';
export {
  type Tile,
  Tileable,
  type TiledOp,
  type TilePlan,
  type TilingView,
  takeTile,
} from '../passes/linalg/tiling/interface.ts';
export type { TilingOptions } from '../passes/linalg/tiling/loops.ts';
export { continuousTileSizes, multiTileSizes, split, splitIntoChunks } from '../passes/linalg/tiling/split.ts';
export { splitReduction } from '../passes/linalg/tiling/split-reduction.ts';
export { scalarize, type Tiled } from '../passes/linalg/tiling/tile.ts';
export { dropUnitDims, planUnitDims, type UnitDimOptions, type UnitDims } from '../passes/linalg/unit-dims/loops.ts';
export { vectorizeChildren } from '../passes/linalg/vectorize/children.ts';
export { vectorize } from '../passes/linalg/vectorize/index.ts';
export { lowerToLoops } from '../passes/lowering/linalg-to-loops.ts';
export { estimateMath } from '../passes/math/index.ts';
export { allocaToGlobal, eraseDeadAllocations } from '../passes/memref/allocations.ts';
export { makeLoopIndependent as makeAllocationLoopIndependent } from '../passes/memref/loop-independent.ts';
export { multiBuffer } from '../passes/memref/multi-buffer.ts';
export { lowerToLlvm, optimize } from '../passes/pipelines/index.ts';
export { coalesceLoops } from '../passes/scf/coalesce.ts';
export { fuseSiblings } from '../passes/scf/fuse-siblings.ts';
export { outline } from '../passes/scf/outline.ts';
export { peelFirst, peelLast } from '../passes/scf/peel.ts';
export { forallToFor, forallToParallel, parallelToFor } from '../passes/scf/sequential.ts';
export { promoteIfOneIteration } from '../passes/scf/split.ts';
export { unrollAndJam, unrollByFactor } from '../passes/scf/unroll.ts';
export { eliminateCommonSubexpressions } from '../passes/simplify/cse.ts';
export { canonicalize, cse, inline } from '../passes/simplify/index.ts';
export { type CallSite, InliningRule, type InliningRuleView, inlineCall } from '../passes/simplify/inline-call.ts';
export { hoistInvariants } from '../passes/simplify/licm.ts';
export {
  MemorySlot,
  MemorySlotAccess,
  type SlotAccessView,
  type SlotView,
} from '../passes/simplify/slots.ts';
export { hoistInvariantSubsets } from '../passes/simplify/subset-hoisting.ts';
export { changeTarget } from '../passes/target/change.ts';
export { type Target, targets } from '../passes/target/target.ts';
export { forwardTransfers } from '../passes/vector/transfers/forwarding.ts';
export { hoistBroadcasts, hoistTransfers } from '../passes/vector/transfers/hoisting.ts';
export { exportLlvmIr } from '../runtime/llvm/export/index.ts';
