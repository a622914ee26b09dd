import {
  addSizes,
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
import { sizeOf } from './dims.ts';
import { joinShapes, ofType } from './shapes.ts';

type Shape = readonly number[];

export const withSize = (shape: Shape, dim: number, size: number): number[] =>
  shape.map((old, i) => (i === dim ? size : old));

/** All that is known of the result's shape; undefined if the other dimensions do not agree. */
function concatShape(shapes: readonly Shape[], dim: number): number[] | undefined {
  const others = shapes.map((shape) => withSize(shape, dim, DYNAMIC));
  const joined = others.reduce(joinShapes);
  if (!others.every((shape) => shapesCompatible(shape, joined))) return undefined;
  return withSize(joined, dim, shapes.map((shape) => shape[dim]).reduce(addSizes));
}

export function inferConcatType(inputs: readonly Value<TensorType>[], dim: number): TensorType | undefined {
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
  speculatable: (op) => op.inputs.every(({ type }) => type.isStatic),
  format: '`dim` `(` $dim `)` $inputs attr-dict `:` functional-type(operands, results)',
  resultNames: () => 'concat',
  defaultResults({ inputs, dim }) {
    const type = inferConcatType(inputs, dim);
    return type ? [type] : `needs inputs that differ only in dimension ${dim}`;
  },
  verify({ inputs, dim, result: { type } }) {
    if (inputs.length === 0) return 'needs at least one input';
    const odd = inputs.find((input) => input.type.rank !== type.rank || input.type.element !== type.element);
    if (odd) return `needs inputs of the rank and element type of ${type}, not ${odd.type}`;
    if (dim < 0 || dim >= type.rank) return `joins along dimension ${dim}, which ${type} does not have`;
    const wanted = inferConcatType(inputs, dim);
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
    const inferred = inferConcatType(inputs, dim) ?? type;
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
