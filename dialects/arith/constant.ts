import {
  type Attribute,
  anyAttrProp,
  anyType,
  DenseAttr,
  defineDialect,
  defineOp,
  ElementsAttr,
  FloatAttr,
  IntegerAttr,
  IntegerType,
  i1,
  index,
  type OpOf,
  Pure,
  type Type,
  VectorType,
} from '../../ir/index.ts';

const isNumeric = (attr: Attribute): boolean =>
  attr instanceof IntegerAttr || attr instanceof FloatAttr || attr instanceof ElementsAttr;

const hasSign = (type: Type): boolean => type instanceof IntegerType && type.signedness !== 'signless';

export const Constant = defineOp('arith.constant', {
  summary: 'A number, or a vector or tensor of numbers.',
  results: { result: anyType },
  props: { value: anyAttrProp.where('an integer, a float or a constant of many elements', isNumeric) },
  traits: Pure,
  format: 'attr-dict $value',
  infer: ({ value }) => (value.type ? [value.type] : 'needs a value that has a type'),
  resultNames({ value }) {
    if (!(value instanceof IntegerAttr)) return 'cst';
    return value.type === i1
      ? value.literal
      : value.type === index
        ? `c${value.value}`
        : `c${value.value}_${value.type}`;
  },
  verify({ value, result: { type } }) {
    if (hasSign(type)) return `needs a signless integer type, not ${type}`;
    const isSplat = value instanceof DenseAttr && value.isSplat;
    return type instanceof VectorType && type.isScalable && !isSplat
      ? 'can give a scalable vector only one value for all its elements'
      : undefined;
  },
  constant: (op) => op.value,
});

defineDialect('arith', {
  summary: 'Arithmetic on integers and floats, and on vectors and tensors of them.',
  lendsConstants: true,
  materialize: (builder, value, type) =>
    isNumeric(value) && value.type === type && !hasSign(type) ? builder.create(Constant, { value }) : undefined,
});
export type ConstantOp = OpOf<typeof Constant>;
