/** The attributes and type constraints that arithmetic ops share, here and in other dialects. */
import {
  anyFloat,
  defineFlagsAttr,
  derived,
  i1,
  i32,
  type Operation,
  oneOf,
  scalarOrShaped,
  signlessInteger,
  signlessIntegerOrIndex,
  type Type,
  type TypeConstraint,
  withElementType,
} from '../../ir/index.ts';

export const intLike = scalarOrShaped(signlessIntegerOrIndex);
export const fixedWidthIntLike = scalarOrShaped(signlessInteger);
export const floatLike = scalarOrShaped(anyFloat);
export const boolLike = scalarOrShaped(i1);

/** One i1 for each element of another operand. */
export const boolsFor = (name: string): TypeConstraint<Type> =>
  derived(name, `i1 in the shape of '${name}'`, (type) => withElementType(type, i1));

const OVERFLOW_FLAGS = ['nsw', 'nuw'] as const;
export type OverflowFlag = (typeof OVERFLOW_FLAGS)[number];
export const OverflowAttr = defineFlagsAttr('arith.overflow', OVERFLOW_FLAGS);
export const overflowProps = { overflowFlags: OverflowAttr.prop.withDefault([]) };
export const OVERFLOW_FORMAT = '(`overflow` `` $overflowFlags^)?';

const FAST_MATH_FLAGS = ['reassoc', 'nnan', 'ninf', 'nsz', 'arcp', 'contract', 'afn'] as const;
export type FastMathFlag = (typeof FAST_MATH_FLAGS)[number];
export const FastMathAttr = defineFlagsAttr('arith.fastmath', FAST_MATH_FLAGS, { separator: ',', all: 'fast' });
export const fastMathProps = { fastmath: FastMathAttr.prop.withDefault([]) };
export const FAST_MATH_FORMAT = '(`fastmath` `` $fastmath^)?';

/** The fast-math flags of an op of any kind. */
export function fastMathOf(op: Operation): readonly FastMathFlag[] {
  const attr = op.getAttr('fastmath');
  return FastMathAttr.test(attr) ? attr.params : [];
}

export const roundingModeProp = oneOf(['to_nearest_even', 'downward', 'upward', 'toward_zero', 'to_nearest_away'], i32);

/** The promises that two ops both make. */
export function commonFlags<Flag>(a: readonly Flag[], b: readonly Flag[]): Flag[] {
  return a.filter((flag) => b.includes(flag));
}
