import { type Builder, before, DestinationStyle, ResultShapes, TensorType, type Value } from '../../ir/index.ts';
import { empty } from './creation.ts';

/** A tensor to write a result into: the op's own destination, or else an empty one. Undefined if its sizes are unknown. */
export function destinationOf(builder: Builder, result: Value): Value | undefined {
  const { op, type } = result;
  const init = DestinationStyle.of(op)?.inits[result.index];
  if (init || !op || !(type instanceof TensorType)) return init?.value;
  return builder.at(before(op), () => {
    const sizes = type.isStatic ? type.shape : ResultShapes.of(op)?.sizesOf(builder, result);
    return sizes && empty(builder, sizes, type.element);
  });
}
