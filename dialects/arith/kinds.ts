/** The kinds of update that atomics and reductions name, each tied to the op that performs it. */
import {
  type AnyOpDef,
  type Attribute,
  Block,
  Builder,
  DenseAttr,
  elementTypeOf,
  FloatAttr,
  FloatType,
  isIntType,
  memo,
  numberAttr,
  type Operation,
  oneOf,
  type RuntimeValue,
  scalarRuleOf,
  TensorType,
  type Type,
  type Value,
  VectorType,
} from '../../ir/index.ts';
import { signedMax, signedMin } from './bits.ts';
import type { FastMathFlag } from './fields.ts';
import { AddF, MaximumF, MaxNumF, MinimumF, MinNumF, MulF } from './float.ts';
import { AddI, AndI, MaxSI, MaxUI, MinSI, MinUI, MulI, OrI, XOrI } from './integer.ts';

const KINDS = [
  'addf',
  'addi',
  'andi',
  'assign',
  'maximumf',
  'maxnumf',
  'maxs',
  'maxu',
  'minimumf',
  'minnumf',
  'mins',
  'minu',
  'mulf',
  'muli',
  'ori',
  'xori',
] as const;
export type AtomicKind = (typeof KINDS)[number];
export const AtomicKind = oneOf(KINDS);

const OPS: Readonly<Record<AtomicKind, AnyOpDef | undefined>> = {
  addf: AddF,
  addi: AddI,
  andi: AndI,
  assign: undefined,
  maximumf: MaximumF,
  maxnumf: MaxNumF,
  maxs: MaxSI,
  maxu: MaxUI,
  minimumf: MinimumF,
  minnumf: MinNumF,
  mins: MinSI,
  minu: MinUI,
  mulf: MulF,
  muli: MulI,
  ori: OrI,
  xori: XOrI,
};

/** The op that performs a kind. `assign` has none. */
export const opOfKind = (kind: AtomicKind): AnyOpDef | undefined => OPS[kind];

/** The kind that an op performs, if any. */
export const kindOfOp = (op: Operation): AtomicKind | undefined => KINDS.find((kind) => OPS[kind] === op.def);

export const isFloatKind = (kind: AtomicKind): boolean => kind.endsWith('f');

/** Builds `lhs kind rhs`. `assign` gives `rhs`. */
export function combine(
  builder: Builder,
  kind: AtomicKind,
  lhs: Value,
  rhs: Value,
  fastmath?: readonly FastMathFlag[],
): Value {
  const def = OPS[kind];
  if (!def) return rhs;
  return builder.createNamed(def, fastmath && isFloatKind(kind) ? { lhs, rhs, fastmath } : { lhs, rhs }).results[0];
}

const rules = new Map<string, (elements: readonly RuntimeValue[]) => RuntimeValue[]>();

/** `lhs kind rhs` on run-time scalars of `type`, by the op's own rule. `assign` gives `rhs`. */
export function combinerOf(kind: AtomicKind, type: Type): (lhs: RuntimeValue, rhs: RuntimeValue) => RuntimeValue {
  const def = OPS[kind];
  if (!def) return (_, rhs) => rhs;
  const rule = memo(rules, `${kind} ${type.id}`, () => {
    const [operand] = new Block([type]).args;
    return scalarRuleOf(new Builder().createNamed(def, { lhs: operand, rhs: operand }));
  });
  return (lhs, rhs) => rule([lhs, rhs])[0];
}

export function evaluateKind(kind: AtomicKind, type: Type, lhs: RuntimeValue, rhs: RuntimeValue): RuntimeValue {
  return combinerOf(kind, type)(lhs, rhs);
}

/**
 * The element that leaves any other unchanged under a kind. With `onlyFinite`, or in a type without infinities, the largest
 * float stands in. A sum starts from +0, as is usual, so a sum of nothing but -0 comes out as +0.
 */
export function identityOf(kind: AtomicKind, type: Type, onlyFinite = false): bigint | number | undefined {
  const element = elementTypeOf(type);
  if (element instanceof FloatType) {
    const { nonFinite, maxValue } = element.format;
    const top = onlyFinite || nonFinite !== 'ieee' ? maxValue : Number.POSITIVE_INFINITY;
    const hasNaN = !onlyFinite && nonFinite !== 'none';
    const floats: Partial<Record<AtomicKind, number>> = {
      addf: 0,
      mulf: 1,
      maximumf: -top,
      minimumf: top,
      maxnumf: hasNaN ? Number.NaN : -top,
      minnumf: hasNaN ? Number.NaN : top,
    };
    return floats[kind];
  }
  if (!isIntType(element)) return undefined;
  const ints: Partial<Record<AtomicKind, bigint>> = {
    addi: 0n,
    ori: 0n,
    xori: 0n,
    maxu: 0n,
    muli: 1n,
    andi: -1n,
    minu: -1n,
    maxs: signedMin(element),
    mins: signedMax(element),
  };
  const identity = ints[kind];
  return identity === undefined ? undefined : element.wrap(identity);
}

/** `identityOf` as a constant of `type`, which may be a vector or tensor. */
export function identityAttr(kind: AtomicKind, type: Type, onlyFinite = false): Attribute | undefined {
  const identity = identityOf(kind, type, onlyFinite);
  if (identity === undefined) return undefined;
  return kind === 'maxnumf' && Number.isNaN(identity) ? negativeNaN(type) : numberAttr(identity, type);
}

/** MLIR starts a `maxnumf` from the NaN that has its sign bit set. */
function negativeNaN(type: Type): Attribute {
  const element = elementTypeOf(type);
  if (!(element instanceof FloatType)) throw new TypeError(`${type} has no NaN`);
  const nan = FloatAttr.fromBits(FloatAttr.get(Number.NaN, element).bits | (1n << BigInt(element.width - 1)), element);
  return type instanceof VectorType || type instanceof TensorType ? DenseAttr.splat(type, nan) : nan;
}

/** The constant that leaves every value as it is under a kind, a -0 too, and that breaks none of the promises in `flags`. */
export function neutralAttr(kind: AtomicKind, type: Type, flags: readonly FastMathFlag[]): Attribute {
  if (kind === 'addf') return numberAttr(-0, type);
  const withoutNaN = kind === 'maxnumf' ? 'maximumf' : kind === 'minnumf' ? 'minimumf' : kind;
  const neutral = identityAttr(flags.includes('nnan') ? withoutNaN : kind, type, flags.includes('ninf'));
  if (!neutral) throw new TypeError(`'${kind}' has no neutral element in ${type}`);
  return neutral;
}
