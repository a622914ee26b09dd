import {
  anyFloat,
  anyOf,
  asFloat,
  asInt,
  defineOp,
  elementTypeOf,
  FloatType,
  fault,
  fitToType,
  index,
  integerToFloat,
  isMemRefType,
  isNumberType,
  isScalar,
  isTensorType,
  MovesBits,
  mayHaveSameShape,
  numberToBits,
  type OpDef,
  type OpOf,
  of,
  POISON,
  Pure,
  type RoundingMode,
  type RuntimeValue,
  rankedMemRef,
  roundFloat,
  roundFloatDirected,
  sameElements,
  scalarFromBits,
  scalarOrShaped,
  signlessInteger,
  signlessIntegerOrIndex,
  TensorType,
  type Type,
  type TypeConstraint,
  type Value,
  VectorType,
} from '../../ir/index.ts';
import { fitsSigned, fitsUnsigned, unlessOverflows, unsigned, type Width, widthOf } from './bits.ts';
import {
  FAST_MATH_FORMAT,
  FastMathAttr,
  fixedWidthIntLike,
  floatLike,
  intLike,
  OVERFLOW_FORMAT,
  overflowProps,
  roundingModeProp,
} from './fields.ts';

interface Ends {
  readonly in: Value;
  readonly out: Value;
}

type CastFields<From, To> = { operands: { in: From }; results: { out: To } };
/** Any op that takes `in` to `out`. */
export type CastDef = OpDef<CastFields<TypeConstraint, TypeConstraint>>;
export type CastOp = OpOf<CastDef>;

function haveOneShape(a: Type, b: Type): boolean {
  if (a instanceof VectorType) return b instanceof VectorType && sameElements(a.dims, b.dims);
  if (a instanceof TensorType) return b instanceof TensorType && sameElements(a.shape, b.shape);
  if (isMemRefType(a)) return isMemRefType(b) && mayHaveSameShape(a, b);
  return isTensorType(a) ? isTensorType(b) && !(b instanceof TensorType) : elementTypeOf(b) === b;
}

function keepsShape({ in: { type: from }, out: { type: to } }: Ends): string | undefined {
  return haveOneShape(from, to) ? undefined : `changes only the element type, so it cannot take ${from} to ${to}`;
}

/** A verifier for casts whose element types must stand in some relation. */
function needs(wanted: string, test: (from: Type, to: Type) => boolean): (op: Ends) => string | undefined {
  return (op) => {
    const [from, to] = [elementTypeOf(op.in.type), elementTypeOf(op.out.type)];
    return keepsShape(op) ?? (test(from, to) ? undefined : `needs ${wanted}, but takes ${from} to ${to}`);
  };
}

const widens = needs('a result that is wider than its operand', (from, to) => widthOf(to) > widthOf(from));
const narrows = needs('a result that is narrower than its operand', (from, to) => widthOf(to) < widthOf(from));
const keepsWidth = needs('types of one width', (from, to) => widthOf(to) === widthOf(from));
const crossesIndex = needs('index on exactly one side', (from, to) => (from === index) !== (to === index));

const formatWith = (flags = ''): string => `$in ${flags} attr-dict ':' type($in) 'to' type($out)`;
const cast = { traits: Pure, format: formatWith(), verify: keepsShape };
const intToInt = { ...cast, operands: { in: fixedWidthIntLike }, results: { out: fixedWidthIntLike } };
const intToFloat = { ...cast, operands: { in: fixedWidthIntLike }, results: { out: floatLike } };
const floatToInt = { ...cast, operands: { in: floatLike }, results: { out: fixedWidthIntLike } };
const floatToFloat = { ...cast, operands: { in: floatLike }, results: { out: floatLike } };

const asUnsigned = (value: bigint, op: Ends): bigint => unsigned(value, { width: widthOf(op.in.type) });

export const ExtSI = defineOp('arith.extsi', {
  ...intToInt,
  summary: 'Widens an integer, filling with its sign bit.',
  verify: widens,
  scalar: (inputs) => inputs.in,
});

export const ExtUI = defineOp('arith.extui', {
  ...intToInt,
  summary: 'Widens an integer, filling with zeros.',
  verify: widens,
  scalar: (inputs, _, op) => asUnsigned(inputs.in, op),
});

export const TruncI = defineOp('arith.trunci', {
  ...intToInt,
  summary: 'Keeps the low bits of an integer.',
  props: overflowProps,
  format: formatWith(OVERFLOW_FORMAT),
  verify: narrows,
  scalar: (inputs, type, op) => unlessOverflows(op.overflowFlags, type, inputs.in, asUnsigned(inputs.in, op)),
});

const wideningProps = { fastmath: FastMathAttr.prop.optional() };
const narrowingProps = { roundingmode: roundingModeProp.optional(), ...wideningProps };
const NARROWING_FORMAT = `($roundingmode^)? ${FAST_MATH_FORMAT}`;

/** The type of scales: a power of two, with no sign and no zero. */
export const scaleType = (): FloatType => FloatType.get('f8E8M0FNU');

/** What the exponent field of the value as an f32 stands for in `scaleType`. */
function exponentPart(value: number): number {
  const magnitude = Math.abs(Math.fround(value));
  if (!Number.isFinite(magnitude)) return Number.NaN;
  return roundFloatDirected(scaleType().format, Math.max(magnitude, 2 ** -127), 'toward_zero');
}

function narrow(value: number, type: FloatType, mode: RoundingMode | undefined): number {
  if (mode) return roundFloatDirected(type.format, value, mode);
  return type.format.hasSign ? roundFloat(type.format, value) : exponentPart(value);
}

export const ExtF = defineOp('arith.extf', {
  ...floatToFloat,
  summary: 'Converts a float to a wider type.',
  props: wideningProps,
  format: formatWith(FAST_MATH_FORMAT),
  verify: widens,
  scalar: (inputs) => inputs.in,
});

export const TruncF = defineOp('arith.truncf', {
  ...floatToFloat,
  summary:
    'Rounds a float to a narrower type. With no mode given it takes the nearest value, or for f8E8M0FNU the exponent.',
  props: narrowingProps,
  format: formatWith(NARROWING_FORMAT),
  verify: narrows,
  scalar: (inputs, type, op) => narrow(inputs.in, type, op.roundingmode),
});

const scaled = { ...floatToFloat, operands: { in: floatLike, scale: floatLike } };
const scaledFormat = (flags: string): string =>
  `$in ',' $scale ${flags} attr-dict ':' type($in) ',' type($scale) 'to' type($out)`;

export const ScalingExtF = defineOp('arith.scaling_extf', {
  ...scaled,
  summary: 'Widens a float and multiplies it by the power of two in a scale.',
  props: wideningProps,
  format: scaledFormat(FAST_MATH_FORMAT),
  verify: widens,
  scalar: (inputs, { format }) => inputs.in * roundFloat(format, exponentPart(inputs.scale)),
});

export const ScalingTruncF = defineOp('arith.scaling_truncf', {
  ...scaled,
  summary: 'Divides a float by the power of two in a scale, and narrows it.',
  props: narrowingProps,
  format: scaledFormat(NARROWING_FORMAT),
  verify: narrows,
  scalar(inputs, type, op) {
    // The division is done in the input's type.
    const rounded = (value: number): number => asFloat(fitToType(value, elementTypeOf(op.in.type)));
    return narrow(rounded(inputs.in / rounded(exponentPart(inputs.scale))), type, op.roundingmode);
  },
});

export const SIToFP = defineOp('arith.sitofp', {
  ...intToFloat,
  summary: 'The float nearest to a signed integer.',
  scalar: (inputs, { format }) => integerToFloat(format, inputs.in),
});

export const UIToFP = defineOp('arith.uitofp', {
  ...intToFloat,
  summary: 'The float nearest to an unsigned integer.',
  scalar: (inputs, { format }, op) => integerToFloat(format, asUnsigned(inputs.in, op)),
});

function wholePart(value: number, type: Width, fits: (value: bigint, type: Width) => boolean): RuntimeValue {
  if (!Number.isFinite(value)) return POISON;
  const whole = BigInt(Math.trunc(value));
  return fits(whole, type) ? whole : POISON;
}

export const FPToSI = defineOp('arith.fptosi', {
  ...floatToInt,
  summary: 'The whole part of a float as a signed integer; poison if it does not fit.',
  scalar: (inputs, type) => wholePart(inputs.in, type, fitsSigned),
});

export const FPToUI = defineOp('arith.fptoui', {
  ...floatToInt,
  summary: 'The whole part of a float as an unsigned integer; poison if it does not fit.',
  scalar: (inputs, type) => wholePart(inputs.in, type, fitsUnsigned),
});

const intsOrBuffer: TypeConstraint = anyOf(intLike, of(rankedMemRef, signlessIntegerOrIndex));
const indexCast = { ...cast, operands: { in: intsOrBuffer }, results: { out: intsOrBuffer }, verify: crossesIndex };

export const IndexCast = defineOp('arith.index_cast', {
  ...indexCast,
  summary: 'Converts between an index and an integer, extending the sign or dropping high bits.',
  scalar: (inputs) => asInt(inputs.in),
});

export const IndexCastUI = defineOp('arith.index_castui', {
  ...indexCast,
  summary: 'Converts between an index and an integer, extending with zeros or dropping high bits.',
  scalar: (inputs, _, op) => asUnsigned(asInt(inputs.in), op),
});

const sizedNumber = anyOf(signlessInteger, anyFloat);
const numbersOrBuffer: TypeConstraint = anyOf(scalarOrShaped(sizedNumber), of(rankedMemRef, sizedNumber));

export const Bitcast = defineOp('arith.bitcast', {
  ...cast,
  summary: 'The same bits, read as another type of the same width.',
  operands: { in: numbersOrBuffer },
  results: { out: numbersOrBuffer },
  traits: Pure | MovesBits,
  verify: keepsWidth,
  scalar({ in: value }, to, op) {
    const from = elementTypeOf(op.in.type);
    if (!isScalar(value) || !isNumberType(from) || !isNumberType(to))
      return fault('a buffer cannot be cast at run time');
    return scalarFromBits(to, numberToBits(from, value));
  },
});
