/** Rounded divisions, minima and maxima in terms of ops that every target has. */
import * as arith from '../../dialects/arith/index.ts';
import { elementTypeOf, type OpOf, type Pattern, type Value } from '../../ir/index.ts';
import { expansion, needsConstants } from './expansion.ts';

/** The quotient rounded towards zero, and whether that lost anything. */
function truncatedQuotient({ lhs, rhs }: arith.IntBinaryOp, f: arith.Arithmetic): [quotient: Value, isInexact: Value] {
  const quotient = f.binary(arith.DivSI, lhs, rhs);
  return [quotient, f.compare(lhs, 'ne', f.mul(quotient, rhs))];
}

function compareSigns(
  { lhs, rhs }: arith.IntBinaryOp,
  predicate: 'eq' | 'ne',
  zero: Value,
  f: arith.Arithmetic,
): Value {
  return f.compare(f.compare(lhs, 'slt', zero), predicate, f.compare(rhs, 'slt', zero));
}

/** ceildivsi(a, b)  =>  a / b + (inexact and signs agree ? 1 : 0) */
function expandCeilDivSI(op: arith.IntBinaryOp, f: arith.Arithmetic): Value {
  const [zero, one] = [0n, 1n].map((number) => f.operand(number, op.lhs.type));
  const [quotient, isInexact] = truncatedQuotient(op, f);
  const wasRoundedDown = f.and(isInexact, compareSigns(op, 'eq', zero, f));
  return f.select(wasRoundedDown, f.add(quotient, one), quotient);
}

/** floordivsi(a, b)  =>  a / b - (inexact and signs differ ? 1 : 0) */
function expandFloorDivSI(op: arith.IntBinaryOp, f: arith.Arithmetic): Value {
  const [quotient, isInexact] = truncatedQuotient(op, f);
  const wasRoundedUp = f.and(isInexact, compareSigns(op, 'ne', f.operand(0n, op.lhs.type), f));
  return f.select(wasRoundedUp, f.add(quotient, -1n), quotient);
}

/** ceildivui(a, b)  =>  a == 0 ? 0 : (a - 1) / b + 1 */
function expandCeilDivUI({ lhs, rhs }: arith.IntBinaryOp, f: arith.Arithmetic): Value {
  const zero = f.operand(0n, lhs.type);
  const isZero = f.compare(lhs, 'eq', zero);
  const one = f.operand(1n, lhs.type);
  return f.select(isZero, zero, f.add(f.binary(arith.DivUI, f.sub(lhs, one), rhs), one));
}

export const roundedDivisionExpansions: readonly Pattern[] = [
  expansion('expand-ceildivsi', arith.CeilDivSI, expandCeilDivSI, needsConstants),
  expansion('expand-ceildivui', arith.CeilDivUI, expandCeilDivUI, needsConstants),
  expansion('expand-floordivsi', arith.FloorDivSI, expandFloorDivSI, needsConstants),
];

const nameFor = ({ name }: { name: string }): string => name.replace('arith.', 'expand-');

/** max(a, b)  =>  a > b ? a : b */
function intExtreme(def: arith.IntBinaryDef, predicate: arith.IntPredicate): Pattern {
  return expansion(nameFor(def), def, ({ lhs, rhs }, f) => f.select(f.compare(lhs, predicate, rhs), lhs, rhs));
}

export const intMinMaxExpansions: readonly Pattern[] = [
  intExtreme(arith.MaxSI, 'sgt'),
  intExtreme(arith.MaxUI, 'ugt'),
  intExtreme(arith.MinSI, 'slt'),
  intExtreme(arith.MinUI, 'ult'),
];

type Order = 'ugt' | 'ult';

/** The winner of the comparison: `lhs` if either is NaN, and `rhs` in a tie. */
function winner({ lhs, rhs }: OpOf<arith.FloatBinaryDef>, order: Order, f: arith.Arithmetic): Value {
  return f.select(f.compareFloats(lhs, order, rhs), lhs, rhs);
}

/** maxnumf(a, b)  =>  a is NaN ? b : winner. A NaN on the right loses the comparison. */
function passingOverNaN(def: arith.FloatBinaryDef, order: Order): Pattern {
  return expansion(nameFor(def), def, (op, f) => {
    const picked = winner(op, order, f);
    return f.select(f.compareFloats(op.lhs, 'uno', op.lhs), op.rhs, picked);
  });
}

/** maximumf(a, b)  =>  b is NaN ? b : a == b ? a & b : winner. Merging the bits of equals picks the right zero. */
function spreadingNaN(def: arith.FloatBinaryDef, order: Order, mergeSigns: arith.IntBinaryDef): Pattern {
  return expansion(nameFor(def), def, (op, f) => {
    const { lhs, rhs } = op;
    let picked = winner(op, order, f);
    if (!op.fastmath.includes('nsz')) {
      const merged = f.cast(arith.Bitcast, f.binary(mergeSigns, f.bitsOf(lhs), f.bitsOf(rhs)), elementTypeOf(lhs.type));
      picked = f.select(f.compareFloats(lhs, 'oeq', rhs), merged, picked);
    }
    return f.select(f.compareFloats(rhs, 'uno', rhs), rhs, picked);
  });
}

export const floatMinMaxExpansions: readonly Pattern[] = [
  spreadingNaN(arith.MaximumF, 'ugt', arith.AndI),
  spreadingNaN(arith.MinimumF, 'ult', arith.OrI),
  passingOverNaN(arith.MaxNumF, 'ugt'),
  passingOverNaN(arith.MinNumF, 'ult'),
];
