import { abs, bitLength, constantInt, defineOp, fault, like, NoEffects, type OpDef, Pure } from '../../ir/index.ts';
import { intLike, unsigned, type Width } from '../arith/index.ts';

const unaryFields = { operands: { operand: intLike }, results: { result: like('operand') } };

function unary(
  name: string,
  summary: string,
  rule: (operand: bigint, type: Width) => bigint | number,
): OpDef<typeof unaryFields> {
  return defineOp(name, {
    ...unaryFields,
    summary,
    traits: Pure,
    format: '$operand attr-dict `:` type($operand)',
    scalar: ({ operand }, type) => BigInt(rule(operand, type)),
  });
}

export const AbsI = unary('math.absi', 'A signed integer without its sign; the least one stays as it is.', abs);
export const CountLeadingZeros = unary(
  'math.ctlz',
  'The number of zeros above the highest set bit.',
  (x, type) => type.width - bitLength(unsigned(x, type)),
);
export const CountTrailingZeros = unary('math.cttz', 'The number of zeros below the lowest set bit.', (x, type) =>
  x === 0n ? type.width : bitLength(x & -x) - 1,
);
export const CtPop = unary(
  'math.ctpop',
  'The number of set bits.',
  (x, type) => unsigned(x, type).toString(2).replaceAll('0', '').length,
);

function wrappedPower(base: bigint, exponent: bigint, type: Width): bigint {
  let result = 1n;
  for (const bit of exponent.toString(2)) result = unsigned(result * result * (bit === '1' ? base : 1n), type);
  return result;
}

export const IPowI = defineOp('math.ipowi', {
  summary: 'A signed integer to the power of another, wrapping round. A negative power is cut to a whole number.',
  operands: { lhs: intLike, rhs: like('lhs') },
  results: { result: like('lhs') },
  traits: NoEffects,
  format: '$lhs `,` $rhs attr-dict `:` type($lhs)',
  speculatable: ({ lhs, rhs }) => (constantInt(rhs) ?? -1n) >= 0n || (constantInt(lhs) ?? 0n) !== 0n,
  scalar({ lhs, rhs }, type) {
    if (rhs < 0n && lhs === 0n) return fault('zero has no negative power');
    return rhs < 0n && abs(lhs) !== 1n ? 0n : wrappedPower(lhs, abs(rhs), type);
  },
});
