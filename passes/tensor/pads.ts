import * as tensor from '../../dialects/tensor/index.ts';
import { isDynamic, type Mixed, TensorType, type Value } from '../../ir/index.ts';

/** `type`, with the sizes that follow from the static amounts, which a pad must state. */
export function refinedPadType(
  source: Value,
  low: readonly Mixed[],
  high: readonly Mixed[],
  type: TensorType,
): TensorType {
  const known = tensor.paddedShape(source.as(TensorType).type.shape, low, high);
  return type.withShape(type.shape.map((size, dim) => (isDynamic(size) ? known[dim] : size)));
}
