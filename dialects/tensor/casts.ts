import {
  type AnyTensorType,
  anyFloat,
  anyInteger,
  anyOf,
  anyTensor,
  type Builder,
  canonical,
  cloneRegion,
  DestinationStyle,
  defineOp,
  fault,
  Grid,
  isNumberType,
  isTensorType,
  Loop,
  mayHaveSameShape,
  type NumberType,
  numberFromBits,
  numberToBits,
  type Operation,
  type OpOf,
  of,
  Pure,
  QualifiesBody,
  similarOp,
  TensorType,
  type Type,
  takeRegion,
  type Value,
} from '../../ir/index.ts';
import { isAtLeastAsStatic, joinTypes, ofType } from './shapes.ts';

const CAST_FORMAT = '$source attr-dict `:` type($source) `to` type($dest)';

export const Cast = defineOp('tensor.cast', {
  summary: 'The same tensor under a type that says more, or less, about its shape.',
  operands: { source: anyTensor },
  results: { dest: anyTensor },
  traits: Pure,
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
    const data = source.data.map((item) =>
      typeof item === 'object' ? item : numberFromBits(to, numberToBits(from, item)),
    );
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

/** bitcast (bitcast x)  =>  bitcast x */
canonical('merge-tensor-bitcasts', Bitcast, {
  match(op) {
    const inner = op.source.producer(Bitcast);
    if (!inner) return 'the source is not a bitcast';
    return mayHaveSameShape(inner.source.type, op.dest.type) ? inner : 'the outer shapes differ';
  },
  rewrite: ({ source }, rw, op) => rw.create(Bitcast, { source, dest: op.dest.type }),
});

/** cast (cast x)  =>  cast x */
canonical('merge-tensor-casts', Cast, {
  match(op) {
    const source = op.source.producer(Cast)?.source;
    if (!source) return 'the source is not a cast';
    const ends = joinTypes(source.type, op.dest.type);
    if (!ends) return 'the outer shapes differ';
    return joinTypes(ends, op.source.type) === ends ? source : 'the type in between promises more than the others';
  },
  rewrite: (source, rw, op) => rw.create(Cast, { source, dest: op.dest.type }),
});

/** Their operands and properties depend on each other's static sizes, so they have cast patterns of their own. */
const SHAPE_SENSITIVE = ['tensor.insert_slice', 'linalg.pack', 'linalg.unpack'];

function isValidOn(op: Operation, operands: readonly Value[], types: readonly Type[]): boolean {
  const trial = similarOp(
    op,
    operands,
    types,
    op.regions.map((region) => cloneRegion(region)),
  );
  const problem = op.def.spec.verify?.(trial);
  trial.erase();
  return !problem;
}

/** op ins(cast x) outs(cast y)  =>  cast (op ins(x) outs(y)) */
canonical('absorb-casts-into-destination-style', DestinationStyle, {
  match(op) {
    if (!op.operands.some(uncast)) return 'no operand is a cast that forgets sizes';
    if (Loop.of(op) || SHAPE_SENSITIVE.includes(op.name)) return 'the op handles casts itself';
    if (op.parentOp?.has(QualifiesBody)) return 'no cast can stand beside the op';
    const inits = DestinationStyle.of(op)?.inits;
    if (!inits) return 'the op has no destinations';
    const operands = op.operands.map((operand) => uncast(operand) ?? operand);
    const types = inits.map((init) => operands[init.index].type).filter(isTensorType);
    return isValidOn(op, operands, types) ? { operands, types } : 'the op needs the shapes as they are written';
  },
  rewrite({ operands, types }, rw, op) {
    const refined = rw.insert(similarOp(op, operands, types, op.regions.map(takeRegion)));
    return refined.results.map((result, i) => castTo(rw, result, op.results[i].type));
  },
});
