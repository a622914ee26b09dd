import {
  Commutative,
  constantInt,
  defineOp,
  flagProp,
  fromBool,
  like,
  NoEffects,
  type OpDef,
  type OpOf,
  POISON,
  Poison,
  Pure,
  type Value,
} from '../../ir/index.ts';
import { fitsUnsigned, unlessOverflows, unsigned, type Width, widthOf } from './bits.ts';
import { boolsFor, intLike, OVERFLOW_FORMAT, overflowProps } from './fields.ts';
import { type IntRule, intRules } from './integer-rules.ts';

const binary = { operands: { lhs: intLike, rhs: like('lhs') }, results: { result: like('lhs') } };
const exactProps = { isExact: flagProp };
const formatWith = (flags = ''): string => `$lhs ',' $rhs ${flags} attr-dict ':' type($lhs)`;

export type IntBinaryDef = OpDef<typeof binary>;
export type IntBinaryOp = OpOf<IntBinaryDef>;
export type OverflowingDef = OpDef<typeof binary & { props: typeof overflowProps }>;
type ExactDef = OpDef<typeof binary & { props: typeof exactProps }>;

function plain(name: string, summary: string, rule: IntRule, traits = Pure | Commutative): IntBinaryDef {
  return defineOp(name, {
    ...binary,
    summary,
    traits,
    format: formatWith(),
    scalar: ({ lhs, rhs }, type) => rule(lhs, rhs, type),
  });
}

function overflowing(name: string, summary: string, rule: IntRule, traits = Pure): OverflowingDef {
  return defineOp(name, {
    ...binary,
    summary,
    props: overflowProps,
    traits,
    format: formatWith(OVERFLOW_FORMAT),
    scalar({ lhs, rhs }, type, { overflowFlags }) {
      const exact = rule(lhs, rhs, type);
      if (exact instanceof Poison || overflowFlags.length === 0) return exact;
      const ifUnsigned = rule(unsigned(lhs, type), unsigned(rhs, type), type);
      return ifUnsigned instanceof Poison ? ifUnsigned : unlessOverflows(overflowFlags, type, exact, ifUnsigned);
    },
  });
}

/** An op that can promise to drop no bits. `remainder` gives those that it drops. */
function exact(name: string, summary: string, rule: IntRule, remainder: IntRule, traits = Pure): ExactDef {
  return defineOp(name, {
    ...binary,
    summary,
    props: exactProps,
    traits,
    format: formatWith('(`exact` $isExact^)?'),
    scalar({ lhs, rhs }, type, op) {
      const result = rule(lhs, rhs, type);
      return result instanceof Poison || !op.isExact || remainder(lhs, rhs, type) === 0n ? result : POISON;
    },
  });
}

const shiftedOut = (value: bigint, amount: bigint): bigint => BigInt.asUintN(Number(amount), value);

export const AddI = overflowing('arith.addi', 'Adds two integers, wrapping round.', intRules.add, Pure | Commutative);
export const SubI = overflowing('arith.subi', 'Subtracts one integer from another, wrapping round.', intRules.sub);
export const MulI = overflowing(
  'arith.muli',
  'Multiplies two integers, wrapping round.',
  intRules.mul,
  Pure | Commutative,
);

export const DivSI = exact(
  'arith.divsi',
  'The signed quotient, rounded towards zero.',
  intRules.divs,
  intRules.rems,
  NoEffects,
);
export const DivUI = exact(
  'arith.divui',
  'The unsigned quotient, rounded down.',
  intRules.divu,
  intRules.remu,
  NoEffects,
);
export const CeilDivSI = plain('arith.ceildivsi', 'The signed quotient, rounded up.', intRules.ceildivs, NoEffects);
export const CeilDivUI = plain('arith.ceildivui', 'The unsigned quotient, rounded up.', intRules.ceildivu, NoEffects);
export const FloorDivSI = plain(
  'arith.floordivsi',
  'The signed quotient, rounded down.',
  intRules.floordivs,
  NoEffects,
);
export const RemSI = plain(
  'arith.remsi',
  'What a signed division leaves; it has the sign of the dividend.',
  intRules.rems,
  NoEffects,
);
export const RemUI = plain('arith.remui', 'What an unsigned division leaves.', intRules.remu, NoEffects);

export const AndI = plain('arith.andi', 'The bits that are set in both integers.', intRules.and);
export const OrI = plain('arith.ori', 'The bits that are set in either integer.', intRules.or);
export const XOrI = plain('arith.xori', 'The bits in which two integers differ.', intRules.xor);

export const ShLI = overflowing('arith.shli', 'Shifts left. A shift by the width or more gives poison.', intRules.shl);
export const ShRSI = exact('arith.shrsi', 'Shifts right, filling with the sign bit.', intRules.shrs, shiftedOut);
export const ShRUI = exact('arith.shrui', 'Shifts right, filling with zeros.', intRules.shru, shiftedOut);

export const MaxSI = plain('arith.maxsi', 'The greater of two signed integers.', intRules.maxs);
export const MaxUI = plain('arith.maxui', 'The greater of two unsigned integers.', intRules.maxu);
export const MinSI = plain('arith.minsi', 'The lesser of two signed integers.', intRules.mins);
export const MinUI = plain('arith.minui', 'The lesser of two unsigned integers.', intRules.minu);

/** No dividend makes a division by this undefined. */
function isSafeDivisor(divisor: Value, ...unsafe: bigint[]): boolean {
  const known = constantInt(divisor);
  return known !== undefined && !unsafe.includes(known);
}

for (const def of [DivUI, CeilDivUI, RemUI]) def.extend({ speculatable: ({ rhs }) => isSafeDivisor(rhs, 0n) });
for (const def of [DivSI, CeilDivSI, FloorDivSI, RemSI])
  def.extend({ speculatable: ({ rhs }) => isSafeDivisor(rhs, 0n, -1n) });

MulI.extend({
  resultNames({ lhs, rhs }) {
    const [factor, scale] = lhs.constant ? [lhs, rhs] : [rhs, lhs];
    const count = constantInt(factor);
    return count !== undefined && scale.op?.name === 'vector.vscale' ? `c${count}_vscale` : [];
  },
});

export const AddUIExtended = defineOp('arith.addui_extended', {
  summary: 'Adds two unsigned integers, and gives the carry too.',
  operands: binary.operands,
  results: { sum: like('lhs'), overflow: boolsFor('lhs') },
  traits: Pure | Commutative,
  format: '$lhs `,` $rhs attr-dict `:` type($lhs) `,` type($overflow)',
  resultNames: () => ['sum', 'overflow'],
}).extend({
  scalar({ lhs, rhs }, _, op) {
    const type = { width: widthOf(op.sum.type) };
    const sum = unsigned(lhs, type) + unsigned(rhs, type);
    return [sum, fromBool(!fitsUnsigned(sum, type))];
  },
});

const halves = { operands: binary.operands, results: { low: like('lhs'), high: like('lhs') } };
export type ExtendedMulDef = OpDef<typeof halves>;

function extendedMul(name: string, summary: string, read: (value: bigint, type: Width) => bigint): ExtendedMulDef {
  return defineOp(name, {
    ...halves,
    summary,
    traits: Pure | Commutative,
    format: formatWith(),
    resultNames: () => ['low', 'high'],
    scalar({ lhs, rhs }, type) {
      const product = read(lhs, type) * read(rhs, type);
      return [product, product >> BigInt(type.width)];
    },
  });
}

export const MulSIExtended = extendedMul(
  'arith.mulsi_extended',
  'Both halves of the full signed product.',
  (value) => value,
);
export const MulUIExtended = extendedMul('arith.mului_extended', 'Both halves of the full unsigned product.', unsigned);
