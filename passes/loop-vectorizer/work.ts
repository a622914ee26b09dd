/** Which entry of a cost table an op falls under. */
import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import { anyOp, constantInt, dialectNameOf, Elementwise, isIntType, type Operation } from '../../ir/index.ts';
import { approximations } from '../math/index.ts';
import type { Costs, Work, WorkCost } from '../target/costs.ts';

export const IntDivision = anyOp(
  arith.DivSI,
  arith.DivUI,
  arith.RemSI,
  arith.RemUI,
  arith.CeilDivSI,
  arith.CeilDivUI,
  arith.FloorDivSI,
);
const IntMultiply = anyOp(arith.MulI, arith.MulSIExtended, arith.MulUIExtended);
const IntResize = anyOp(arith.IndexCast, arith.IndexCastUI, arith.ExtSI, arith.ExtUI, arith.TruncI, arith.Bitcast);
const Conversion = anyOp(arith.SIToFP, arith.UIToFP, arith.FPToSI, arith.FPToUI);
const MathInstruction = anyOp(
  math.Fma,
  math.AbsF,
  math.AbsI,
  math.CopySign,
  math.Floor,
  math.Ceil,
  math.Trunc,
  math.RoundEven,
);

export function widestBits({ operands, results }: Operation): number {
  return Math.max(...[...operands, ...results].map(({ type }) => arith.widthOf(type)));
}

function workOf(op: Operation, inlineMath: boolean): Work {
  const isWide = widestBits(op) === 64;
  const amount = op.operands.length === 2 ? constantInt(op.operands[1]) : undefined;
  const isShift = amount !== undefined && amount > 0n && (amount & (amount - 1n)) === 0n;
  if (op.is(IntMultiply)) return isShift ? 'simple' : isWide ? 'multiply64' : 'multiply';
  if (op.is(IntDivision)) return amount === undefined ? 'intDivide' : 'divideByConstant';
  if (op.is(IntResize)) return 'resize';
  if (op.is(Conversion))
    return isWide && ![op.in, op.out].some(({ type }) => isIntType(type) && type.width < 64) ? 'convert64' : 'convert';
  if (op.is(anyOp(arith.DivF, math.Sqrt, math.Rsqrt))) return 'floatDivide';
  const hasFormula = approximations.some(({ root }) => root.covers(op.def)) && widestBits(op) >= 32;
  if (inlineMath && hasFormula) return 'formula';
  const isLibrary = op.def === arith.RemF || (dialectNameOf(op.name) === 'math' && !op.is(MathInstruction));
  return isLibrary ? 'call' : 'simple';
}

export function costOfWork(op: Operation, { work }: Costs, inlineMath = false): WorkCost {
  const kind = workOf(op, inlineMath);
  const takesVectors = op.has(Elementwise) && ['arith', 'math'].includes(dialectNameOf(op.name));
  // It takes the high half of a product, which no vector instruction gives of 64-bit lanes.
  const isTooWide = kind === 'divideByConstant' && widestBits(op) === 64;
  return takesVectors && !isTooWide ? work[kind] : { scalar: work[kind].scalar };
}
