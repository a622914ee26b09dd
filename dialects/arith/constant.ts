import {
  type Attribute,
  anyAttrProp,
  anyType,
  CachedChecks,
  DenseAttr,
  defineDialect,
  defineOp,
  ElementsAttr,
  FloatAttr,
  IntegerAttr,
  IntegerType,
  i1,
  index,
  memoized,
  NONE,
  type OpOf,
  Pure,
  type Type,
  VectorType,
} from '../../ir/index.ts';

const isNumeric = (attr: Attribute): boolean =>
  attr instanceof IntegerAttr || attr instanceof FloatAttr || attr instanceof ElementsAttr;

const hasSign = (type: Type): boolean => type instanceof IntegerType && type.signedness !== 'signless';

const nameOfInteger = memoized(({ value, type, literal }: IntegerAttr) =>
  type === i1 ? literal : type === index ? `c${value}` : `c${value}_${type}`,
);

export const Constant = defineOp('arith.constant', {
  summary: 'A number, or a vector or tensor of numbers.',
  results: { result: anyType },
  props: { value: anyAttrProp.where('an integer, a float or a constant of many elements', isNumeric) },
  traits: Pure | CachedChecks,
  format: 'attr-dict $value',
  infer: ({ value }) => (value.type ? [value.type] : 'needs a value that has a type'),
  resultNames: ({ result: { constant } }) => (constant instanceof IntegerAttr ? nameOfInteger(constant) : 'cst'),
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
    isNumeric(value) && value.type === type && !hasSign(type)
      ? builder.createFlat(Constant, NONE, [type], { value })
      : undefined,
});
export type ConstantOp = OpOf<typeof Constant>;
