/** Assertions that the subscripts of a structured op stay within its operands. They stand before the op, not in it. */
import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import type * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import { type AffineExpr, isArrayType, type Mixed, range, type Value } from '../../../ir/index.ts';
import type { Checks } from './checks.ts';
import { isShortWalk } from './travel.ts';

type Interval = readonly [least: Value, greatest: Value];

/** Holds every value of `expr`, while each loop runs from 0 to its last. */
function intervalOf(f: arith.Arithmetic, expr: AffineExpr, lasts: readonly Value[]): Interval {
  if (expr.kind === 'constant') return [f.operand(expr.value), f.operand(expr.value)];
  if (expr.kind === 'dim') return [f.operand(0), lasts[expr.position]];
  const [[least, greatest], [low, high]] = [expr.lhs, expr.rhs].map((side) => intervalOf(f, side, lasts));
  if (expr.kind === 'add') return [f.add(least, low), f.add(greatest, high)];
  if (expr.kind === 'mod') {
    const top = f.sub(high, 1);
    return [f.operand(0), f.select(f.compare(least, 'slt', 0), top, f.binary(arith.MinSI, greatest, top))];
  }
  const def = expr.kind === 'mul' ? arith.MulI : expr.kind === 'floordiv' ? arith.FloorDivSI : arith.CeilDivSI;
  const [first, second] = [least, greatest].map((end) => f.binary(def, end, low));
  return expr.rhs.value < 0n ? [second, first] : [first, second];
}

/** No part of `expr` changes by more than this in a step of `loop`. */
function gainOf(expr: AffineExpr, loop: number): number {
  if (!expr.isBinary) return Number(expr.asDim() === loop);
  const gain = gainOf(expr.lhs, loop);
  if (expr.kind === 'add') return gain + gainOf(expr.rhs, loop);
  return expr.kind === 'mul' ? Math.min(gain * Math.abs(Number(expr.rhs.value)), 2 ** 62) : gain;
}

const isIrregular = ({ kind, isBinary, rhs }: AffineExpr): boolean =>
  kind === 'symbol' || (isBinary && kind !== 'add' && (rhs.kind !== 'constant' || (kind !== 'mul' && rhs.value <= 0n)));

/** The interval is exact for a sum of multiples of different loops. */
function isPlainSum(expr: AffineExpr, loops: readonly number[]): boolean {
  return !expr.some(({ kind, isBinary, lhs, rhs }) =>
    kind === 'add' ? loops.some((loop) => lhs.usesDim(loop) && rhs.usesDim(loop)) : isBinary && kind !== 'mul',
  );
}

/** Where the interval may be too wide and does not fit, loops that only compute the subscript decide. */
function checkSubscript(
  checks: Checks,
  expr: AffineExpr,
  ranges: readonly Mixed[],
  size: Mixed,
  problem: string,
): void {
  const { b } = checks;
  const loops = range(ranges.length).filter((loop) => expr.usesDim(loop));
  const tryEach = (point: readonly Value[], [loop, ...inner]: readonly number[]): void => {
    if (loop === undefined) checks.require(affine.expandExpr(b, expr, point), 'ult', size, problem);
    else
      scf.forLoop(b, { lower: 0, upper: ranges[loop], step: 1 }, (counter) => {
        tryEach(point.with(loop, counter), inner);
      });
  };
  const lasts = ranges.map((length) => b.index(checks.advance(length, -1, 1)));
  if (expr.some(isIrregular)) {
    tryEach(lasts, loops);
    return;
  }
  const ends = intervalOf(new arith.Arithmetic(b), expr, lasts);
  const fits = checks.all([
    ...loops.map((loop) => isShortWalk(b, lasts[loop], gainOf(expr, loop))),
    ...ends.map((end) => checks.compare(end, 'ult', size)),
  ]);
  if (isPlainSum(expr, loops)) checks.assert(fits, problem);
  else checks.unless(fits, () => tryEach(lasts, loops));
}

export function checkStructured(checks: Checks, view: linalg.StructuredOp): void {
  const ranges = view.buildLoopRanges(checks.b);
  for (const use of view.op.uses.filter(({ value }) => isArrayType(value.type))) {
    for (const [dim, expr] of view.mapOf(use).results.entries()) {
      const [loop, operand, size] = [expr.asDim(), `operand ${use.index}`, checks.size(use.value, dim)];
      if (loop !== undefined)
        checks.require(size, 'eq', ranges[loop], `size ${dim} of ${operand} is not the length of loop ${loop}`);
      else
        checks.unlessEmpty(ranges, () =>
          checkSubscript(checks, expr, ranges, size, `an index into ${operand} is out of bounds in dimension ${dim}`),
        );
    }
  }
}
