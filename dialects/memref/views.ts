/** The views that restate a buffer's layout outright. */
import {
  affineMapProp,
  anyMemRef,
  anyOp,
  applyPermutation,
  CachedSyntax,
  defineOp,
  fault,
  i8,
  index,
  isDynamic,
  MemRef,
  MemRefType,
  mergeSizes,
  type OpOf,
  Pure,
  parseAffineMap,
  product,
  rankedMemRef,
  rowMajorStrides,
  StridedLayoutAttr,
  sameElements,
  sameIndex,
  spellSize,
  staticPart,
  strideInBytes,
  update,
  ViewLike,
  variadic,
  where,
} from '../../ir/index.ts';
import { checkSliceLists, hasZeroOffsets, type Slice, sliceOperands } from '../common/slices.ts';
import { Cast } from './casts.ts';
import { checkDynamicSizeCount, checkNoLayout, checkSameElement, checkSameSpace } from './checks.ts';
import { sameStrides, stridedMemRef, stridedOf, transposedType } from './layouts.ts';
import { SubView } from './subview.ts';

/** Each number that the type states must be given as that number. */
function checkStated(type: MemRefType, given: Slice): string | undefined {
  const { offset, strides } = stridedOf(type);
  for (const [noun, stated, items] of [
    ['size', type.shape, given.sizes],
    ['offset', [offset], given.offsets],
    ['stride', strides, given.strides],
  ] as const) {
    const numbers = staticPart(items);
    const i = stated.findIndex((number, at) => !isDynamic(number) && number !== numbers[at]);
    if (i >= 0) return `gives the ${noun} ${spellSize(numbers[i])}, where its result type ${type} has ${stated[i]}`;
  }
  return undefined;
}

export const ReinterpretCast = defineOp('memref.reinterpret_cast', {
  summary: 'A view of the memory behind a buffer, with a new offset, sizes and strides.',
  operands: { source: anyMemRef, ...sliceOperands },
  results: { result: stridedMemRef },
  traits: Pure,
  format:
    '$source `to` `offset` `` `:` $offsets `` `,` `sizes` `` `:` $sizes `` `,` `strides` `` `:` $strides attr-dict `:` type($source) `to` type($result)',
  resultNames: () => 'reinterpret_cast',
  defaultResults({ source: { type }, offsets, sizes, strides }) {
    const layout = StridedLayoutAttr.get(staticPart(offsets)[0], staticPart(strides));
    return [MemRefType.get(staticPart(sizes), type.element, layout, type.space)];
  },
  verify: (op) =>
    checkSliceLists(op, op.result.type.rank, 1) ??
    checkSameSpace(op.source.type, op.result.type) ??
    checkSameElement(op.source.type, op.result.type) ??
    checkStated(op.result.type, op),
  evaluate: ({ source, offsets, sizes, strides }) => source.view(sizes, strides, offsets[0]),
});
export type ReinterpretCastOp = OpOf<typeof ReinterpretCast>;

ReinterpretCast.extend({
  fold(op) {
    const subview = op.source.producer(SubView);
    const view = subview && hasZeroOffsets(subview) ? subview : op.source.producer(anyOp(ReinterpretCast, Cast));
    if (view) return update(op, { source: view.source });
    const { type } = op.result;
    const { offset, strides } = stridedOf(type);
    const isStatic = type.isStatic && offset === 0 && !strides.some(isDynamic);
    return isStatic && op.source.type === type ? op.source : undefined;
  },
});

export const Transpose = defineOp('memref.transpose', {
  summary: 'A view with the dimensions in another order.',
  operands: { in: stridedMemRef },
  results: { result: stridedMemRef },
  props: { permutation: affineMapProp },
  traits: Pure | CachedSyntax,
  format: '$in custom<map>($permutation) attr-dict `:` type($in) `to` type($result)',
  directives: {
    map: {
      parse: (p, draft) => draft.set({ permutation: parseAffineMap(p) }),
      print: (out, op) => out.write(`${op.permutation}`),
    },
  },
  resultNames: () => 'transpose',
  defaultResults: (op) => [transposedType(op.in.type, op.permutation.asDims() ?? [])],
  verify({ in: { type: from }, result: { type: to }, permutation }) {
    const order = permutation.asDims();
    if (!order || !permutation.isPermutation() || order.length !== from.rank)
      return `needs a permutation of the ${from.rank} dimensions of its operand, not ${permutation}`;
    const expected = transposedType(from, order);
    if (!sameElements(expected.shape, to.shape) || !sameStrides(expected, to))
      return `needs the result type ${expected}, not ${to}`;
    return checkSameElement(from, to) ?? checkSameSpace(from, to);
  },
  evaluate({ in: source }, op) {
    const order = op.permutation.asDims() ?? [];
    return source.view(applyPermutation(source.shape, order), applyPermutation(source.strides, order), source.offset);
  },
});
export type TransposeOp = OpOf<typeof Transpose>;

Transpose.extend({
  fold(op) {
    if (op.permutation.isIdentity() && op.in.type === op.result.type) return op.in;
    const inner = op.in.producer(Transpose);
    return inner && update(op, { in: inner.in, permutation: op.permutation.compose(inner.permutation) });
  },
});

const byteMemRef = where(rankedMemRef, 'a memref of i8 with rank 1', (type) => type.rank === 1 && type.element === i8);

export const View = defineOp('memref.view', {
  summary: 'A view of some bytes as a contiguous buffer of any element type.',
  operands: { source: byteMemRef, byte_shift: index, sizes: variadic(index) },
  results: { result: rankedMemRef },
  traits: Pure,
  speculatable: () => false,
  format: '$source `[` $byte_shift `]` `` `[` $sizes `]` attr-dict `:` type($source) `to` type($result)',
  resultNames: () => 'view',
  verify: ({ source: { type: from }, result: { type: to }, sizes }) =>
    checkNoLayout(from, to) ?? checkSameSpace(from, to) ?? checkDynamicSizeCount(to, sizes),
  fold: ({ source, byteShift, result }) =>
    source.type === result.type && source.type.isStatic && sameIndex(byteShift, 0) ? source : undefined,
  evaluate({ source, byteShift, sizes }, { result: { type } }, machine) {
    const shape = mergeSizes(type.shape, sizes.map(Number));
    const end = Number(byteShift) + product(shape) * strideInBytes(type.element, machine.vscale);
    if (byteShift < 0n || end > source.shape[0])
      fault(`a view of the bytes ${byteShift} to ${end} is out of bounds for a buffer of ${source.shape[0]}`);
    const base = source.byteOffsetOf([byteShift]);
    return new MemRef(source.allocation, type.element, shape, rowMajorStrides(shape), 0, base);
  },
});
export type ViewOp = OpOf<typeof View>;

ViewLike.implement(anyOp(ReinterpretCast, View), (op) => op);
ViewLike.implement(Transpose, (op) => ({ source: op.in }));
