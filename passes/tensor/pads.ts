import * as tensor from '../../dialects/tensor/index.ts';
import { type Builder, isDynamic, type Mixed, TensorType, type Value } from '../../ir/index.ts';

/** The `paddingValue` of a pad, for use outside it: a constant in its region is copied. */
export function borderValue(builder: Builder, pad: tensor.PadOp, value: Value): Value {
  return value.op && pad.encloses(value) ? builder.clone(value.op).results[0] : value;
}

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
