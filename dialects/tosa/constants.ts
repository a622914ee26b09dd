import {
  type Attribute,
  attrProp,
  type Builder,
  counted,
  DenseAttr,
  defineOp,
  ElementsAttr,
  index,
  literalCount,
  literalShape,
  type NumberType,
  type Operation,
  Pure,
  sameElements,
  TensorType,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { shapeMakers } from './operator.ts';
import { fromTypes } from './shapes.ts';
import { operatorSyntax } from './syntax.ts';
import { anyShape, arithmeticType, ShapeType, shapeAttr, storedType, tensor } from './types.ts';

const elements = attrProp(ElementsAttr, 'the elements of a tensor');
export const indexElements = elements.where('a tensor of indices', ({ type }) => type.element === index);

export const Const = defineOp('tosa.const', {
  summary: 'A constant tensor.',
  results: { output: tensor },
  props: { values: elements },
  traits: Pure,
  constant: (op) => op.values,
  defaultResults: ({ values }) => [values.type],
  verify({ values: { type }, output }) {
    const fits =
      type instanceof TensorType && output.type instanceof TensorType && sameElements(type.shape, output.type.shape);
    const elements = [output.type.element, storedType(output), arithmeticType(output)];
    return fits && elements.includes(type.element) ? undefined : `holds a ${type}, which is no ${output.type}`;
  },
});

export const ConstShape = defineOp('tosa.const_shape', {
  summary: 'A constant shape.',
  results: { output: anyShape },
  props: { values: indexElements },
  traits: Pure,
  syntax: operatorSyntax,
  constant: (op) => op.values,
  defaultResults: ({ values }) => [ShapeType.get({ rank: literalCount(values.type) })],
  verify({ values: { type }, output }) {
    const [count, { rank }] = [literalCount(type), output.type.params];
    if (literalShape(type).length !== 1) return `needs a list of numbers, not a ${type}`;
    // Converters write the empty shape with one entry, which does not count.
    return count === rank || (count === 1 && rank === 0)
      ? undefined
      : `holds ${counted(count, 'number')}, which is no ${output.type}`;
  },
});
shapeMakers.add(ConstShape);

export function materialize(builder: Builder, values: Attribute, type: Type): Operation | undefined {
  if (!(values instanceof ElementsAttr && (ShapeType.test(type) || tensor.test(type)))) return undefined;
  const fields = { values, output: type };
  return ShapeType.test(type) ? builder.create(ConstShape, fields) : builder.create(Const, fields);
}

/** Builds a `tosa.const_shape`. */
export function constShape(builder: Builder, entries: readonly number[]): Value {
  return builder.emit(ConstShape, { values: shapeAttr(entries) });
}

/** Builds a constant `tensor<1x...>`, as zero points, shifts and padding values are given. */
export function constSingleton(builder: Builder, value: bigint | number, element: NumberType): Value {
  return builder.emit(Const, { values: DenseAttr.splat(TensorType.get([1], element), value) });
}

/** The entries of a `!tosa.shape`, if it is a constant. */
export function constantShape(shape: Value): number[] | undefined {
  return ShapeType.test(shape.type) ? fromTypes.entriesOf(shape)?.slice() : undefined;
}
