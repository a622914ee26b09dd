import { definePass, option } from '../../ir/index.ts';
import { scalarizeMaskArguments } from '../lowering/llvm/mask-arguments.ts';
import { padMaskedAccesses } from '../lowering/llvm/masked-widths.ts';
import { convertToLlvm } from '../lowering/llvm/passes.ts';
import { dispatchToThreads, outlineParallelLoops } from '../lowering/threads.ts';
import { BUFFERIZE_STAGE, LAYOUT_STAGE, runStages, type Stage, TENSOR_ONLY_STAGES } from './stages.ts';

const STAGES: readonly Stage[] = [
  { when: ['transform'], passes: 'transform-erase-script' },
  LAYOUT_STAGE,
  ...TENSOR_ONLY_STAGES,
  { when: ['linalg.softmax'], passes: 'guard-softmax,linalg-decompose-softmax' },
  BUFFERIZE_STAGE,
  { when: ['memref.copy'], passes: 'guard-copies' },
  { when: ['linalg'], passes: 'convert-linalg-to-loops' },
  { when: ['affine.vector_load', 'affine.vector_store'], passes: 'lower-affine' },
  { when: ['vector'], passes: 'prepare-vectors-for-llvm' },
  { when: ['memref.expand_shape', 'memref.collapse_shape'], passes: 'expand-strided-metadata' },
  { when: ['affine'], passes: 'lower-affine' },
  {
    when: ['arith.scaling_extf', 'arith.scaling_truncf', 'small floats'],
    passes: 'arith-expand{include-f8e8m0 include-f4e2m1}',
  },
];

/** These follow the search for parallel loops, whose shape and effects they would hide. */
const CONTROL_FLOW_STAGES: readonly Stage[] = [
  { when: ['memref.alloca_scope'], passes: 'inline-alloca-scopes' },
  { when: ['scf'], passes: 'convert-scf-to-cf' },
];

export const lowerToLlvm = definePass('lower-to-llvm', {
  summary: 'Takes IR of any level down to the llvm dialect, or says which op cannot go.',
  creates: ['llvm'],
  options: { threads: option.integer('Run long parallel loops on this many threads, through the OpenMP runtime', 1) },
  run(root, { threads }, context) {
    const outlining =
      threads > 1 ? [{ when: ['scf.parallel', 'scf.forall'], passes: [outlineParallelLoops.with({ threads })] }] : [];
    runStages(root, [...STAGES, ...outlining, ...CONTROL_FLOW_STAGES], context);
    const dispatching = threads > 1 ? [dispatchToThreads.with()] : [];
    const workarounds = [padMaskedAccesses.with(), scalarizeMaskArguments.with()];
    context.run([convertToLlvm.with({ complete: true }), ...workarounds, ...dispatching], root);
  },
});
