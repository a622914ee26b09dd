import {
  addSizes,
  canonical,
  DYNAMIC,
  defineOp,
  dimExpr,
  fault,
  Grid,
  intProp,
  isDynamic,
  type OpOf,
  Pure,
  product,
  ResultShapes,
  range,
  rankedTensor,
  shapesCompatible,
  TensorType,
  type Value,
  variadic,
} from '../../ir/index.ts';
import * as affine from '../affine/index.ts';
import { castTo } from './casts.ts';
import { sizeOf } from './dims.ts';
import { isAtLeastAsStatic, joinShapes, ofType } from './shapes.ts';

type Shape = readonly number[];

const withSize = (shape: Shape, dim: number, size: number): number[] => shape.map((old, i) => (i === dim ? size : old));

/** All that is known of the result's shape; undefined if the other dimensions do not agree. */
function concatShape(shapes: readonly Shape[], dim: number): number[] | undefined {
  const others = shapes.map((shape) => withSize(shape, dim, DYNAMIC));
  const joined = others.reduce(joinShapes);
  if (!others.every((shape) => shapesCompatible(shape, joined))) return undefined;
  return withSize(joined, dim, shapes.map((shape) => shape[dim]).reduce(addSizes));
}

function inferType(inputs: readonly Value<TensorType>[], dim: number): TensorType | undefined {
  const shape = concatShape(
    inputs.map((input) => input.type.shape),
    dim,
  );
  return shape && TensorType.get(shape, inputs[0].type.element);
}

export const Concat = defineOp('tensor.concat', {
  summary: 'Joins tensors end to end along one dimension.',
  operands: { inputs: variadic(rankedTensor) },
  results: { result: rankedTensor },
  props: { dim: intProp() },
  traits: Pure,
  format: '`dim` `(` $dim `)` $inputs attr-dict `:` functional-type(operands, results)',
  resultNames: () => 'concat',
  defaultResults({ inputs, dim }) {
    const type = inferType(inputs, dim);
    return type ? [type] : `needs inputs that differ only in dimension ${dim}`;
  },
  verify({ inputs, dim, result: { type } }) {
    if (inputs.length === 0) return 'needs at least one input';
    const odd = inputs.find((input) => input.type.rank !== type.rank || input.type.element !== type.element);
    if (odd) return `needs inputs of the rank and element type of ${type}, not ${odd.type}`;
    if (dim < 0 || dim >= type.rank) return `joins along dimension ${dim}, which ${type} does not have`;
    const wanted = inferType(inputs, dim);
    if (!wanted) return `needs inputs that differ only in dimension ${dim}`;
    return shapesCompatible(wanted.shape, type.shape) ? undefined : `gives ${wanted}, not ${type}`;
  },
  fold: ({ inputs, result }) => (inputs.length === 1 && inputs[0].type === result.type ? inputs[0] : undefined),
  evaluate({ inputs }, { dim, result }) {
    const shape =
      concatShape(
        inputs.map((input) => input.shape),
        dim,
      ) ?? fault(`the inputs differ outside dimension ${dim}`);
    const data = range(product(shape.slice(0, dim))).flatMap((row) =>
      inputs.flatMap((input) => {
        const length = product(input.shape.slice(dim));
        return input.data.slice(row * length, (row + 1) * length);
      }),
    );
    return ofType(new Grid(shape, data), result.type);
  },
});
export type ConcatOp = OpOf<typeof Concat>;

ResultShapes.implement(Concat, ({ inputs, dim, result: { type } }) => ({
  sizesOf(builder) {
    const inferred = inferType(inputs, dim) ?? type;
    const others = type.shape.map((size, i) => {
      if (i === dim || !isDynamic(size)) return size;
      return isDynamic(inferred.shape[i]) ? sizeOf(builder, inputs[0], i) : builder.index(inferred.shape[i]);
    });
    if (!isDynamic(type.shape[dim])) return others;
    const sum = inputs.map((_, i) => dimExpr(i)).reduce((a, b) => a.add(b));
    others[dim] = builder.index(
      affine.applyFolded(
        builder,
        sum,
        inputs.map((input) => sizeOf(builder, input, dim)),
      ),
    );
    return others;
  },
}));

/** concat x  =>  cast x */
canonical('concat-of-one', Concat, {
  match: ({ inputs }) => (inputs.length === 1 ? inputs[0] : 'there are several inputs'),
  rewrite: (input, rw, op) => castTo(rw, input, op.result.type),
});

/** concat dim(0) (tensor<?x4>, tensor<?x?>)  =>  concat dim(0) (tensor<?x4>, cast to tensor<?x4>) */
canonical('refine-concat-inputs', Concat, {
  match({ inputs, dim }) {
    const shape = inferType(inputs, dim)?.shape;
    const types = inputs.map(({ type }) => (shape ? type.withShape(withSize(shape, dim, type.shape[dim])) : type));
    return types.some((type, i) => type !== inputs[i].type) ? types : 'each input is as static as the others';
  },
  rewrite: (types, rw, op) => rw.update(op, { inputs: op.inputs.map((input, i) => castTo(rw, input, types[i])) }),
});

/** concat (tensor<2>, tensor<3>) -> tensor<?>  =>  cast (concat ... -> tensor<5>) */
canonical('refine-concat-result', Concat, {
  match({ inputs, dim, result }) {
    const inferred = result.type.withShape(inferType(inputs, dim)?.shape ?? result.type.shape);
    if (isAtLeastAsStatic(result.type, inferred)) return 'the result is as static as the inputs make it';
    return inferred.withShape(joinShapes(inferred.shape, result.type.shape));
  },
  rewrite: (type, rw, op) => castTo(rw, rw.recreate(op, { result: type }).result, op.result.type),
});
