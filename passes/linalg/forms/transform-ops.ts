import * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { asPayload, defineTransformOp, FUNCTIONAL_FORMAT, replacingTarget } from '../../../dialects/transform/index.ts';
import {
  i32,
  intArrayProp,
  isPermutation,
  MemRefType,
  type Operation,
  oneOf,
  type Rewriter,
} from '../../../ir/index.ts';
import { lowerToLoops } from '../../lowering/linalg-to-loops.ts';
import { NOT_STRUCTURED } from '../tiling/script-syntax.ts';
import { downscaleConvolution } from './convolutions.ts';
import { generalize } from './generalize.ts';
import { interchange } from './generic-forms.ts';
import { specialize } from './morph.ts';
import { decomposeSoftmax } from './softmax.ts';
import { transposeConv2D, transposeMatmul } from './transposed.ts';

type Outcome = Operation | readonly Operation[] | string;

function defineStep(name: string, summary: string, apply: (rw: Rewriter, target: Operation) => Outcome): void {
  defineTransformOp(`transform.structured.${name}`, {
    summary,
    ...replacingTarget,
    format: FUNCTIONAL_FORMAT,
    applyToEach: (target, _, state) => asPayload(apply(state.rewriter, target)),
  });
}

function defineStructuredStep(
  name: string,
  summary: string,
  apply: (rw: Rewriter, view: linalg.StructuredOp) => Outcome,
): void {
  defineStep(name, summary, (rw, target) =>
    target.is(linalg.Structured) ? apply(rw, linalg.structured(target)) : NOT_STRUCTURED,
  );
}

defineStructuredStep('generalize', 'Turns named structured ops into linalg.generic.', generalize);

defineStructuredStep('specialize', 'Turns linalg.generic into the named op that it spells out.', (rw, view) =>
  view.op.def === linalg.Generic ? specialize(rw, view) : view.op,
);

defineStructuredStep(
  'decompose',
  'Turns 2-D convolutions and poolings of one row or column into 1-D ones.',
  downscaleConvolution,
);

defineStructuredStep(
  'convert_to_loops',
  'Lowers structured ops on buffers to scf.for, and gives the loops.',
  lowerToLoops,
);

defineStep('decompose_interface', 'Turns linalg.softmax into structured ops.', (rw, target) =>
  target.is(linalg.Softmax) ? decomposeSoftmax(rw, target) : 'the target is not made of simpler ops',
);

defineStep('transpose_conv2d', 'Makes 2-D convolutions with an FHWC filter read an HWCF copy of it.', transposeConv2D);

defineStep('linalg_copy_to_memref', 'Turns linalg.copy on buffers into memref.copy.', (rw, op) => {
  if (!op.is(linalg.Copy)) return 'the target is not a linalg.copy';
  const [source, target] = op.operands;
  if (!source.is(MemRefType) || !target.is(MemRefType)) return 'the operands are not both buffers';
  if (source.type.element !== target.type.element || source.type.rank !== target.type.rank)
    return 'the copy converts or repeats elements';
  const copy = rw.create(memref.Copy, { source, target });
  rw.replace(op, copy);
  return copy;
});

defineTransformOp('transform.structured.interchange', {
  summary: 'Reorders the loops of linalg.generic.',
  ...replacingTarget,
  props: { iterator_interchange: intArrayProp().where('a permutation', isPermutation).orElse([]) },
  format: `$target ('iterator_interchange' '=' $iterator_interchange^)? attr-dict ':' functional-type(operands, results)`,
  applyToEach(target, { iteratorInterchange: order }, state) {
    if (!target.is(linalg.Generic)) return 'the target is not a linalg.generic';
    return asPayload(order.length > 0 ? interchange(state.rewriter, target, order) : target);
  },
});

defineTransformOp('transform.structured.transpose_matmul', {
  summary: 'Makes matmuls read a transposed copy of one input.',
  ...replacingTarget,
  props: { inputToTranspose: oneOf(['lhs', 'rhs'], i32).withDefault('lhs') },
  format: `$target ('<' $inputToTranspose^ '>')? attr-dict ':' functional-type(operands, results)`,
  applyToEach: (target, op, state) => asPayload(transposeMatmul(state.rewriter, target, op.inputToTranspose)),
});
