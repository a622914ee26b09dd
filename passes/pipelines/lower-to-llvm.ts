import { definePass, option } from '../../ir/index.ts';
import { expandFloats } from '../lowering/llvm/floats/expand.ts';
import { scalarizeMaskArguments } from '../lowering/llvm/mask-arguments.ts';
import { padMaskedAccesses } from '../lowering/llvm/masked-widths.ts';
import { dispatchToThreads, outlineParallelLoops } from '../lowering/threads.ts';
import { checkBounds, hoistChecks } from '../lowering/verification/index.ts';
import { Descent } from './descent.ts';

export const lowerToLlvm = definePass('lower-to-llvm', {
  summary: 'Takes IR of any level down to the llvm dialect, or says which op cannot go.',
  creates: ['llvm'],
  options: {
    threads: option.integer('Run long parallel loops on this many threads', 1),
    checkBounds: option.boolean('Assert that indices and sizes are valid'),
  },
  run(root, { threads, checkBounds: isChecked }, context) {
    const descent = new Descent(root, context);
    descent.run([{ lowerAllBut: ['linalg'] }]);
    descent.requireLowerings();
    descent.run([
      { when: isChecked ? ['func'] : [], passes: [checkBounds.with(), hoistChecks.with()] },
      // Their lowerings would hide the shape and the effects of parallel loops.
      { lowerAllBut: ['scf', 'memref.alloca_scope'] },
      { when: threads > 1 ? ['scf.parallel', 'scf.forall'] : [], passes: [outlineParallelLoops.with({ threads })] },
      { lowerAllBut: [] },
    ]);
    const dispatching = threads > 1 ? [dispatchToThreads.with()] : [];
    context.run([expandFloats.with(), padMaskedAccesses.with(), scalarizeMaskArguments.with(), ...dispatching], root);
  },
});
