import { canonical } from '../../../ir/index.ts';
import { castTo } from '../casts.ts';
import { Concat, inferConcatType, withSize } from '../concat.ts';
import { isAtLeastAsStatic, joinShapes } from '../shapes.ts';

/** concat x  =>  cast x */
canonical('concat-of-one', Concat, {
  match: ({ inputs }) => (inputs.length === 1 ? inputs[0] : 'there are several inputs'),
  rewrite: (input, rw, op) => castTo(rw, input, op.result.type),
});

/** concat dim(0) (tensor<?x4>, tensor<?x?>)  =>  concat dim(0) (tensor<?x4>, cast to tensor<?x4>) */
canonical('refine-concat-inputs', Concat, {
  match({ inputs, dim }) {
    const shape = inferConcatType(inputs, dim)?.shape;
    const types = inputs.map(({ type }) => (shape ? type.withShape(withSize(shape, dim, type.shape[dim])) : type));
    return types.some((type, i) => type !== inputs[i].type) ? types : 'each input is as static as the others';
  },
  rewrite: (types, rw, op) => rw.update(op, { inputs: op.inputs.map((input, i) => castTo(rw, input, types[i])) }),
});

/** concat (tensor<2>, tensor<3>) -> tensor<?>  =>  cast (concat ... -> tensor<5>) */
canonical('refine-concat-result', Concat, {
  match({ inputs, dim, result }) {
    const inferred = result.type.withShape(inferConcatType(inputs, dim)?.shape ?? result.type.shape);
    if (isAtLeastAsStatic(result.type, inferred)) return 'the result is as static as the inputs make it';
    return inferred.withShape(joinShapes(inferred.shape, result.type.shape));
  },
  rewrite: (type, rw, op) => castTo(rw, rw.recreate(op, { result: type }).result, op.result.type),
});
