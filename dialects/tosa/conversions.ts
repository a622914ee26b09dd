/** Operators that change the type of elements. */
import {
  anyInteger,
  asInt,
  boolProp,
  DYNAMIC,
  defineOp,
  FloatType,
  fromBool,
  IntegerType,
  i1,
  i8,
  i16,
  i32,
  integerToFloat,
  isShapedType,
  mayHaveSameShape,
  Poison,
  Pure,
  scalarOrShaped,
  type Type,
} from '../../ir/index.ts';
import { roundHalfEven } from '../math/functions.ts';
import { RoundingModeAttr } from './attributes.ts';
import { asIntegerType, limitsOf, type Num, saturate, scale } from './numbers.ts';
import { defineOperator } from './operator.ts';
import { pointwise } from './pointwise.ts';
import { agreed, object, sizesOf, type Tensor } from './shapes.ts';
import { operatorSyntax } from './syntax.ts';
import { arithmeticType, only, tensor, tensorOfRank, zeroPoint } from './types.ts';
import { checkGoesWith, soleConstant } from './zero-points.ts';

function convert(value: Num, from: Type, to: Type): Num {
  if (to === i1) return fromBool(Number(value) !== 0);
  const number = from === i1 ? -value : value;
  if (to instanceof FloatType) return typeof number === 'bigint' ? integerToFloat(to.format, number) : number;
  if (typeof number === 'bigint') return number;
  const type = asIntegerType(to);
  if (Number.isFinite(number)) return saturate(BigInt(roundHalfEven(number)), type);
  return Number.isNaN(number) ? 0n : limitsOf(type)[number < 0 ? 0 : 1];
}

export const Cast = defineOperator('cast', {
  summary: 'Converts each element to another type. Floats become integers by rounding to even, and saturate.',
  operands: { input: tensor },
  results: { output: tensor },
  shape: (op, known) => known.shapeOf(op.input),
  element: () => undefined,
  compute(op, run) {
    const [from, to] = [arithmeticType(op.input), arithmeticType(op.output)];
    return pointwise(run, [op.input], (value) => convert(value, from, to));
  },
});

/** How a rescale reads the bits of its input or result: unsigned if its flag or the type says so. */
function readingOf(tensor: Tensor, isUnsigned: boolean): IntegerType {
  const type = arithmeticType(tensor);
  if (!(type instanceof IntegerType)) object(`needs integers, but has ${tensor.type.element}`);
  return isUnsigned ? IntegerType.get(type.width, 'unsigned') : type;
}

function checkRescaledZero(name: string, zero: Tensor, tensor: Tensor, isUnsigned: boolean): void {
  const type = readingOf(tensor, isUnsigned);
  checkGoesWith(name, zero, tensor);
  const value = type.wrap(BigInt(soleConstant(zero) ?? 0));
  const allowed = type.width === 16 && type.signedness === 'unsigned' ? [0n, 32768n] : [0n];
  if (type.width !== 8 && !allowed.includes(value))
    object(`needs '${name}' to be ${allowed.join(' or ')} for elements of ${type}, but it is ${value}`);
}

export const Rescale = defineOperator('rescale', {
  summary: 'Moves integers to another quantization: scales them by a multiplier and a shift, between two zero points.',
  operands: {
    input: tensor,
    multiplier: tensorOfRank(1, only(i16, i32)),
    shift: tensorOfRank(1, only(i8)),
    input_zp: zeroPoint,
    output_zp: zeroPoint,
  },
  results: { output: tensor },
  props: {
    scale32: boolProp,
    rounding_mode: RoundingModeAttr.prop,
    per_channel: boolProp,
    input_unsigned: boolProp,
    output_unsigned: boolProp,
  },
  shape(op, known) {
    const shape = known.shapeOf(op.input);
    if (op.perChannel && shape?.length === 0) object('has no channels to scale one by one');
    const channels = op.perChannel ? (shape?.at(-1) ?? DYNAMIC) : 1;
    agreed('the number of scales', channels, sizesOf(known, op.multiplier, 1)[0], sizesOf(known, op.shift, 1)[0]);
    return shape;
  },
  element: (op) => op.outputZp.type.element,
  check(op) {
    checkRescaledZero('input_zp', op.inputZp, op.input, op.inputUnsigned);
    checkRescaledZero('output_zp', op.outputZp, op.output, op.outputUnsigned);
    const wanted = op.scale32 ? i32 : i16;
    if (op.multiplier.type.element !== wanted) object(`needs multipliers of ${wanted} where scale32 is ${op.scale32}`);
  },
  compute(op, run) {
    const [from, to] = [readingOf(op.input, op.inputUnsigned), readingOf(op.output, op.outputUnsigned)];
    const [multipliers, shifts, [inputZp], [outputZp]] = [op.multiplier, op.shift, op.inputZp, op.outputZp].map(
      (list) => run.grid(list).data.map(asInt),
    );
    const roundsTwice = op.scale32 && op.roundingMode === 'DOUBLE_ROUND';
    return (at) => {
      const [stored, channel] = [run.grid(op.input).at(at), op.perChannel ? at[at.length - 1] : 0];
      if (stored instanceof Poison) return stored;
      const scaled = scale(
        from.wrap(asInt(stored)) - from.wrap(inputZp),
        multipliers[channel],
        shifts[channel],
        roundsTwice,
      );
      return scaled instanceof Poison ? scaled : saturate(scaled + to.wrap(outputZp), to);
    };
  },
});

export const ApplyScale = defineOp('tosa.apply_scale', {
  summary: 'Multiplies an integer and shifts it right, with rounding: one element of a rescale.',
  operands: { value: scalarOrShaped(anyInteger), multiplier: scalarOrShaped(anyInteger), shift: scalarOrShaped(i8) },
  results: { output: scalarOrShaped(anyInteger) },
  props: { rounding_mode: RoundingModeAttr.prop },
  traits: Pure,
  syntax: operatorSyntax,
  verify({ operands, output }) {
    const shaped = operands.filter(({ type }) => isShapedType(type));
    const fits =
      shaped.length > 0 ? shaped.every(({ type }) => mayHaveSameShape(type, output.type)) : !isShapedType(output.type);
    return fits ? undefined : `needs a result of its operands' shape, not ${output.type}`;
  },
  scalar: ({ value, multiplier, shift }, _, op) => scale(value, multiplier, shift, op.roundingMode === 'DOUBLE_ROUND'),
});
