import {
  anyFloat,
  anyOf,
  anyTensor,
  asFloat,
  asInt,
  defineOp,
  elementTypeOf,
  fault,
  Grid,
  giveUp,
  isTensorType,
  of,
  Poison,
  Pure,
  type RuntimeValue,
  roundFloat,
  sameElements,
  signlessInteger,
  TensorType,
  type Type,
  type TypeConstraint,
} from '../../ir/index.ts';
import { bitsOfStorage } from './storage.ts';
import { anyQuantized, expressedTypeOf, storageTypeOf, UniformType } from './types.ts';
import { checkCoverage, type Scaling, scalingAt, type Uniform } from './uniform.ts';

const scalarOrTensor = (element: TypeConstraint): TypeConstraint => anyOf(element, of(anyTensor, element));
const floats = scalarOrTensor(anyFloat);
const quantized = scalarOrTensor(anyQuantized);
const quantizedOrBits = scalarOrTensor(anyOf(signlessInteger, anyQuantized));

const cast = { traits: Pure, format: '$input attr-dict `:` type($input) `to` type($result)' } as const;

function haveOneShape(a: Type, b: Type): boolean {
  if (a instanceof TensorType && b instanceof TensorType) return sameElements(a.shape, b.shape);
  return isTensorType(a) === isTensorType(b) && a instanceof TensorType === b instanceof TensorType;
}

/** `counterpart` gives the type that the elements of `plain` must have. */
function checkCast(quantized: Type, plain: Type, counterpart: (element: Type) => Type | undefined): string | undefined {
  if (!haveOneShape(quantized, plain)) return `cannot change the shape, as between ${quantized} and ${plain}`;
  const element = elementTypeOf(quantized);
  if (counterpart(element) !== elementTypeOf(plain))
    return `cannot cast between ${element} and ${elementTypeOf(plain)}`;
  return UniformType.test(element) ? checkCoverage(element.params, quantized) : undefined;
}

type Rule = (element: RuntimeValue, scaling: Scaling, uniform: Uniform) => RuntimeValue;

/** Applies a rule to each element, with the scaling that it has in `type`. */
function scaleEach(input: RuntimeValue, type: Type, rule: Rule): RuntimeValue {
  const element = elementTypeOf(type);
  const uniform = UniformType.test(element) ? element.params : giveUp(`${element} does not say how to scale`);
  const apply = (value: RuntimeValue, at: readonly number[]): RuntimeValue =>
    value instanceof Poison ? value : rule(value, scalingAt(uniform, at), uniform);
  if (!(input instanceof Grid)) return apply(input, []);
  const problem = checkCoverage(uniform, TensorType.get(input.shape, element));
  return problem ? fault(`the type ${problem}`) : Grid.generate(input.shape, (at) => apply(input.at(at), at));
}

const quantize: Rule = (value, { scale, zeroPoint }, { storage, expressed: { format } }) => {
  const steps = roundFloat(format, asFloat(value) / roundFloat(format, scale)) || 0;
  const nearest = Math.abs(steps % 1) === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  const stored = Math.min(Math.max(nearest + Number(zeroPoint), Number(storage.min)), Number(storage.max));
  return bitsOfStorage(storage).wrap(BigInt(stored));
};

const dequantize: Rule = (value, { scale, zeroPoint }, { storage, expressed: { format } }) => {
  const stored = storage.isSigned ? asInt(value) : BigInt.asUintN(storage.width, asInt(value));
  return roundFloat(format, roundFloat(format, Number(stored - zeroPoint)) * roundFloat(format, scale));
};

/** MLIR folds `qcast(dcast(x))` and `dcast(qcast(x))` to `x`. The second skips a rounding, so neither cast folds here. */
export const QCast = defineOp('quant.qcast', {
  summary: 'Quantizes floats: to the nearest step, ties to even, within the stored range. NaN becomes the zero point.',
  ...cast,
  operands: { input: floats },
  results: { result: quantized },
  verify: ({ input, result }) => checkCast(result.type, input.type, expressedTypeOf),
  evaluate: ({ input }, op) => scaleEach(input, op.result.type, quantize),
});

export const DCast = defineOp('quant.dcast', {
  summary: 'The floats that quantized values stand for.',
  ...cast,
  operands: { input: quantized },
  results: { result: floats },
  verify: ({ input, result }) => checkCast(input.type, result.type, expressedTypeOf),
  evaluate: ({ input }, op) => scaleEach(input, op.input.type, dequantize),
});

export const SCast = defineOp('quant.scast', {
  summary: 'Reads quantized values as the integers that store them, or the other way round.',
  ...cast,
  operands: { input: quantizedOrBits },
  results: { result: quantizedOrBits },
  verify: ({ input, result }) =>
    quantized.test(input.type)
      ? checkCast(input.type, result.type, storageTypeOf)
      : checkCast(result.type, input.type, storageTypeOf),
  evaluate: ({ input }) => input,
});

SCast.extend({
  fold({ input, result }) {
    const source = input.producer(SCast)?.input;
    return source?.type === result.type ? source : undefined;
  },
});
