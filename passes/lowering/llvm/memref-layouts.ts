/** Buffers and globals whose types have a layout. */
import * as memref from '../../../dialects/memref/index.ts';
import {
  type AffineExpr,
  AffineMapAttr,
  allIndices,
  type Builder,
  DenseAttr,
  isDynamic,
  type MemRefType,
  type Mixed,
  mergeSizes,
  TensorType,
} from '../../../ir/index.ts';
import { plus, times } from './values.ts';

export function whyNoExtent(type: MemRefType): string | undefined {
  const { offset, strides } = memref.stridedOf(type);
  const divides = (expr: AffineExpr): boolean => expr.some(({ kind }) => kind === 'mod' || kind.endsWith('div'));
  if (type.layout instanceof AffineMapAttr && type.layout.value.results.some(divides))
    return `the layout of ${type} divides`;
  return [offset, ...strides].some((step) => step < 0 && !isDynamic(step))
    ? `the layout of ${type} reaches before the start of its memory`
    : undefined;
}

/** The offset and strides that a layout has for these symbols. */
export function layoutFor(
  b: Builder,
  type: MemRefType,
  symbols: readonly Mixed[],
): { offset: Mixed; strides: readonly Mixed[] } {
  const stated = memref.stridedOf(type);
  if (!(type.layout instanceof AffineMapAttr)) {
    const [offset, ...strides] = mergeSizes([stated.offset, ...stated.strides], symbols);
    return { offset, strides };
  }
  /** At the element whose index is 1 in `dim`, and 0 elsewhere. */
  const compute = (expr: AffineExpr, dim?: number): Mixed => {
    if (expr.kind === 'constant') return Number(expr.value);
    if (expr.kind === 'dim') return expr.position === dim ? 1 : 0;
    if (expr.kind === 'symbol') return symbols[expr.position];
    return (expr.kind === 'add' ? plus : times)(b, compute(expr.lhs, dim), compute(expr.rhs, dim));
  };
  const [position] = type.layout.value.results;
  const offset = compute(position);
  const strides = stated.strides.map((stride, dim) =>
    isDynamic(stride) ? plus(b, compute(position, dim), times(b, offset, -1)) : stride,
  );
  return { offset, strides };
}

export function whyNoPlaces(type: MemRefType): string | undefined {
  const { offset, strides } = memref.stridedOf(type);
  return [offset, ...strides].some(isDynamic) ? `the layout of ${type} is not static` : whyNoExtent(type);
}

/** The number of elements from the start of a static buffer's memory to its last element. */
export function extentOf(type: MemRefType): number {
  const { offset, strides } = memref.stridedOf(type);
  return type.shape.reduce((reach, size, dim) => reach + Math.max(0, size - 1) * strides[dim], offset + 1);
}

/** The elements as one row, each in the place that the layout gives it, with zeros between them. */
export function laidOut(elements: DenseAttr, type: MemRefType): DenseAttr {
  const row = TensorType.get([extentOf(type)], elements.type.element);
  if (elements.isSplat) return elements.withType(row);
  const { offset, strides } = memref.stridedOf(type);
  const size = elements.bytes.length / Math.max(1, elements.count);
  const bytes = new Uint8Array(row.count * size);
  let from = 0;
  for (const indices of allIndices(type.shape)) {
    const to = indices.reduce((sum, at, dim) => sum + at * strides[dim], offset);
    bytes.set(elements.bytes.subarray(from, from + size), to * size);
    from += size;
  }
  return DenseAttr.fromBytes(row, bytes);
}
