import * as linalg from '../../../dialects/linalg/index.ts';
import { DenseAttr, type Pattern, pattern, rearranged, rowMajorStrides, TensorType } from '../../../ir/index.ts';
import type { FusionPolicy } from './elementwise.ts';

/** transpose (dense<[[1, 2]]>)  =>  dense<[[1], [2]]>, for any structured op that only permutes one input */
export function constantTransposePattern(isWanted: FusionPolicy): Pattern {
  return pattern('transpose-constant', linalg.Structured, {
    match(op) {
      const view = linalg.structured(op);
      if (view.inputs.length !== 1 || op.results.length !== 1) return 'the op is not from one tensor to another';
      const [{ constant }, { type }] = [view.inputs[0], op.results[0]];
      if (!(constant instanceof DenseAttr) || constant.isComplex || !isWanted(op.uses[0]))
        return 'the input is no constant that is worth folding';
      if (view.body.bodyOps.length > 0 || view.yielded[0] !== view.inputArgs[0]) return 'the body computes something';
      const [from, to] = view.maps;
      const toLoops = from.isPermutation() && to.isPermutation() ? to.inversePermutation() : undefined;
      if (!toLoops || !(type instanceof TensorType) || !type.isStatic)
        return 'the op is no permutation of a static shape';
      return { constant, type, source: from.compose(toLoops) };
    },
    rewrite({ constant, type, source }, rw) {
      const sourceStrides = rowMajorStrides(source.apply(type.shape));
      const strides = type.shape.map(
        (_, dim) => sourceStrides[source.results.findIndex((index) => index.asDim() === dim)],
      );
      return rw.constant(rearranged(constant, type, strides), type);
    },
  });
}
