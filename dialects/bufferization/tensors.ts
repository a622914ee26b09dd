/** The ops that say where a tensor's buffer is to be. */

import {
  anyAttrProp,
  anyMemRef,
  anyOf,
  anyTensor,
  DestinationStyle,
  defineOp,
  fault,
  flagProp,
  Grid,
  index,
  isArrayType,
  isMemRefType,
  isTensorType,
  like,
  MemRef,
  mergeSizes,
  type OpOf,
  onBuffers,
  optional,
  ResultShapes,
  sameElements,
  shapesCompatible,
  TensorType,
  type Type,
  UNSET,
  variadic,
  writes,
} from '../../ir/index.ts';
import * as tensor from '../tensor/index.ts';

export const AllocTensor = defineOp('bufferization.alloc_tensor', {
  summary: 'A tensor that gets a buffer of its own: a copy of another, or one whose elements are not set.',
  operands: { dynamic_sizes: variadic(index), copy: optional(like('result')), size_hint: optional(index) },
  results: { result: anyTensor },
  props: { memory_space: anyAttrProp.optional() },
  format:
    '`(` $dynamic_sizes `)` (`copy` `(` $copy^ `)`)? (`size_hint` `` `=` `` $size_hint^)? attr-dict `:` type($result)',
  defaultResults: ({ copy }) => (copy ? [copy.type] : 'needs a result type'),
  verify({ copy, dynamicSizes, result: { type } }) {
    if (copy) return dynamicSizes.length === 0 ? undefined : `takes its sizes from 'copy', so it needs no others`;
    return type instanceof TensorType ? tensor.checkDynamicSizes(type, dynamicSizes) : `needs a rank, or a 'copy'`;
  },
  evaluate: ({ copy, dynamicSizes }, op) =>
    copy ?? Grid.filled(tensor.runtimeShape(op.result.as(TensorType).type, dynamicSizes), UNSET),
});
export type AllocTensorOp = OpOf<typeof AllocTensor>;

ResultShapes.implement(AllocTensor, ({ copy, dynamicSizes, result: { type } }) =>
  type instanceof TensorType
    ? { sizesOf: (builder) => (copy ? tensor.sizesOf(builder, copy) : mergeSizes(type.shape, dynamicSizes)) }
    : undefined,
);

export const DeallocTensor = defineOp('bufferization.dealloc_tensor', {
  summary: "Frees a tensor's buffer.",
  operands: { tensor: anyTensor },
  format: '$tensor attr-dict `:` type($tensor)',
  evaluate: () => undefined,
});

const shapeOf = (type: Type): readonly number[] | undefined => (isArrayType(type) ? type.shape : undefined);

export const MaterializeInDestination = defineOp('bufferization.materialize_in_destination', {
  summary: "Puts a tensor's elements into a buffer, or into the buffer that another tensor will have.",
  operands: { source: anyTensor, dest: anyOf(anyTensor, anyMemRef) },
  results: { result: optional(anyTensor) },
  props: { restrict: flagProp, writable: flagProp },
  format:
    '$source `in` (`restrict` $restrict^)? (`writable` $writable^)? $dest attr-dict `:` functional-type(operands, results)',
  defaultResults: ({ dest }) => (isTensorType(dest.type) ? [dest.type] : []),
  effects: (op) => onBuffers(writes, op.dest),
  verify({ source: { type: from }, dest: { type: to }, result, restrict, writable }) {
    if (isMemRefType(to)) {
      if (result) return 'has no result when it writes into a memref';
      if (!writable) return `needs 'writable' to write into a memref`;
    } else if (result?.type !== to) return `needs a result of the destination's type, ${to}`;
    else if (restrict || writable) return `takes 'restrict' and 'writable' only with a memref`;
    const fits =
      from.element === to.element &&
      isArrayType(from) === isArrayType(to) &&
      shapesCompatible(shapeOf(from) ?? [], shapeOf(to) ?? []);
    return fits ? undefined : `cannot put a ${from} into a ${to}`;
  },
  evaluate({ source, dest }) {
    if (!sameElements(source.shape, dest.shape))
      fault(`the source has the shape [${source.shape.join(', ')}], but the destination [${dest.shape.join(', ')}]`);
    return dest instanceof MemRef ? dest.assign(source) : source;
  },
});
export type MaterializeInDestinationOp = OpOf<typeof MaterializeInDestination>;

DestinationStyle.implement(MaterializeInDestination, (op) => ({ inits: op.usesOf('dest') }));
ResultShapes.implement(MaterializeInDestination, ({ dest }) =>
  dest.is(TensorType) ? { sizesOf: (builder) => tensor.sizesOf(builder, dest) } : undefined,
);
