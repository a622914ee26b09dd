import { constantIndex, isArrayType, type Value } from '../../ir/index.ts';

/** The dimension that a `tensor.dim` or `memref.dim` asks for, if it is known to be one that the source has. */
export function knownDim({ source, index }: { readonly source: Value; readonly index: Value }): number | undefined {
  const dim = constantIndex(index);
  return dim !== undefined && isArrayType(source.type) && dim >= 0 && dim < source.type.rank ? dim : undefined;
}
