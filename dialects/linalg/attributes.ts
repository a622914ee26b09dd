import { affineMapProp, defineDialect, defineEnumAttr, listProp } from '../../ir/index.ts';

export const ITERATOR_TYPES = ['parallel', 'reduction'] as const;
const UNARY_FNS = [
  'exp',
  'log',
  'abs',
  'ceil',
  'floor',
  'negf',
  'reciprocal',
  'round',
  'sqrt',
  'rsqrt',
  'square',
  'tanh',
  'erf',
] as const;
const BINARY_FNS = [
  'add',
  'sub',
  'mul',
  'div',
  'div_unsigned',
  'max_signed',
  'min_signed',
  'max_unsigned',
  'min_unsigned',
  'powf',
] as const;
export const ELEMENTWISE_KINDS = [...UNARY_FNS, ...BINARY_FNS, 'select'] as const;

export type IteratorType = (typeof ITERATOR_TYPES)[number];
export type UnaryFn = (typeof UNARY_FNS)[number];
export type BinaryFn = (typeof BINARY_FNS)[number];
export type ElementwiseKind = (typeof ELEMENTWISE_KINDS)[number];
export type CastFn = 'cast_signed' | 'cast_unsigned';

export const IteratorTypeAttr = defineEnumAttr('linalg.iterator_type', ITERATOR_TYPES);
export const ElementwiseKindAttr = defineEnumAttr('linalg.elementwise_kind', ELEMENTWISE_KINDS);
export const TypeFnAttr = defineEnumAttr('linalg.type_fn', ['cast_signed', 'cast_unsigned']);
export const UnaryFnAttr = defineEnumAttr('linalg.unary_fn', UNARY_FNS);
export const BinaryFnAttr = defineEnumAttr('linalg.binary_fn', BINARY_FNS);
defineEnumAttr('linalg.ternary_fn', ['select']);

export const mapsProp = listProp(affineMapProp);
export const castProp = TypeFnAttr.prop.orElse('cast_signed');

export const isUnaryFn = (kind: ElementwiseKind): kind is UnaryFn => UNARY_FNS.some((name) => name === kind);

export function arityOf(kind: ElementwiseKind): number {
  if (kind === 'select') return 3;
  return isUnaryFn(kind) ? 1 : 2;
}

defineDialect('linalg', {
  summary: 'Perfect loop nests over tensors and buffers, described by indexing maps and a scalar body.',
  verifyAttr: (_op, name) => `has the attribute '${name}', which the linalg dialect does not define`,
});
