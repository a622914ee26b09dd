/** Reading and writing single elements. */
import {
  ComplexType,
  canonical,
  constantIndex,
  counted,
  DenseAttr,
  DenseResourceAttr,
  DestinationStyle,
  defineOp,
  elementOf,
  index,
  isEffectFree,
  like,
  linearize,
  Mapping,
  type OpOf,
  Pure,
  rankedTensor,
  sameIndices,
  TensorType,
  toDense,
  type Value,
  variadic,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import { Cast } from './casts.ts';
import { FromElements, Generate } from './creation.ts';

function checkIndices(type: TensorType, indices: readonly Value[]): string | undefined {
  return indices.length === type.rank
    ? undefined
    : `needs ${counted(type.rank, 'index', 'indices')} for ${type}, but has ${indices.length}`;
}

export const Extract = defineOp('tensor.extract', {
  summary: 'One element of a tensor.',
  operands: { tensor: rankedTensor, indices: variadic(index) },
  results: { result: elementOf('tensor') },
  traits: Pure,
  format: '$tensor `[` $indices `]` attr-dict `:` type($tensor)',
  resultNames: () => 'extracted',
  verify: (op) => checkIndices(op.tensor.type, op.indices),
  evaluate: ({ tensor, indices }) => tensor.at(indices),
});
export type ExtractOp = OpOf<typeof Extract>;

export const Insert = defineOp('tensor.insert', {
  summary: 'A tensor with one element replaced.',
  operands: { scalar: elementOf('dest'), dest: rankedTensor, indices: variadic(index) },
  results: { result: like('dest') },
  traits: Pure,
  format: '$scalar `into` $dest `[` $indices `]` attr-dict `:` type($dest)',
  resultNames: () => 'inserted',
  verify: (op) => checkIndices(op.dest.type, op.indices),
  fold({ scalar, dest }) {
    const { constant } = dest;
    const isSplat = constant instanceof DenseAttr && constant.isSplat && !constant.isComplex;
    return isSplat && constant.attrAt(0) === scalar.constant ? dest : undefined;
  },
  evaluate: ({ scalar, dest, indices }) => dest.updated([dest.positionOf(indices)], [scalar]),
});
export type InsertOp = OpOf<typeof Insert>;

DestinationStyle.implement(Insert, (op) => ({ inits: op.usesOf('dest') }));

/** The row-major position that is read, if the indices are constant and in bounds. */
function constantPosition({ tensor: { type }, indices }: ExtractOp): number | undefined {
  const known = indices.map((item) => constantIndex(item) ?? -1);
  return known.every((at, dim) => at >= 0 && at < type.shape[dim]) ? linearize(known, type.shape) : undefined;
}

Extract.extend({
  fold(op) {
    const insert = op.tensor.producer(Insert);
    if (insert) return sameIndices(insert.indices, op.indices) ? insert.scalar : undefined;
    const { constant } = op.tensor;
    const position = constant instanceof DenseAttr && constant.isSplat ? 0 : constantPosition(op);
    if (position === undefined) return undefined;
    const dense = constant instanceof DenseResourceAttr ? undefined : toDense(constant);
    return dense && !dense.isComplex ? dense.attrAt(position) : op.tensor.producer(FromElements)?.operands[position];
  },
});

/** A complex number has no constant of its own, so it is found where it is read from a constant tensor. */
function complexBits(value: Value): bigint[] | undefined {
  const extract = value.producer(Extract);
  const [dense, position] = [extract?.tensor.constant, extract && constantPosition(extract)];
  if (!(dense instanceof DenseAttr) || !dense.isComplex || position === undefined) return undefined;
  return [dense.bitsAt(position, 0), dense.bitsAt(position, 1)];
}

FromElements.extend({
  fold({ elements, result: { type } }) {
    const bits = type.element instanceof ComplexType ? elements.map(complexBits) : [];
    return bits.length > 0 && bits.every((pair) => pair !== undefined)
      ? DenseAttr.fromBits(type, bits.flat())
      : undefined;
  },
});

/** extract (cast x)[i]  =>  extract x[i] */
canonical('extract-of-tensor-cast', Extract, {
  match(op) {
    const source = op.tensor.producer(Cast)?.source;
    return source?.is(TensorType) ? source : 'the tensor is not a cast of a ranked one';
  },
  rewrite: (tensor, rw, op) => rw.create(Extract, { tensor, indices: op.indices }),
});

/** extract (index_cast x)[i]  =>  index_cast (extract x[i]) */
canonical('extract-of-index-cast', Extract, {
  match: (op) => op.tensor.producer(arith.IndexCast) ?? 'the tensor is not an index_cast',
  rewrite(cast, rw, op) {
    const element = rw.emit(Extract, { tensor: cast.in, indices: op.indices });
    return rw.create(arith.IndexCast, { in: element, out: op.result.type });
  },
});

/** extract (generate { body })[i]  =>  body(i) */
canonical('extract-of-generate', Extract, {
  match(op) {
    const generate = op.tensor.producer(Generate);
    if (!generate) return 'the tensor is not a generate';
    return isEffectFree(generate) ? generate.body.entry : 'the body touches memory';
  },
  rewrite(body, rw, op) {
    const mapping = new Mapping(body.args, op.indices);
    for (const inner of body.bodyOps) rw.clone(inner, mapping);
    return mapping.getAll(body.terminator.operands);
  },
});
