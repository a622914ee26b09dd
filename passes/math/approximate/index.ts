import * as math from '../../../dialects/math/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  definePass,
  f32,
  f64,
  type Operation,
  type OpMatcher,
  type Pattern,
  pattern,
  rewriteOnce,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { cosh, erf, exp, exp2, expm1, sinh, tanh } from './exponentials.ts';
import { type Estimate, Floats } from './floats.ts';
import { log, log1p, log2, log10, pow } from './logarithms.ts';
import { cos, sin, tan } from './trigonometry.ts';

/** f(x)  =>  if (every lane is in the formula's range) formula(x) else f(x) */
function approximation(
  name: string,
  root: OpMatcher<Operation>,
  estimate: (f: Floats, ...operands: Value[]) => Estimate,
): Pattern {
  return pattern(`approximate-${name}`, root, {
    match: ({ results: [{ type }] }) =>
      type instanceof VectorType && type.rank === 1 && (type.element === f32 || type.element === f64)
        ? { type }
        : 'it is not on a 1-D vector of f32 or f64',
    rewrite({ type }, rw, op) {
      const { value, valid } = estimate(new Floats(rw, type), ...op.operands);
      if (!valid) return value;
      const allValid = rw.emit(vector.Reduction, { kind: 'and', vector: valid });
      return scf.ifThenElse(
        rw,
        allValid,
        () => [value],
        () => rw.clone(op).results,
      );
    },
  });
}

export const approximations: readonly Pattern[] = [
  approximation('exp', math.Exp, (f, x) => ({ value: exp(f, x) })),
  approximation('exp2', math.Exp2, exp2),
  approximation('expm1', math.ExpM1, expm1),
  approximation('log', math.Log, log),
  approximation('log2', math.Log2, log2),
  approximation('log10', math.Log10, log10),
  approximation('log1p', math.Log1p, log1p),
  approximation('powf', math.PowF, pow),
  approximation('sin', math.Sin, sin),
  approximation('cos', math.Cos, cos),
  approximation('tan', math.Tan, tan),
  approximation('sinh', math.Sinh, sinh),
  approximation('cosh', math.Cosh, cosh),
  approximation('tanh', math.Tanh, tanh),
  approximation('erf', math.Erf, erf),
];

export const approximateMath = definePass('approximate-vector-math', {
  summary: 'Computes exp, log, sin, pow and their kin on vectors with inline code, within a few ULPs.',
  creates: ['arith', 'math', 'vector', 'scf'],
  run: (op) => rewriteOnce(op, approximations),
});
