/** Calls of the C library's maths functions, which take one scalar at a time. */
import * as llvm from '../../../dialects/llvm/index.ts';
import { f32, f64, type Rewriter, type Value, VectorType } from '../../../ir/index.ts';
import { lane, laneCount, withLane } from './rows.ts';
import { callExternal, callHelper, countedLoop } from './support.ts';
import { apply, zero } from './values.ts';

/** Applies a rule for scalars to a scalar, or in a loop to each lane of a row. */
export function perLane(
  rw: Rewriter,
  stem: string,
  args: readonly Value[],
  rule: (scalars: readonly Value[]) => Value,
): Value {
  const { type } = args[0];
  if (!(type instanceof VectorType)) return rule(args);
  const loop = (rows: readonly Value[]): Value =>
    countedLoop(rw, laneCount(rw, type), [zero(rw, type)], (i, [row]) => [
      withLane(rw, row, i, rule(rows.map((arg) => lane(rw, arg, i)))),
    ])[0];
  return callHelper(rw, stem, args, type, loop)[0];
}

/** libm has nothing narrower than `float`. */
export function callLibm(rw: Rewriter, name: string, args: readonly Value[]): Value {
  return perLane(rw, name, args, (scalars) => {
    const { type } = scalars[0];
    if (type === f32 || type === f64) return callExternal(rw, type === f32 ? `${name}f` : name, scalars, type)[0];
    return apply(
      rw,
      llvm.FPTrunc,
      [
        callLibm(
          rw,
          name,
          scalars.map((scalar) => apply(rw, llvm.FPExt, [scalar], f32)),
        ),
      ],
      type,
    );
  });
}
