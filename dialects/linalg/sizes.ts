import { type Builder, MemRefType, type Mixed, type Value } from '../../ir/index.ts';
import * as memref from '../memref/index.ts';
import * as tensor from '../tensor/index.ts';

/** One size of a tensor or a buffer: a number where its type has one. */
export function buildSize(builder: Builder, array: Value, dim: number): Mixed {
  return array.is(MemRefType) ? memref.sizeOf(builder, array, dim) : tensor.sizeOf(builder, array, dim);
}

export function buildSizes(builder: Builder, array: Value): Mixed[] {
  return array.is(MemRefType) ? memref.sizesOf(builder, array) : tensor.sizesOf(builder, array);
}
