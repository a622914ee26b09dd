/** Changes to the loops and operands of a `linalg.generic` that keep its meaning. */
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  applyPermutation,
  counted,
  definePatternPass,
  isPermutation,
  pattern,
  type Rewriter,
  startOf,
  TensorType,
} from '../../../ir/index.ts';
import { dropOverflowPromises } from '../../analysis/reductions/index.ts';

/** Reorders the loops in place: new loop `i` is old loop `order[i]`. */
export function interchange(rw: Rewriter, op: linalg.GenericOp, order: readonly number[]): linalg.GenericOp | string {
  const view = linalg.structured(op);
  if (order.length !== view.numLoops || !isPermutation(order))
    return `[${order.join(', ')}] is not a permutation of ${counted(view.numLoops, 'loop')}`;
  const reductionLoops = order.filter((loop) => view.reductionLoops.includes(loop));
  if (reductionLoops.some((loop, i) => loop !== view.reductionLoops[i])) dropOverflowPromises(view);
  rw.update(op, { indexingMaps: view.mapsInOrder(order), iteratorTypes: applyPermutation(view.iterators, order) });
  for (const indexOp of view.indexOps) rw.update(indexOp, { dim: order.indexOf(indexOp.dim) });
  return op;
}

/** generic ins(x) with a map that uses no loop  =>  generic { tensor.extract x[...] } */
const inlineScalarOperands = pattern('inline-scalar-operands', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    if (!view.onTensors) return 'the op works on buffers';
    const scalars = view.inputUses.filter((use) => view.mapOf(use).isConstant());
    return scalars.length > 0 ? { view, scalars } : 'every input varies with a loop';
  },
  rewrite({ view, scalars }, rw, op) {
    const isKept = (_: unknown, position: number): boolean => !scalars.includes(op.uses[position]);
    for (const use of scalars.toReversed()) {
      const element = rw.at(startOf(view.body), () => {
        const indices = view.mapOf(use).results.map((result) => rw.index(result.value));
        return use.value.is(TensorType) ? rw.emit(tensor.Extract, { tensor: use.value, indices }) : use.value;
      });
      rw.replaceUses(view.argOf(use), element);
    }
    const dropped = scalars.map((use) => view.argOf(use));
    rw.modify(op, () => view.body.eraseArguments((arg) => dropped.includes(arg)));
    return rw.recreate(op, { inputs: op.inputs.filter(isKept), indexingMaps: op.indexingMaps.filter(isKept) });
  },
});

definePatternPass('linalg-inline-scalar-operands', {
  summary: 'Moves each input of a linalg.generic that is the same in every iteration into its body.',
  patterns: () => [inlineScalarOperands],
});
