import {
  type Builder,
  dynamicPart,
  elementTypeOf,
  MemRefType,
  type Mixed,
  staticPart,
  type Value,
} from '../../ir/index.ts';
import * as memref from '../memref/index.ts';
import * as tensor from '../tensor/index.ts';

/** One size of a tensor or a buffer: a number where its type has one. */
export function buildSize(builder: Builder, array: Value, dim: number): Mixed {
  return array.is(MemRefType) ? memref.sizeOf(builder, array, dim) : tensor.sizeOf(builder, array, dim);
}

export function buildSizes(builder: Builder, array: Value): Mixed[] {
  return array.is(MemRefType) ? memref.sizesOf(builder, array) : tensor.sizesOf(builder, array);
}

/** An empty tensor, or a buffer that the caller must free, with the kind and element type of `model`. */
export function buildScratch(builder: Builder, model: Value, sizes: readonly Mixed[]): Value {
  if (!model.is(MemRefType)) return tensor.empty(builder, sizes, elementTypeOf(model.type));
  return builder.emit(memref.Alloc, {
    dynamicSizes: dynamicPart(sizes),
    memref: model.type.withShape(staticPart(sizes)),
  });
}
