/** The ways in which reductions and contractions combine two values. */
import {
  type Builder,
  defineEnumAttr,
  elementTypeOf,
  FloatType,
  fault,
  isIntType,
  type Operation,
  type RuntimeValue,
  type Type,
  type Value,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';

const KINDS = [
  'add',
  'mul',
  'minui',
  'minsi',
  'minnumf',
  'maxui',
  'maxsi',
  'maxnumf',
  'and',
  'or',
  'xor',
  'minimumf',
  'maximumf',
] as const;

export type CombiningKind = (typeof KINDS)[number];
export type IteratorType = 'parallel' | 'reduction';

export const CombiningKindAttr = defineEnumAttr('vector.kind', KINDS);
export const IteratorTypeAttr = defineEnumAttr<IteratorType>('vector.iterator_type', ['parallel', 'reduction']);

type KindTable = Partial<Record<CombiningKind, arith.AtomicKind>>;
const ON_INTEGERS: KindTable = {
  add: 'addi',
  mul: 'muli',
  minui: 'minu',
  minsi: 'mins',
  maxui: 'maxu',
  maxsi: 'maxs',
  and: 'andi',
  or: 'ori',
  xor: 'xori',
};
const ON_FLOATS: KindTable = {
  add: 'addf',
  mul: 'mulf',
  minnumf: 'minnumf',
  maxnumf: 'maxnumf',
  minimumf: 'minimumf',
  maximumf: 'maximumf',
};

/** What a kind is on values of `type`, or on its elements; undefined if it does not apply to them. */
export function arithKindOf(kind: CombiningKind, type: Type): arith.AtomicKind | undefined {
  const element = elementTypeOf(type);
  if (element instanceof FloatType) return ON_FLOATS[kind];
  return isIntType(element) ? ON_INTEGERS[kind] : undefined;
}

export function requireArithKind(kind: CombiningKind, type: Type): arith.AtomicKind {
  return arithKindOf(kind, type) ?? fault(`'${kind}' does not apply to ${type}`);
}

function kindOfArithKind(wanted: arith.AtomicKind): CombiningKind | undefined {
  return KINDS.find((kind) => ON_INTEGERS[kind] === wanted || ON_FLOATS[kind] === wanted);
}

/** The kind that an arith op performs, if any. */
export function kindOfOp(op: Operation): CombiningKind | undefined {
  const performed = arith.kindOfOp(op);
  return performed && kindOfArithKind(performed);
}

export function checkKind(kind: CombiningKind, type: Type): string | undefined {
  return arithKindOf(kind, type) ? undefined : `cannot combine elements of ${elementTypeOf(type)} by '${kind}'`;
}

/** Builds `value kind acc`. Where `mask` is false, the result is `acc`. */
export function combine(
  builder: Builder,
  kind: CombiningKind,
  value: Value,
  acc: Value,
  mask?: Value,
  fastmath?: readonly arith.FastMathFlag[],
): Value {
  const combined = arith.combine(builder, requireArithKind(kind, value.type), value, acc, fastmath);
  return mask ? builder.emit(arith.Select, { condition: mask, trueValue: combined, falseValue: acc }) : combined;
}

/** The number that leaves any other as it is when combined with it. For a float sum that is -0. */
export function identityOf(kind: CombiningKind, type: Type): bigint | number {
  const performed = requireArithKind(kind, type);
  return performed === 'addf' ? -0 : (arith.identityOf(performed, type) ?? fault(`'${kind}' has no identity`));
}

/** The kind on run-time scalars. */
export function scalarCombiner(kind: CombiningKind, type: Type): (a: RuntimeValue, b: RuntimeValue) => RuntimeValue {
  return arith.combinerOf(requireArithKind(kind, type), elementTypeOf(type));
}
