/**
 * A processor has one divider, and it is slow. Constants that are divided by the same value can share its reciprocal
 * and still round as a division does: see Brisebarre, Muller and Raina, "Accelerating correctly rounded floating-point
 * division when the divisor is known in advance" (2004), algorithm 1.
 */
import * as arith from '../../../api/dialects/arith.ts';
import * as math from '../../../api/dialects/math.ts';
import {
  type Block,
  constantFloat,
  f32,
  f64,
  IntegerType,
  type Operation,
  type Value,
  withElementType,
} from '../../../api/index.ts';
import { type Code, widthOf } from './code.ts';

export interface Quotient {
  readonly dividend: number;
  readonly divisor: Value;
}

/** With fewer quotients, the corrections cost more than the divisions that they spare. */
const LEAST_SHARED = 3;
/** Between this and its reciprocal, no constant makes a step overflow or lose bits. */
const LARGEST_CONSTANT = 2 ** 24;

function moderateConstant(value: Value): number | undefined {
  const size = Math.abs(constantFloat(value) ?? 0);
  return size <= LARGEST_CONSTANT && size >= 1 / LARGEST_CONSTANT ? constantFloat(value) : undefined;
}

const isPowerOfTwo = (number: number): boolean => 2 ** Math.round(Math.log2(number)) === number;

/** `k / d`, or `k / (d * 2^n)` as `(k / 2^n) / d`. */
function quotientOf(op: Operation): Quotient | undefined {
  if (!op.is(arith.DivF) || (op.result.type !== f32 && op.result.type !== f64)) return undefined;
  const dividend = moderateConstant(op.lhs);
  if (dividend === undefined) return undefined;
  const factors = op.rhs.producer(arith.MulF)?.operands ?? [];
  for (const [i, factor] of factors.entries()) {
    const scale = moderateConstant(factor);
    if (scale && isPowerOfTwo(scale)) return { dividend: dividend / scale, divisor: factors[1 - i] };
  }
  return { dividend, divisor: op.rhs };
}

/** The divisions of a block that are better off with a reciprocal. */
export function sharedQuotients(block: Block): Map<Operation, Quotient> {
  const all = block.ops.flatMap((op): [Operation, Quotient][] => {
    const quotient = quotientOf(op);
    return quotient ? [[op, quotient]] : [];
  });
  const counts = new Map<Value, number>();
  for (const [, { divisor }] of all) counts.set(divisor, (counts.get(divisor) ?? 0) + 1);
  return new Map(all.filter(([, { divisor }]) => (counts.get(divisor) ?? 0) >= LEAST_SHARED));
}

export class Reciprocal {
  /** The lanes for which `times` may be wrong: those whose exponent is outside the middle half of its range. */
  readonly isExtreme: Value;
  private readonly value: Value;

  constructor(
    private readonly code: Code,
    private readonly divisor: Value,
  ) {
    const width = widthOf(divisor.type);
    const bits = code.b.emit(arith.Bitcast, {
      in: divisor,
      out: withElementType(divisor.type, IntegerType.get(width)),
    });
    this.isExtreme = code.compare(code.shiftLeft(code.add(bits, 1n << BigInt(width - 3)), 1), 'sge', 0);
    this.value = code.binary(arith.DivF, code.like(1, divisor.type), divisor);
  }

  times(dividend: number): Value {
    const { code, divisor, value } = this;
    const estimate = code.binary(arith.MulF, value, dividend);
    const negated = code.b.emit(arith.NegF, { operand: estimate });
    const remainder = code.b.emit(math.Fma, { a: negated, b: divisor, c: code.like(dividend, divisor.type) });
    return code.b.emit(math.Fma, { a: remainder, b: value, c: estimate });
  }
}
