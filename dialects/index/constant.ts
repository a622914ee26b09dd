import {
  boolProp,
  CachedChecks,
  defineDialect,
  defineOp,
  defineProp,
  IntegerAttr,
  i1,
  index,
  Pure,
} from '../../ir/index.ts';

const indexProp = defineProp<bigint>({
  summary: 'an index',
  decode: (attr) => (attr instanceof IntegerAttr && attr.type === index ? attr.value : undefined),
  encode: (value) => IntegerAttr.get(value, index),
  parse: (parser) => parser.attribute(index),
  spell: (attr) => (attr instanceof IntegerAttr ? attr.literal : `${attr}`),
});

export const Constant = defineOp('index.constant', {
  summary: 'An index, which a 32-bit target cuts to its low half.',
  results: { result: index },
  props: { value: indexProp },
  traits: Pure | CachedChecks,
  format: 'attr-dict $value',
  resultNames: ({ value }) => `idx${value}`,
  constant: ({ value }) => IntegerAttr.get(value, index),
});

export const BoolConstant = defineOp('index.bool.constant', {
  summary: 'True or false.',
  results: { result: i1 },
  props: { value: boolProp },
  traits: Pure,
  format: 'attr-dict $value',
  resultNames: ({ value }) => `${value}`,
  constant: ({ value }) => IntegerAttr.bool(value),
});

export const SizeOf = defineOp('index.sizeof', {
  summary: 'The number of bits in an index on the target.',
  results: { result: index },
  traits: Pure,
  format: 'attr-dict',
  evaluate: () => BigInt(index.width),
});

defineDialect('index', {
  summary: 'Arithmetic on indices that is simplified only in ways that hold for both 32 and 64 bits.',
  materialize(builder, attr, type) {
    if (!(attr instanceof IntegerAttr) || attr.type !== type) return undefined;
    if (type === i1) return builder.create(BoolConstant, { value: attr.value !== 0n });
    return type === index ? builder.create(Constant, { value: attr.value }) : undefined;
  },
});
