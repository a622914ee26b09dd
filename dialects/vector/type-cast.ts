import {
  contiguousStrides,
  defineOp,
  elementTypeOf,
  MemRef,
  MemRefType,
  type OpOf,
  Pure,
  rankedMemRef,
  sameElements,
  VectorType,
  ViewLike,
  where,
} from '../../ir/index.ts';
import { dimsOf } from './types.ts';

/** The sizes of a buffer followed by those of its elements. */
const fullShape = ({ shape, element }: MemRefType): number[] => [...shape, ...dimsOf(element).map((dim) => dim.min)];

const isRowMajor = ({ strided, shape }: MemRefType): boolean =>
  strided?.offset === 0 && sameElements(strided.strides, contiguousStrides(shape));

export const TypeCast = defineOp('vector.type_cast', {
  summary: 'A view of a buffer in which the last dimensions have moved into, or out of, a vector element type.',
  operands: { memref: where(rankedMemRef, 'a memref of static shape', (type) => type.isStatic) },
  results: { result: rankedMemRef },
  traits: Pure,
  format: '$memref attr-dict `:` type($memref) `to` type($result)',
  defaultResults: ({ memref: { type } }) => [
    MemRefType.get(
      [],
      VectorType.get([...type.shape, ...dimsOf(type.element)], elementTypeOf(type.element)),
      undefined,
      type.space,
    ),
  ],
  verify({ memref: { type: from }, result: { type: to } }) {
    if (!isRowMajor(from) || to.layout) return `needs row-major buffers, not ${from} and ${to}`;
    const isSame = from.space === to.space && elementTypeOf(from.element) === elementTypeOf(to.element);
    return isSame && sameElements(fullShape(from), fullShape(to))
      ? undefined
      : `needs the same scalars, sizes and memory space in ${from} and ${to}`;
  },
  evaluate: ({ memref: source }, { result: { type } }) =>
    new MemRef(source.allocation, type.element, type.shape, contiguousStrides(type.shape), 0, source.byteOffsetOf([])),
});
export type TypeCastOp = OpOf<typeof TypeCast>;

ViewLike.implement(TypeCast, (op) => ({ source: op.memref }));
