/** These go through expm1 and log1p, since exp and log would lose every digit near zero. */
import * as arith from '../../dialects/arith/index.ts';
import * as math from '../../dialects/math/index.ts';
import type { Value } from '../../ir/index.ts';

/** e^|x| / 2 where e^-|x| no longer counts, else `near`. It is taken in two halves, since e^|x| overflows too soon. */
function halfExpOr(near: Value, x: Value, f: arith.Arithmetic): Value {
  const magnitude = f.apply(math.AbsF, x);
  const root = f.apply(math.Exp, f.mul(magnitude, 0.5));
  const isFar = f.compareFloats(magnitude, 'ogt', arith.formatOf(x.type).precision);
  return f.select(isFar, f.mul(f.mul(root, 0.5), root), near);
}

export function sinh(x: Value, f: arith.Arithmetic): Value {
  const near = f.mul(f.sub(f.apply(math.ExpM1, x), f.apply(math.ExpM1, f.apply(arith.NegF, x))), 0.5);
  return f.binary(math.CopySign, halfExpOr(near, x, f), x);
}

export function cosh(x: Value, f: arith.Arithmetic): Value {
  return halfExpOr(f.mul(f.add(f.apply(math.Exp, x), f.apply(math.Exp, f.apply(arith.NegF, x))), 0.5), x, f);
}

/** With a negative exponent nothing overflows. */
export function tanh(x: Value, f: arith.Arithmetic): Value {
  const decay = f.apply(math.ExpM1, f.mul(f.apply(math.AbsF, x), -2));
  return f.binary(math.CopySign, f.div(decay, f.add(decay, 2)), x);
}

/** log 2x where a 1 no longer counts beside x, else `near`. It is taken as a sum, since 2x may overflow. */
function logOfTwiceOr(near: Value, x: Value, f: arith.Arithmetic): Value {
  const isFar = f.compareFloats(x, 'ogt', 2 ** arith.formatOf(x.type).precision);
  return f.select(isFar, f.add(f.apply(math.Log, x), Math.LN2), near);
}

/** log1p(a + a² / (1 + sqrt(1 + a²))) */
export function asinh(x: Value, f: arith.Arithmetic): Value {
  const [magnitude, square] = [f.apply(math.AbsF, x), f.mul(x, x)];
  const excess = f.div(square, f.add(f.apply(math.Sqrt, f.add(square, 1)), 1));
  return f.binary(math.CopySign, logOfTwiceOr(f.apply(math.Log1p, f.add(magnitude, excess)), magnitude, f), x);
}

export function acosh(x: Value, f: arith.Arithmetic): Value {
  const excess = f.sub(x, 1);
  const root = f.mul(f.apply(math.Sqrt, excess), f.apply(math.Sqrt, f.add(x, 1)));
  return logOfTwiceOr(f.apply(math.Log1p, f.add(excess, root)), x, f);
}

export function atanh(x: Value, f: arith.Arithmetic): Value {
  return f.mul(f.sub(f.apply(math.Log1p, x), f.apply(math.Log1p, f.apply(arith.NegF, x))), 0.5);
}
