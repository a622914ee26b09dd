import * as llvm from '../../../dialects/llvm/index.ts';
import * as math from '../../../dialects/math/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type AnyOpDef,
  type Builder,
  definePass,
  f32,
  f64,
  i1,
  type Operation,
  type OpMatcher,
  type Pattern,
  pattern,
  rewriteOnce,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { cosh, erf, exp, exp2, expm1, sinh, tanh } from './exponentials.ts';
import { type Estimate, Floats } from './floats.ts';
import { log, log1p, log2, log10, pow } from './logarithms.ts';
import { cos, sin, tan } from './trigonometry.ts';

type Formula = (f: Floats, ...operands: Value[]) => Estimate;

const TABLE: readonly (readonly [AnyOpDef & OpMatcher<Operation>, Formula])[] = [
  [math.Exp, (f, x) => ({ value: exp(f, x) })],
  [math.Exp2, exp2],
  [math.ExpM1, expm1],
  [math.Log, log],
  [math.Log2, log2],
  [math.Log10, log10],
  [math.Log1p, log1p],
  [math.PowF, pow],
  [math.Sin, sin],
  [math.Cos, cos],
  [math.Tan, tan],
  [math.Sinh, sinh],
  [math.Cosh, cosh],
  [math.Tanh, tanh],
  [math.Erf, erf],
];
const FORMULAS = new Map<AnyOpDef, Formula>(TABLE);

const isFloatVector = (type: Type): boolean =>
  type instanceof VectorType && type.rank === 1 && (type.element === f32 || type.element === f64);

/**
 * Builds inline code for a maths op on 1-D vectors of f32 or f64, if there is a formula for it. The code has no branch,
 * and wants fused multiply-adds. The caller sees to the lanes for which it does not hold.
 */
export function estimateMath(builder: Builder, def: AnyOpDef, operands: readonly Value[]): Estimate | undefined {
  const formula = FORMULAS.get(def);
  return formula && isFloatVector(operands[0].type)
    ? formula(new Floats(builder, operands[0].type), ...operands)
    : undefined;
}

/** f(x)  =>  if (every lane is in the formula's range) formula(x) else f(x) */
export const approximations: readonly Pattern[] = TABLE.map(([def, formula]) =>
  pattern(def.name.replace('math.', 'approximate-'), def, {
    match: ({ results: [{ type }] }) => (isFloatVector(type) ? { type } : 'it is not on a 1-D vector of f32 or f64'),
    rewrite({ type }, rw, op) {
      const { value, valid } = formula(new Floats(rw, type), ...op.operands);
      if (!valid) return value;
      const allValid = rw.emit(vector.Reduction, { kind: 'and', vector: valid });
      // Told which way is rare, the code generator saves registers around the calls there, and not in the loop.
      const [mostlyTrue] = rw.createNamed(llvm.intrinsic('expect'), { a: allValid, b: rw.constant(-1, i1) }).results;
      return scf.ifThenElse(
        rw,
        mostlyTrue,
        () => [value],
        () => rw.clone(op).results,
      );
    },
  }),
);

export const approximateMath = definePass('approximate-vector-math', {
  summary: 'Computes exp, log, sin, pow and their kin on vectors with inline code, within a few ULPs.',
  creates: ['arith', 'math', 'vector', 'scf', 'llvm.intr.expect'],
  run: (op) => rewriteOnce(op, approximations),
});
