import {
  type AnyTensorType,
  anyFloat,
  anyInteger,
  anyOf,
  anyTensor,
  type Builder,
  defineOp,
  fault,
  Grid,
  isNumberType,
  isScalar,
  mayHaveSameShape,
  type NumberType,
  numberToBits,
  type Operation,
  type OpOf,
  of,
  Pure,
  scalarFromBits,
  TensorType,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { isAtLeastAsStatic, ofType } from './shapes.ts';

const CAST_FORMAT = '$source attr-dict `:` type($source) `to` type($dest)';

export const Cast = defineOp('tensor.cast', {
  summary: 'The same tensor under a type that says more, or less, about its shape.',
  operands: { source: anyTensor },
  results: { dest: anyTensor },
  traits: Pure,
  speculatable: ({ source, dest }) => isAtLeastAsStatic(source.type, dest.type),
  format: CAST_FORMAT,
  resultNames: () => 'cast',
  verify({ source: { type: from }, dest: { type: to } }) {
    if (from.element !== to.element) return `cannot change the element type from ${from.element} to ${to.element}`;
    return mayHaveSameShape(from, to) ? undefined : `cannot change the shape, as from ${from} to ${to}`;
  },
  fold: ({ source, dest }) => (source.type === dest.type ? source : undefined),
  evaluate: ({ source }, op) => ofType(source, op.dest.type),
});
export type CastOp = OpOf<typeof Cast>;

const numberTensor = of(anyTensor, anyOf(anyInteger, anyFloat));

function numberTypeIn({ element }: AnyTensorType): NumberType {
  return isNumberType(element) ? element : fault(`${element} has no bits`);
}

export const Bitcast = defineOp('tensor.bitcast', {
  summary: 'Reads the bits of each element as another type of the same width.',
  operands: { source: numberTensor },
  results: { dest: numberTensor },
  traits: Pure,
  format: CAST_FORMAT,
  verify({ source: { type: from }, dest: { type: to } }) {
    if (numberTypeIn(from).width !== numberTypeIn(to).width)
      return `needs elements of one width, not ${from.element} and ${to.element}`;
    return mayHaveSameShape(from, to) ? undefined : `cannot change the shape, as from ${from} to ${to}`;
  },
  fold: ({ source, dest }) => (source.type === dest.type ? source : undefined),
  evaluate({ source }, op) {
    const [from, to] = [numberTypeIn(op.source.type), numberTypeIn(op.dest.type)];
    const data = source.data.map((item) => (isScalar(item) ? scalarFromBits(to, numberToBits(from, item)) : item));
    return ofType(new Grid(source.shape, data), op.dest.type);
  },
});
export type BitcastOp = OpOf<typeof Bitcast>;

/** `value` under `type`, with a cast if it needs one. */
export function castTo(builder: Builder, value: Value, type: Type): Value {
  return value.type === type ? value : builder.emit(Cast, { source: value, dest: type });
}

/** The source of the cast that makes `value`, if that cast only forgets static sizes. */
export function uncast(value: Value): Value<TensorType> | undefined {
  const source = value.producer(Cast)?.source;
  return source && isAtLeastAsStatic(source.type, value.type) ? source.as(TensorType) : undefined;
}

/** The cast only adds static sizes, so the op that makes its source could give them itself. */
export function refinesSource(cast: CastOp): boolean {
  return isAtLeastAsStatic(cast.dest.type, cast.source.type);
}

/** A fold for ops whose result types do not depend on their operands': looks through the casts that forget sizes. */
export function foldCastOperands(op: Operation): Operation | undefined {
  const uses = op.uses.filter((use) => uncast(use.value));
  for (const use of uses) use.set(uncast(use.value) ?? use.value);
  return uses.length > 0 ? op : undefined;
}
