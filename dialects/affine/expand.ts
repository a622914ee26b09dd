/** Affine expressions as arith ops. */
import type { AffineExpr, Builder, Value } from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import { type AppliedMap, dimsOf, symbolsOf } from './applied-map.ts';

/** `remsi` has the sign of the dividend, so a negative remainder is moved up by the divisor. */
function expandMod(b: Builder, lhs: Value, rhs: Value): Value {
  const remainder = b.emit(arith.RemSI, { lhs, rhs });
  const condition = b.emit(arith.CmpI, { predicate: 'slt', lhs: remainder, rhs: b.index(0) });
  const raised = b.emit(arith.AddI, { lhs: remainder, rhs });
  return b.emit(arith.Select, { condition, trueValue: raised, falseValue: remainder });
}

/** For a negative `a`, `a floordiv b` is `-1 - (-1 - a) / b`. */
function expandFloorDiv(b: Builder, lhs: Value, rhs: Value): Value {
  const [zero, minusOne] = [b.index(0), b.index(-1)];
  const condition = b.emit(arith.CmpI, { predicate: 'slt', lhs, rhs: zero });
  const mirrorIfNegative = (value: Value): Value =>
    b.emit(arith.Select, {
      condition,
      trueValue: b.emit(arith.SubI, { lhs: minusOne, rhs: value }),
      falseValue: value,
    });
  return mirrorIfNegative(b.emit(arith.DivSI, { lhs: mirrorIfNegative(lhs), rhs }));
}

/** `a ceildiv b` is `(a - 1) / b + 1` for a positive `a`, and `-(-a / b)` otherwise. */
function expandCeilDiv(b: Builder, lhs: Value, rhs: Value): Value {
  const [zero, one] = [b.index(0), b.index(1)];
  const condition = b.emit(arith.CmpI, { predicate: 'sle', lhs, rhs: zero });
  const negateOr = (value: Value, otherwise: typeof arith.AddI): Value => {
    const trueValue = b.emit(arith.SubI, { lhs: zero, rhs: value });
    return b.emit(arith.Select, { condition, trueValue, falseValue: b.emit(otherwise, { lhs: value, rhs: one }) });
  };
  return negateOr(b.emit(arith.DivSI, { lhs: negateOr(lhs, arith.SubI), rhs }), arith.AddI);
}

/** Computes an affine expression with arith ops. */
export function expandExpr(
  b: Builder,
  expr: AffineExpr,
  dims: readonly Value[],
  symbols: readonly Value[] = [],
): Value {
  const { kind } = expr;
  if (kind === 'constant') return b.index(expr.value);
  if (kind === 'dim' || kind === 'symbol') return (kind === 'dim' ? dims : symbols)[expr.position];
  const [lhs, rhs] = [expandExpr(b, expr.lhs, dims, symbols), expandExpr(b, expr.rhs, dims, symbols)];
  if (kind === 'add') return b.emit(arith.AddI, { lhs, rhs });
  if (kind === 'mul') return b.emit(arith.MulI, { lhs, rhs, overflowFlags: ['nsw'] });
  return { mod: expandMod, floordiv: expandFloorDiv, ceildiv: expandCeilDiv }[kind](b, lhs, rhs);
}

/** Computes each result of a map with arith ops. */
export function expandMap(builder: Builder, applied: AppliedMap): Value[] {
  return applied.map.results.map((result) => expandExpr(builder, result, dimsOf(applied), symbolsOf(applied)));
}

export function expandMin(builder: Builder, applied: AppliedMap): Value {
  return expandMap(builder, applied).reduce((lhs, rhs) => builder.emit(arith.MinSI, { lhs, rhs }));
}

export function expandMax(builder: Builder, applied: AppliedMap): Value {
  return expandMap(builder, applied).reduce((lhs, rhs) => builder.emit(arith.MaxSI, { lhs, rhs }));
}
