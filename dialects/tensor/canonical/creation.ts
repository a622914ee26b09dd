import { canonical, dynamicPart, mergeSizes, TensorType } from '../../../ir/index.ts';
import { Cast, castTo, refinesSource } from '../casts.ts';
import { Empty, Generate } from '../creation.ts';
import { foldDynamicSizes } from '../shapes.ts';

/** cast (empty(%n) : tensor<?xf32>) to tensor<4xf32>  =>  empty() : tensor<4xf32> */
canonical('cast-of-empty', Cast, {
  match: (op) => (refinesSource(op) && op.source.producer(Empty)) || 'the cast does not refine a tensor.empty',
  rewrite(source, rw, op) {
    const { type } = op.dest.as(TensorType);
    const sizes = mergeSizes(source.result.type.shape, source.dynamicSizes);
    return rw.create(Empty, { dynamicSizes: dynamicPart(type.dynamicDims.map((dim) => sizes[dim])), result: type });
  },
});

/** empty(%c4) : tensor<?xf32>  =>  cast (empty() : tensor<4xf32>) */
canonical('static-sizes-of-empty', Empty, {
  match: (op) => foldDynamicSizes(op.result.type, op.dynamicSizes),
  rewrite: ({ type, sizes }, rw, op) =>
    castTo(rw, rw.emit(Empty, { dynamicSizes: sizes, result: type }), op.result.type),
});

/** generate %c4 : tensor<?xf32>  =>  cast (generate : tensor<4xf32>) */
canonical('static-sizes-of-generate', Generate, {
  match: (op) => foldDynamicSizes(op.result.type, op.dynamicExtents),
  rewrite: ({ type, sizes }, rw, op) =>
    castTo(rw, rw.recreate(op, { dynamicExtents: sizes, result: type }).result, op.result.type),
});
