import { canonical, mergeSizes, TensorType } from '../../../ir/index.ts';
import { knownDim } from '../../common/dims.ts';
import * as tensor from '../../tensor/index.ts';
import { AllocTensor } from '../tensors.ts';

/** alloc_tensor(%c4) : tensor<?xf32>  =>  cast (alloc_tensor() : tensor<4xf32>) */
canonical('static-sizes-of-alloc-tensor', AllocTensor, {
  match: (op) =>
    op.copy ? 'the sizes come from a copy' : tensor.foldDynamicSizes(op.result.as(TensorType).type, op.dynamicSizes),
  rewrite: ({ type, sizes }, rw, op) =>
    tensor.castTo(rw, rw.recreate(op, { dynamicSizes: sizes, result: type }).result, op.result.type),
});

/** dim (alloc_tensor(%n)), 0  =>  %n */
canonical('dim-of-alloc-tensor', tensor.Dim, {
  match(op) {
    const [alloc, dim] = [op.source.producer(AllocTensor), knownDim(op)];
    return alloc && dim !== undefined ? { alloc, dim } : 'this is no known dimension of an alloc_tensor';
  },
  rewrite: ({ alloc: { copy, result, dynamicSizes }, dim }, rw, op) =>
    copy
      ? rw.recreate(op, { source: copy })
      : rw.index(mergeSizes(result.as(TensorType).type.shape, dynamicSizes)[dim]),
});
