/** Arithmetic, comparisons and `select`. */

import {
  anyOf,
  Commutative,
  defineOp,
  defineProp,
  derived,
  type Fields,
  flagProp,
  i1,
  like,
  NoEffects,
  type NoFields,
  type OpDef,
  oneOf,
  Pure,
  type RequiredProp,
  withElementType,
} from '../../ir/index.ts';
import { OVERFLOW_FORMAT } from '../arith/fields.ts';
import { fastmathProps, overflowProp } from './attributes.ts';
import { anyValue, booleans, floats, integers, pointers } from './types.ts';

const integerFields = { operands: { lhs: integers, rhs: like('lhs') }, results: { res: like('lhs') } };
const floatFields = {
  operands: { lhs: floats, rhs: like('lhs') },
  results: { res: like('lhs') },
  props: fastmathProps,
};
const OPERANDS = '$lhs `,` $rhs';
const TYPE = 'attr-dict `:` type($lhs)';

const wrappingFields = { ...integerFields, props: { overflowFlags: overflowProp } };
const exactFields = { ...integerFields, props: { isExact: flagProp } };
/** The definition that `defineOp` gives for these fields. */
export type DefOf<F extends Fields> = OpDef<
  { operands: NoFields; results: NoFields; props: NoFields; regions: NoFields; successors: NoFields } & F
>;

function wrapping(name: string, summary: string, traits = Pure): DefOf<typeof wrappingFields> {
  return defineOp(`llvm.${name}`, {
    ...wrappingFields,
    summary,
    traits,
    format: `${OPERANDS} ${OVERFLOW_FORMAT} ${TYPE}`,
  });
}

function exact(name: string, summary: string, traits: number): DefOf<typeof exactFields> {
  return defineOp(`llvm.${name}`, {
    ...exactFields,
    summary,
    traits,
    format: `('exact' $isExact^)? ${OPERANDS} ${TYPE}`,
  });
}

function plain(name: string, summary: string, traits: number): DefOf<typeof integerFields> {
  return defineOp(`llvm.${name}`, { ...integerFields, summary, traits, format: `${OPERANDS} ${TYPE}` });
}

function onFloats(name: string, summary: string): DefOf<typeof floatFields> {
  return defineOp(`llvm.${name}`, { ...floatFields, summary, traits: Pure, format: `${OPERANDS} ${TYPE}` });
}

export const Add = wrapping('add', 'Adds integers.', Pure | Commutative);
export const Sub = wrapping('sub', 'Subtracts integers.');
export const Mul = wrapping('mul', 'Multiplies integers.', Pure | Commutative);
export const Shl = wrapping('shl', 'Shifts left.');
export const UDiv = exact('udiv', 'Divides unsigned integers.', NoEffects);
export const SDiv = exact('sdiv', 'Divides signed integers, rounding towards zero.', NoEffects);
export const LShr = exact('lshr', 'Shifts right, filling with zeros.', Pure);
export const AShr = exact('ashr', 'Shifts right, filling with the sign.', Pure);
export const URem = plain('urem', 'The remainder of unsigned division.', NoEffects);
export const SRem = plain('srem', 'The remainder of signed division.', NoEffects);
export const And = plain('and', 'The bits that are set in both operands.', Pure);
export const XOr = plain('xor', 'The bits that are set in just one operand.', Pure);
export const Or = defineOp('llvm.or', {
  ...integerFields,
  summary: 'The bits that are set in either operand.',
  props: { isDisjoint: flagProp },
  traits: Pure,
  format: `('disjoint' $isDisjoint^)? ${OPERANDS} ${TYPE}`,
});

export const FAdd = onFloats('fadd', 'Adds floats.');
export const FSub = onFloats('fsub', 'Subtracts floats.');
export const FMul = onFloats('fmul', 'Multiplies floats.');
export const FDiv = onFloats('fdiv', 'Divides floats.');
export const FRem = onFloats('frem', 'The remainder of float division, with the sign of the dividend.');
export const FNeg = defineOp('llvm.fneg', {
  summary: 'Flips the sign of a float.',
  operands: { operand: floats },
  results: { res: like('operand') },
  props: fastmathProps,
  traits: Pure,
  format: '$operand attr-dict `:` type($operand)',
});

const truthValues = derived('lhs', 'an i1 for each element', (type) => withElementType(type, i1));

/** An enumeration that is written in quotes. */
function predicateProp<const Word extends string>(words: readonly Word[]): RequiredProp<Word> {
  const { codec } = oneOf(words);
  return defineProp({ ...codec, spell: (attr) => `"${codec.decode(attr)}"` });
}

export const ICmp = defineOp('llvm.icmp', {
  summary: 'Compares integers or pointers.',
  operands: { lhs: anyOf(integers, pointers), rhs: like('lhs') },
  results: { res: truthValues },
  props: { predicate: predicateProp(['eq', 'ne', 'slt', 'sle', 'sgt', 'sge', 'ult', 'ule', 'ugt', 'uge']) },
  traits: Pure,
  format: `$predicate ${OPERANDS} ${TYPE}`,
});

export const FCmp = defineOp('llvm.fcmp', {
  summary: 'Compares floats.',
  operands: floatFields.operands,
  results: { res: truthValues },
  props: {
    predicate: predicateProp([
      '_false',
      'oeq',
      'ogt',
      'oge',
      'olt',
      'ole',
      'one',
      'ord',
      'ueq',
      'ugt',
      'uge',
      'ult',
      'ule',
      'une',
      'uno',
      '_true',
    ]),
    ...fastmathProps,
  },
  traits: Pure,
  format: `$predicate ${OPERANDS} ${TYPE}`,
});

export const Select = defineOp('llvm.select', {
  summary: 'Picks one of two values, or lanes from two vectors.',
  operands: { condition: booleans, trueValue: like('res'), falseValue: like('res') },
  results: { res: anyValue },
  props: fastmathProps,
  traits: Pure,
  format: '$condition `,` $trueValue `,` $falseValue attr-dict `:` type($condition) `,` type($res)',
  defaultResults: (op) => [op.operands[1].type],
});

export const Freeze = defineOp('llvm.freeze', {
  summary: 'Turns poison into some fixed value.',
  operands: { val: anyValue },
  results: { res: like('val') },
  traits: Pure,
  format: '$val attr-dict `:` type($val)',
});
