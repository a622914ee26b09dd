/** Rounded divisions, minima and maxima in terms of ops that every target has. */
import * as arith from '../../dialects/arith/index.ts';
import { elementTypeOf, type OpOf, type Pattern, type Value } from '../../ir/index.ts';
import { expansion, type Formula, needsConstants } from './formula.ts';

/** The quotient rounded towards zero, and whether that lost anything. */
function truncatedQuotient({ lhs, rhs }: arith.IntBinaryOp, f: Formula): [quotient: Value, isInexact: Value] {
  const quotient = f.int(arith.DivSI, lhs, rhs);
  return [quotient, f.cmpi(lhs, 'ne', f.int(arith.MulI, quotient, rhs))];
}

function compareSigns({ lhs, rhs }: arith.IntBinaryOp, predicate: 'eq' | 'ne', zero: Value, f: Formula): Value {
  return f.cmpi(f.cmpi(lhs, 'slt', zero), predicate, f.cmpi(rhs, 'slt', zero));
}

/** ceildivsi(a, b)  =>  a / b + (inexact and signs agree ? 1 : 0) */
function expandCeilDivSI(op: arith.IntBinaryOp, f: Formula): Value {
  const [zero, one] = [0n, 1n].map((number) => f.value(number, op.lhs.type));
  const [quotient, isInexact] = truncatedQuotient(op, f);
  const wasRoundedDown = f.int(arith.AndI, isInexact, compareSigns(op, 'eq', zero, f));
  return f.select(wasRoundedDown, f.int(arith.AddI, quotient, one), quotient);
}

/** floordivsi(a, b)  =>  a / b - (inexact and signs differ ? 1 : 0) */
function expandFloorDivSI(op: arith.IntBinaryOp, f: Formula): Value {
  const [quotient, isInexact] = truncatedQuotient(op, f);
  const wasRoundedUp = f.int(arith.AndI, isInexact, compareSigns(op, 'ne', f.value(0n, op.lhs.type), f));
  return f.select(wasRoundedUp, f.int(arith.AddI, quotient, -1n), quotient);
}

/** ceildivui(a, b)  =>  a == 0 ? 0 : (a - 1) / b + 1 */
function expandCeilDivUI({ lhs, rhs }: arith.IntBinaryOp, f: Formula): Value {
  const zero = f.value(0n, lhs.type);
  const isZero = f.cmpi(lhs, 'eq', zero);
  const one = f.value(1n, lhs.type);
  return f.select(isZero, zero, f.int(arith.AddI, f.int(arith.DivUI, f.int(arith.SubI, lhs, one), rhs), one));
}

export const roundedDivisionExpansions: readonly Pattern[] = [
  expansion('expand-ceildivsi', arith.CeilDivSI, expandCeilDivSI, needsConstants),
  expansion('expand-ceildivui', arith.CeilDivUI, expandCeilDivUI, needsConstants),
  expansion('expand-floordivsi', arith.FloorDivSI, expandFloorDivSI, needsConstants),
];

const nameFor = ({ name }: { name: string }): string => name.replace('arith.', 'expand-');

/** max(a, b)  =>  a > b ? a : b */
function intExtreme(def: arith.IntBinaryDef, predicate: arith.IntPredicate): Pattern {
  return expansion(nameFor(def), def, ({ lhs, rhs }, f) => f.select(f.cmpi(lhs, predicate, rhs), lhs, rhs));
}

export const intMinMaxExpansions: readonly Pattern[] = [
  intExtreme(arith.MaxSI, 'sgt'),
  intExtreme(arith.MaxUI, 'ugt'),
  intExtreme(arith.MinSI, 'slt'),
  intExtreme(arith.MinUI, 'ult'),
];

type Order = 'ugt' | 'ult';

/** The winner of the comparison: `lhs` if either is NaN, and `rhs` in a tie. */
function winner({ lhs, rhs }: OpOf<arith.FloatBinaryDef>, order: Order, f: Formula): Value {
  return f.select(f.cmpf(lhs, order, rhs), lhs, rhs);
}

/** maxnumf(a, b)  =>  a is NaN ? b : winner. A NaN on the right loses the comparison. */
function passingOverNaN(def: arith.FloatBinaryDef, order: Order): Pattern {
  return expansion(nameFor(def), def, (op, f) => {
    const picked = winner(op, order, f);
    return f.select(f.cmpf(op.lhs, 'uno', op.lhs), op.rhs, picked);
  });
}

/** maximumf(a, b)  =>  b is NaN ? b : a == b ? a & b : winner. Merging the bits of equals picks the right zero. */
function spreadingNaN(def: arith.FloatBinaryDef, order: Order, mergeSigns: arith.IntBinaryDef): Pattern {
  return expansion(nameFor(def), def, (op, f) => {
    const { lhs, rhs } = op;
    let picked = winner(op, order, f);
    if (!op.fastmath.includes('nsz')) {
      const merged = f.cast(arith.Bitcast, f.int(mergeSigns, f.bitsOf(lhs), f.bitsOf(rhs)), elementTypeOf(lhs.type));
      picked = f.select(f.cmpf(lhs, 'oeq', rhs), merged, picked);
    }
    return f.select(f.cmpf(rhs, 'uno', rhs), rhs, picked);
  });
}

export const floatMinMaxExpansions: readonly Pattern[] = [
  spreadingNaN(arith.MaximumF, 'ugt', arith.AndI),
  spreadingNaN(arith.MinimumF, 'ult', arith.OrI),
  passingOverNaN(arith.MaxNumF, 'ugt'),
  passingOverNaN(arith.MinNumF, 'ult'),
];
