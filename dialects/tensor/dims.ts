/** The ops that ask a tensor for its shape. */

import {
  anyTensor,
  type Builder,
  defineOp,
  fault,
  IntegerAttr,
  index,
  isDynamic,
  type Mixed,
  NoEffects,
  type OpOf,
  Pure,
  TensorType,
  type Value,
  where,
} from '../../ir/index.ts';
import { knownDim } from '../common/dims.ts';
import { foldCastOperands } from './casts.ts';

export const Dim = defineOp('tensor.dim', {
  summary: 'The size of one dimension of a tensor.',
  operands: {
    source: where(anyTensor, 'a tensor that has dimensions', (type) => !(type instanceof TensorType) || type.rank > 0),
    index,
  },
  results: { result: index },
  traits: NoEffects,
  format: 'attr-dict $source `,` $index `:` type($source)',
  resultNames: () => 'dim',
  evaluate({ source: { shape }, index: dim }) {
    return BigInt(shape[Number(dim)] ?? fault(`a tensor of rank ${shape.length} has no dimension ${dim}`));
  },
});
export type DimOp = OpOf<typeof Dim>;

Dim.extend({
  speculatable: (op) => knownDim(op) !== undefined,
  fold(op) {
    const dim = knownDim(op);
    if (dim === undefined) return undefined;
    const size = op.source.as(TensorType).type.shape[dim];
    return isDynamic(size) ? foldCastOperands(op) : IntegerAttr.get(size, index);
  },
});

export const Rank = defineOp('tensor.rank', {
  summary: 'The number of dimensions of a tensor.',
  operands: { tensor: anyTensor },
  results: { result: index },
  traits: Pure,
  format: '$tensor attr-dict `:` type($tensor)',
  resultNames: () => 'rank',
  fold: ({ tensor: { type } }) => (type instanceof TensorType ? IntegerAttr.get(type.rank, index) : undefined),
  evaluate: ({ tensor }) => BigInt(tensor.shape.length),
});
export type RankOp = OpOf<typeof Rank>;

/** One size of a ranked tensor: a number where it is static. */
export function sizeOf(builder: Builder, value: Value, dim: number): Mixed {
  const size = value.as(TensorType).type.shape[dim];
  return isDynamic(size) ? builder.fold(Dim, { source: value, index: builder.index(dim) }) : size;
}

/** Every size of a ranked value: a number where it is static. */
export function sizesOf(builder: Builder, value: Value): Mixed[] {
  return value.as(TensorType).type.shape.map((_, dim) => sizeOf(builder, value, dim));
}
