import { Commutative, constantInt, defineOp, index, NoEffects, type OpDef, Poison, Pure } from '../../ir/index.ts';
import { type IntRule, intRules } from '../arith/index.ts';
import { integersIn, NARROW, narrowed } from './widths.ts';

const fields = { operands: { lhs: index, rhs: index }, results: { result: index } };
export type BinaryDef = OpDef<typeof fields>;

function binary(name: string, summary: string, rule: IntRule, traits: number): BinaryDef {
  return defineOp(name, {
    ...fields,
    summary,
    traits,
    format: '$lhs `,` $rhs attr-dict',
    scalar: ({ lhs, rhs }) => rule(lhs, rhs, index),
    mayFold(_, operands, results) {
      const [lhs, rhs, result] = integersIn([...operands, ...results]).map(narrowed);
      if (result === undefined) return true;
      const narrow = rule(lhs, rhs, NARROW);
      return !(narrow instanceof Poison) && narrowed(narrow) === result;
    },
  });
}

const Associative = Pure | Commutative;

export const Add = binary('index.add', 'Adds two indices, wrapping round.', intRules.add, Associative);
export const Sub = binary('index.sub', 'Subtracts one index from another, wrapping round.', intRules.sub, Pure);
export const Mul = binary('index.mul', 'Multiplies two indices, wrapping round.', intRules.mul, Associative);
export const DivS = binary('index.divs', 'The signed quotient, rounded towards zero.', intRules.divs, NoEffects);
export const DivU = binary('index.divu', 'The unsigned quotient, rounded down.', intRules.divu, NoEffects);
export const CeilDivS = binary('index.ceildivs', 'The signed quotient, rounded up.', intRules.ceildivs, NoEffects);
export const CeilDivU = binary('index.ceildivu', 'The unsigned quotient, rounded up.', intRules.ceildivu, NoEffects);
export const FloorDivS = binary('index.floordivs', 'The signed quotient, rounded down.', intRules.floordivs, NoEffects);
export const RemS = binary('index.rems', 'What a signed division leaves.', intRules.rems, NoEffects);
export const RemU = binary('index.remu', 'What an unsigned division leaves.', intRules.remu, NoEffects);
export const MaxS = binary('index.maxs', 'The greater of two signed indices.', intRules.maxs, Associative);
export const MaxU = binary('index.maxu', 'The greater of two unsigned indices.', intRules.maxu, Associative);
export const MinS = binary('index.mins', 'The lesser of two signed indices.', intRules.mins, Associative);
export const MinU = binary('index.minu', 'The lesser of two unsigned indices.', intRules.minu, Associative);
export const Shl = binary('index.shl', 'Shifts left. A shift by the width or more gives poison.', intRules.shl, Pure);
export const ShrS = binary('index.shrs', 'Shifts right, filling with the sign bit.', intRules.shrs, Pure);
export const ShrU = binary('index.shru', 'Shifts right, filling with zeros.', intRules.shru, Pure);
export const And = binary('index.and', 'The bits that are set in both indices.', intRules.and, Associative);
export const Or = binary('index.or', 'The bits that are set in either index.', intRules.or, Associative);
export const XOr = binary('index.xor', 'The bits in which two indices differ.', intRules.xor, Associative);

for (const def of [Add, Sub]) def.extend({ fold: ({ lhs, rhs }) => (constantInt(rhs) === 0n ? lhs : undefined) });
Mul.extend({ fold: ({ lhs, rhs }) => (constantInt(rhs) === 1n ? lhs : constantInt(rhs) === 0n ? rhs : undefined) });
