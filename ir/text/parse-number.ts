import { parseFloatLiteral } from '../numbers/floats.ts';
import { FloatType, IndexType, type IntType, type NumberType } from '../types/type.ts';
import type { Parser } from './parser.ts';

/** A number as written, before its type is known. */
export interface NumberLiteral {
  readonly kind: 'integer' | 'float' | 'bool';
  readonly isNegative: boolean;
  readonly digits: string;
  readonly start: number;
}

export function parseNumberLiteral(p: Parser): NumberLiteral {
  const start = p.start;
  if (p.at('true') || p.at('false')) return { kind: 'bool', isNegative: false, digits: p.take(), start };
  const isNegative = p.accept('-');
  const kind = p.kind === 'integer' || p.kind === 'float' ? p.kind : p.expected('a number');
  return { kind, isNegative, digits: p.take(), start };
}

export function integerBits(p: Parser, { kind, isNegative, digits, start }: NumberLiteral, type: IntType): bigint {
  if (kind === 'float') p.fail(`${digits} is a float, but the type is ${type}`, start);
  if (kind === 'bool')
    return type.width === 1
      ? type.wrap(digits === 'true' ? 1n : 0n)
      : p.fail(`${digits} needs the type i1, not ${type}`, start);
  const value = isNegative ? -BigInt(digits) : BigInt(digits);
  const wrapped = type.wrap(value);
  // A signless integer may be written in its unsigned range too.
  const isSignless = !(type instanceof IndexType) && type.signedness === 'signless';
  const fits = wrapped === value || (isSignless && BigInt.asUintN(type.width, value) === value);
  return fits ? wrapped : p.fail(`${value} does not fit in ${type}`, start);
}

function floatBits(p: Parser, { kind, isNegative, digits, start }: NumberLiteral, type: FloatType): bigint {
  if (kind === 'float') return parseFloatLiteral(type.format, isNegative ? `-${digits}` : digits);
  if (kind === 'bool') p.fail(`${digits} needs the type i1, not ${type}`, start);
  if (!digits.startsWith('0x')) p.fail(`${digits} is an integer, but the type is ${type}; write ${digits}.0`, start);
  if (isNegative) p.fail('a float in hexadecimal gives its bits, so it takes no minus sign', start);
  const bits = BigInt(digits);
  return bits >> BigInt(type.width) === 0n ? bits : p.fail(`${digits} has more bits than ${type}`, start);
}

/** An integer's value, or a float's bits. */
export function literalBits(p: Parser, literal: NumberLiteral, type: NumberType): bigint {
  return type instanceof FloatType ? floatBits(p, literal, type) : integerBits(p, literal, type);
}
