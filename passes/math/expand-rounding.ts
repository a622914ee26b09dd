import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import type { Operation, Type, Value } from '../../ir/index.ts';

/** From here on, neighbouring floats are a whole number apart. */
const firstWithoutFraction = (type: Type): number => 2 ** (arith.formatOf(type).precision - 1);

export function lacksRangeToRound({ results: [{ type }] }: Operation): string | undefined {
  const { maxValue, hasSign } = arith.formatOf(type);
  return hasSign && 2 * firstWithoutFraction(type) <= maxValue ? undefined : 'the type has too small a range';
}

/** Adding a number that has no room for a fraction rounds to even. No integer type is involved, so nothing overflows. */
function roundMagnitude(magnitude: Value, { builder }: arith.Arithmetic): Value {
  // Fast-math flags would allow the sum and the difference to cancel.
  const exact = new arith.Arithmetic(builder);
  const big = exact.operand(firstWithoutFraction(magnitude.type), magnitude.type);
  return exact.select(exact.compareFloats(magnitude, 'olt', big), exact.sub(exact.add(magnitude, big), big), magnitude);
}

export function roundEven(x: Value, f: arith.Arithmetic): Value {
  return f.binary(math.CopySign, roundMagnitude(f.apply(math.AbsF, x), f), x);
}

export function round(x: Value, f: arith.Arithmetic): Value {
  const magnitude = f.apply(math.AbsF, x);
  const nearest = roundMagnitude(magnitude, f);
  const tieWentDown = f.compareFloats(f.sub(magnitude, nearest), 'oeq', 0.5);
  return f.binary(math.CopySign, f.select(tieWentDown, f.add(nearest, 1), nearest), x);
}

/** The sign is put back last, since -1 + 1 is +0 where the ceiling of -0.75 is -0. */
export function ceil(x: Value, f: arith.Arithmetic): Value {
  const nearest = roundEven(x, f);
  return f.binary(math.CopySign, f.select(f.compareFloats(nearest, 'olt', x), f.add(nearest, 1), nearest), x);
}
