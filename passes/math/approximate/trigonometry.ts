import * as arith from '../../../dialects/arith/index.ts';
import type { Value } from '../../../ir/index.ts';
import type { Estimate, Floats } from './floats.ts';

/** sin(size + phase pi), for a size that is not negative: take out n half turns, and flip the sign if n is odd. */
function shiftedSine(f: Floats, size: Value, phase: 0 | 0.5): Value {
  const rounded = phase === 0 ? f.fma(size, 1 / Math.PI, f.rounder) : f.add(f.fma(size, 1 / Math.PI, phase), f.rounder);
  const n = f.sub(rounded, f.rounder);
  const turns = phase === 0 ? n : f.sub(n, phase);
  const r = f.precision.pi.reduce((rest, term) => f.fma(turns, -term, rest), size);
  const z = f.mul(r, r);
  return flipSign(
    f,
    f.fma(f.mul(r, z), f.polynomial(z, f.precision.sin), r),
    f.shiftLeft(f.bitsOf(rounded), arith.widthOf(f.type) - 1),
  );
}

const flipSign = (f: Floats, x: Value, signBit: Value): Value => f.fromBits(f.xor(f.bitsOf(x), signBit));
const isReducible = (f: Floats, x: Value): Value => f.compareFloats(f.abs(x), 'olt', f.precision.largestAngle);

export function sin(f: Floats, x: Value): Estimate {
  const size = f.abs(x);
  return {
    value: flipSign(f, shiftedSine(f, size, 0), f.xor(f.bitsOf(x), f.bitsOf(size))),
    valid: isReducible(f, x),
  };
}

export function cos(f: Floats, x: Value): Estimate {
  return { value: shiftedSine(f, f.abs(x), 0.5), valid: isReducible(f, x) };
}

export function tan(f: Floats, x: Value): Estimate {
  const { value, valid } = sin(f, x);
  return { value: f.div(value, shiftedSine(f, f.abs(x), 0.5)), valid };
}
