/** What the integer ops compute on one pair of elements. The index dialect means the same by its ops. */
import { ceilDiv, fault, floorDiv, max, min, POISON, type Poison } from '../../ir/index.ts';
import { signedMin, unsigned, type Width } from './bits.ts';

export type IntRule = (lhs: bigint, rhs: bigint, type: Width) => bigint | Poison;
type Exact = (lhs: bigint, rhs: bigint) => bigint;

const onUnsigned =
  (compute: Exact): IntRule =>
  (lhs, rhs, type) =>
    compute(unsigned(lhs, type), unsigned(rhs, type));

const dividing =
  (divide: Exact): Exact =>
  (lhs, rhs) =>
    rhs === 0n ? fault('the divisor is zero') : divide(lhs, rhs);

const signedQuotient =
  (divide: Exact): IntRule =>
  (lhs, rhs, type) =>
    rhs === -1n && lhs === signedMin(type)
      ? fault(`the quotient of ${lhs} and -1 does not fit in ${type.width} bits`)
      : dividing(divide)(lhs, rhs);

const shifting =
  (shift: IntRule): IntRule =>
  (value, amount, type) =>
    unsigned(amount, type) >= type.width ? POISON : shift(value, unsigned(amount, type), type);

export const intRules = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  divs: signedQuotient((a, b) => a / b),
  divu: onUnsigned(dividing((a, b) => a / b)),
  ceildivs: signedQuotient(ceilDiv),
  ceildivu: onUnsigned(dividing(ceilDiv)),
  floordivs: signedQuotient(floorDiv),
  rems: dividing((a, b) => a % b),
  remu: onUnsigned(dividing((a, b) => a % b)),
  maxs: (a, b) => max(a, b),
  maxu: onUnsigned(max),
  mins: (a, b) => min(a, b),
  minu: onUnsigned(min),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: shifting((value, amount) => value << amount),
  shrs: shifting((value, amount) => value >> amount),
  shru: shifting((value, amount, type) => unsigned(value, type) >> amount),
} satisfies Record<string, IntRule>;

export const INT_PREDICATES = ['eq', 'ne', 'slt', 'sle', 'sgt', 'sge', 'ult', 'ule', 'ugt', 'uge'] as const;
export type IntPredicate = (typeof INT_PREDICATES)[number];

export function compareInts(predicate: IntPredicate, lhs: bigint, rhs: bigint): boolean {
  if (predicate === 'eq' || predicate === 'ne') return (lhs === rhs) === (predicate === 'eq');
  if (lhs === rhs) return predicate.endsWith('e');
  // Read as unsigned, negative numbers come after all others and keep their order, whatever the width.
  const isLess = predicate[0] === 'u' && lhs < 0n !== rhs < 0n ? rhs < 0n : lhs < rhs;
  return isLess === (predicate[1] === 'l');
}

/** The predicate that holds exactly where the key does not. */
export const NEGATED_PREDICATE: Readonly<Record<IntPredicate, IntPredicate>> = {
  eq: 'ne',
  ne: 'eq',
  slt: 'sge',
  sle: 'sgt',
  sgt: 'sle',
  sge: 'slt',
  ult: 'uge',
  ule: 'ugt',
  ugt: 'ule',
  uge: 'ult',
};

/** The predicate that says the same of the operands in the other order. */
export const SWAPPED_PREDICATE: Readonly<Record<IntPredicate, IntPredicate>> = {
  eq: 'eq',
  ne: 'ne',
  slt: 'sgt',
  sle: 'sge',
  sgt: 'slt',
  sge: 'sle',
  ult: 'ugt',
  ule: 'uge',
  ugt: 'ult',
  uge: 'ule',
};
