import {
  type Attribute,
  attrProp,
  type Builder,
  CachedSyntax,
  DenseAttr,
  defineOp,
  ElementsAttr,
  index,
  literalCount,
  type NumberType,
  type Operation,
  Pure,
  TensorType,
  type Type,
  toDense,
  type Value,
} from '../../ir/index.ts';
import { operatorSyntax } from './syntax.ts';
import { anyShape, ShapeType, shapeAttr, tensor } from './types.ts';

const elements = attrProp(ElementsAttr, 'the elements of a tensor');
export const indexElements = elements.where('a tensor of indices', ({ type }) => type.element === index);

export const Const = defineOp('tosa.const', {
  summary: 'A constant tensor.',
  results: { output: tensor },
  props: { values: elements },
  traits: Pure,
  constant: (op) => op.values,
  defaultResults: ({ values }) => [values.type],
});

export const ConstShape = defineOp('tosa.const_shape', {
  summary: 'A constant shape.',
  results: { output: anyShape },
  props: { values: indexElements },
  traits: Pure | CachedSyntax,
  syntax: operatorSyntax,
  constant: (op) => op.values,
  defaultResults: ({ values }) => [ShapeType.get({ rank: literalCount(values.type) })],
});

export function materialize(builder: Builder, values: Attribute, type: Type): Operation | undefined {
  if (!(values instanceof ElementsAttr)) return undefined;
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
export function constantShape({ type, constant }: Value): number[] | undefined {
  return ShapeType.test(type) ? toDense(constant)?.values().slice(0, type.params.rank).map(Number) : undefined;
}
