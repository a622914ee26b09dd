/** Ops that put questions to the analyses from lit tests. Any other `test.*` op is read as an unregistered one. */
import {
  affineMapProp,
  alternatives,
  anyInteger,
  anyOf,
  anyType,
  attrProp,
  counted,
  defineDialect,
  defineOp,
  flagProp,
  IntegerAttr,
  i64,
  index,
  intProp,
  isIntType,
  isShapedType,
  like,
  NoEffects,
  type OpOf,
  type Prop,
  Pure,
  scalarOrShaped,
  stringProp,
  variadic,
} from '../../ir/index.ts';

const integerLike = scalarOrShaped(anyOf(anyInteger, index));
const anyIntegerProp = attrProp(IntegerAttr, 'an integer');
const word = (words: readonly string[]): Prop<string, string, false> =>
  stringProp.where(alternatives(words.map((item) => `"${item}"`)), (text) => words.includes(text)).withDefault('EQ');

export const WithBounds = defineOp('test.with_bounds', {
  summary: 'An unknown integer within given signed and unsigned ranges.',
  results: { fakeVal: integerLike },
  props: { umin: anyIntegerProp, umax: anyIntegerProp, smin: anyIntegerProp, smax: anyIntegerProp },
  traits: NoEffects,
  format: 'attr-dict `:` type($fakeVal)',
});

const reflected = anyIntegerProp.optional();

export const ReflectBounds = defineOp('test.reflect_bounds', {
  summary: 'Gives its operand, and shows as attributes the ranges that are known for it.',
  operands: { value: integerLike },
  results: { result: like('value') },
  props: { umin: reflected, umax: reflected, smin: reflected, smax: reflected },
  format: 'attr-dict $value `:` type($value)',
  evaluate: ({ value }) => value,
});

export type ReflectBoundsOp = OpOf<typeof ReflectBounds>;

export const ValueWithBounds = defineOp('test.value_with_bounds', {
  summary: 'An unknown index from `min` to `max`, inclusive.',
  results: { result: index },
  props: { min: intProp(index), max: intProp(index) },
  format: 'attr-dict',
});

export const ReifyBound = defineOp('test.reify_bound', {
  summary:
    'Asks for a bound on an index, or on a size of a shaped value. An upper bound is exclusive unless it is scalable.',
  operands: { var: anyType },
  results: { result: index },
  props: {
    dim: intProp(i64).optional(),
    type: word(['EQ', 'LB', 'UB']),
    constant: flagProp,
    scalable: flagProp,
    vscale_min: intProp(i64).optional(),
    vscale_max: intProp(i64).optional(),
  },
  traits: Pure,
  verify({ var: { type }, dim, constant, scalable, vscaleMin, vscaleMax }) {
    if (!isShapedType(type) && !isIntType(type)) return `needs an integer or a shaped value, not ${type}`;
    if (isShapedType(type) !== (dim !== undefined)) return `needs 'dim' for a shaped value, and only then`;
    if (constant && scalable) return `cannot be both 'constant' and 'scalable'`;
    const fits = scalable === (vscaleMin !== undefined) && scalable === (vscaleMax !== undefined);
    return fits ? undefined : `needs 'vscale_min' and 'vscale_max' if it is 'scalable', and only then`;
  },
});
export type ReifyBoundOp = OpOf<typeof ReifyBound>;

export const Compare = defineOp('test.compare', {
  summary: 'Asks whether a relation holds between two indices, or two affine expressions of indices.',
  operands: { operands: variadic(index) },
  props: {
    cmp: word(['EQ', 'LT', 'LE', 'GT', 'GE']),
    lhs_map: affineMapProp.optional(),
    rhs_map: affineMapProp.optional(),
    compose: flagProp,
  },
  verify({ operands, lhsMap, rhsMap, compose }) {
    if (compose && (lhsMap || rhsMap)) return `cannot have both 'compose' and a map`;
    const wanted = (lhsMap?.numInputs ?? 1) + (rhsMap?.numInputs ?? 1);
    return operands.length === wanted ? undefined : `needs ${counted(wanted, 'operand')}, but has ${operands.length}`;
  },
});
export type CompareOp = OpOf<typeof Compare>;

defineDialect('test', { summary: 'Probes for testing analyses.', allowsUnknownOps: true });
