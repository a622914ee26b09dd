/** A test of the two ends of a walk says nothing of its middle if the walk wraps around in 64 bits. */
import * as arith from '../../../dialects/arith/index.ts';
import { type Builder, constantInt, f64, i1, i64, type Mixed, type Value } from '../../../ir/index.ts';

/** Further than any buffer reaches, and so short that the walks along all dims add up without wrapping. */
const FURTHEST = 2n ** 56n;

/** Whether `steps`, read as unsigned, times `stride` is a distance that a buffer could span. */
export function isShortWalk(b: Builder, steps: Mixed, stride: Mixed): Value {
  const f = new arith.Arithmetic(b);
  const [count, length] = [b.index(steps), b.index(stride)];
  const known = constantInt(length);
  if (known === 0n) return b.constant(-1n, i1);
  if (known !== undefined) return f.compare(count, 'ult', FURTHEST / (known < 0n ? -known : known) + 1n);
  const [lhs, rhs] = [count, length].map((value) => b.fold(arith.IndexCast, { in: value, out: i64 }));
  const distance = f.mul(b.fold(arith.UIToFP, { in: lhs, out: f64 }), b.fold(arith.SIToFP, { in: rhs, out: f64 }));
  return f.compareFloats(f.mul(distance, distance), 'ole', Number(FURTHEST ** 2n));
}
