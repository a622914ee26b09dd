import {
  anyFloat,
  anyInteger,
  anyOf,
  anyVector,
  asFloat,
  asInt,
  defineEnumAttr,
  defineOp,
  elementTypeOf,
  FloatType,
  formatFloat,
  Grid,
  IndexType,
  i1,
  index,
  NaNBits,
  type OpOf,
  optional,
  type RuntimeValue,
  range,
  stringProp,
  type Type,
  writes,
} from '../../ir/index.ts';

const PUNCTUATION = { no_punctuation: '', newline: '\n', comma: ', ', open: '( ', close: ' )' };

export const PunctuationAttr = defineEnumAttr('vector.punctuation', [
  'no_punctuation',
  'newline',
  'comma',
  'open',
  'close',
]);

/** An index and an i1 are printed without a sign. */
function formatScalar(value: RuntimeValue, type: Type): string {
  if (type instanceof FloatType) return formatFloat(asFloat(value), value instanceof NaNBits && value.isNegative);
  if (type instanceof IndexType) return `${BigInt.asUintN(type.width, asInt(value))}`;
  return `${type === i1 ? -asInt(value) : asInt(value)}`;
}

function formatValue(value: RuntimeValue, element: Type): string {
  if (!(value instanceof Grid)) return formatScalar(value, element);
  const shape = value.shape.length > 0 ? value.shape : [1];
  let next = 0;
  const formatFrom = (dim: number): string =>
    dim === shape.length
      ? formatScalar(value.data[next++], element)
      : `( ${range(shape[dim])
          .map(() => formatFrom(dim + 1))
          .join(', ')} )`;
  return formatFrom(0);
}

export const Print = defineOp('vector.print', {
  summary: 'Prints a number or a vector followed by punctuation, or a string as it is.',
  operands: { source: optional(anyOf(anyVector, anyInteger, index, anyFloat)) },
  props: { punctuation: PunctuationAttr.prop.withDefault('newline'), stringLiteral: stringProp.optional() },
  format: '($source^ `:` type($source))? oilist(`str` $stringLiteral | `punctuation` $punctuation) attr-dict',
  verify: (op) =>
    op.stringLiteral !== undefined && (op.source || op.punctuation !== 'newline')
      ? 'cannot print a string together with a value or punctuation'
      : undefined,
  effects: () => [writes()],
  evaluate({ source }, op, machine) {
    const value = op.source && source !== undefined ? formatValue(source, elementTypeOf(op.source.type)) : '';
    machine.write(op.stringLiteral ?? value + PUNCTUATION[op.punctuation]);
  },
});
export type PrintOp = OpOf<typeof Print>;
