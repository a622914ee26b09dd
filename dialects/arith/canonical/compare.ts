import {
  anyOp,
  canonical,
  constantFloat,
  elementTypeOf,
  FloatAttr,
  type FloatFormat,
  type Folded,
  fromBool,
  i1,
  update,
} from '../../../ir/index.ts';
import { signedMax, signedMin, widthOf } from '../bits.ts';
import { SIToFP, UIToFP } from '../casts.ts';
import { CmpF, CmpI, type CmpIOp, compareFloats, type FloatPredicate } from '../compare.ts';
import { compareInts, INT_PREDICATES, type IntPredicate, SWAPPED_PREDICATE } from '../integer-rules.ts';
import { sameExtensions } from './cast.ts';
import { Extension } from './cast-folds.ts';
import { isAllOnes, isZero, poisonOperand, splatOf } from './operands.ts';

function foldIntComparison(op: CmpIOp): Folded {
  const { predicate, lhs, rhs, result } = op;
  if (lhs === rhs) return splatOf(fromBool(compareInts(predicate, 0n, 0n)), result.type);
  // b != 0, ext(b) != 0 and b == true  =>  b
  const flag = lhs.producer(Extension)?.in ?? lhs;
  if (predicate === 'ne' && isZero(rhs) && flag.type === result.type) return flag;
  if (predicate === 'eq' && isAllOnes(rhs) && elementTypeOf(lhs.type) === i1) return lhs;
  if (lhs.constant && !rhs.constant) return update(op, { predicate: SWAPPED_PREDICATE[predicate], lhs: rhs, rhs: lhs });
  return poisonOperand(op);
}
CmpI.extend({ fold: foldIntComparison });

/** ext(a) == ext(b)  =>  a == b, and likewise for != */
canonical('compare-before-extension', CmpI, {
  match: ({ predicate, lhs, rhs }) =>
    predicate === 'eq' || predicate === 'ne' ? sameExtensions(lhs, rhs) : 'the predicate is an order',
  rewrite: ({ lhs, rhs }, rw, { predicate }) => rw.create(CmpI, { predicate, lhs, rhs }),
});

CmpF.extend({
  // One NaN decides the comparison.
  fold: ({ predicate, operands, result }) =>
    operands.some((operand) => Number.isNaN(constantFloat(operand)))
      ? splatOf(fromBool(compareFloats(predicate, Number.NaN, Number.NaN)), result.type)
      : undefined,
});

interface IntRange {
  readonly isSigned: boolean;
  readonly least: bigint;
  readonly greatest: bigint;
}

/** Converting an integer of the range to the format cannot move it onto or across `bound`. */
function roundingKeepsOrder({ greatest }: IntRange, format: FloatFormat, bound: number): boolean {
  const [size, exactLimit, limit] = [Math.abs(bound), 2 ** format.precision, Number(greatest + 1n)];
  if (format.nonFinite !== 'ieee' || format.width > 64) return false;
  return limit <= exactLimit || size < exactLimit || (size > limit && limit <= format.maxValue);
}

/** What comparing an integer of the range with `bound` comes to: a fixed answer, or a comparison of integers. */
function asIntComparison(
  predicate: FloatPredicate,
  range: IntRange,
  bound: number,
): boolean | { predicate: IntPredicate; rhs: bigint } {
  const [ifLess, ifEqual, ifGreater] = [-1, 0, 1].map((side) => compareFloats(predicate, side, 0));
  if (bound > range.greatest) return ifLess;
  if (bound < range.least) return ifGreater;
  // With a fraction, the integer that the bound is cut to lies on the side nearer to zero.
  const atBound = Number.isInteger(bound) ? ifEqual : bound > 0 ? ifLess : ifGreater;
  const match = INT_PREDICATES.find(
    (candidate) =>
      !candidate.startsWith(range.isSigned ? 'u' : 's') &&
      [ifLess, atBound, ifGreater].every((outcome, side) => compareInts(candidate, BigInt(side), 1n) === outcome),
  );
  return match ? { predicate: match, rhs: BigInt(Math.trunc(bound)) } : atBound;
}

/** sitofp(x) < 2.5  =>  x <= 2 */
canonical('compare-before-conversion', CmpF, {
  match({ predicate, lhs, rhs: { constant: bound } }) {
    const conversion = lhs.producer(anyOp(SIToFP, UIToFP));
    if (!conversion) return 'the left side is not converted from an integer';
    if (!(bound instanceof FloatAttr) || Number.isNaN(bound.value)) return 'the right side is not a scalar number';
    const type = { width: widthOf(conversion.in.type) };
    const range =
      conversion.def === SIToFP
        ? { isSigned: true, least: signedMin(type), greatest: signedMax(type) }
        : { isSigned: false, least: 0n, greatest: (1n << BigInt(type.width)) - 1n };
    if (!roundingKeepsOrder(range, bound.type.format, bound.value))
      return 'the conversion may round across the constant';
    return { x: conversion.in, outcome: asIntComparison(predicate, range, bound.value) };
  },
  rewrite: ({ x, outcome }, rw) =>
    typeof outcome === 'boolean'
      ? rw.constant(fromBool(outcome), i1)
      : rw.create(CmpI, { predicate: outcome.predicate, lhs: x, rhs: rw.constant(outcome.rhs, x.type) }),
});
