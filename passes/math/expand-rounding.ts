import { formatOf } from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import type { Operation, Type, Value } from '../../ir/index.ts';
import { Formula } from '../arith/formula.ts';

/** From here on, neighbouring floats are a whole number apart. */
const firstWithoutFraction = (type: Type): number => 2 ** (formatOf(type).precision - 1);

export function lacksRangeToRound({ results: [{ type }] }: Operation): string | undefined {
  const { maxValue, hasSign } = formatOf(type);
  return hasSign && 2 * firstWithoutFraction(type) <= maxValue ? undefined : 'the type has too small a range';
}

/** Adding a number that has no room for a fraction rounds to even. No integer type is involved, so nothing overflows. */
function roundMagnitude(magnitude: Value, { builder }: Formula): Value {
  // Fast-math flags would allow the sum and the difference to cancel.
  const exact = new Formula(builder);
  const big = exact.value(firstWithoutFraction(magnitude.type), magnitude.type);
  return exact.select(exact.cmpf(magnitude, 'olt', big), exact.sub(exact.add(magnitude, big), big), magnitude);
}

export function roundEven(x: Value, f: Formula): Value {
  return f.float(math.CopySign, roundMagnitude(f.apply(math.AbsF, x), f), x);
}

export function round(x: Value, f: Formula): Value {
  const magnitude = f.apply(math.AbsF, x);
  const nearest = roundMagnitude(magnitude, f);
  const tieWentDown = f.cmpf(f.sub(magnitude, nearest), 'oeq', 0.5);
  return f.float(math.CopySign, f.select(tieWentDown, f.add(nearest, 1), nearest), x);
}

/** The sign is put back last, since -1 + 1 is +0 where the ceiling of -0.75 is -0. */
export function ceil(x: Value, f: Formula): Value {
  const nearest = roundEven(x, f);
  return f.float(math.CopySign, f.select(f.cmpf(nearest, 'olt', x), f.add(nearest, 1), nearest), x);
}
