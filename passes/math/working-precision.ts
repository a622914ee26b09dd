/** An expansion rounds at each step, so it may need a wider type than the op has. */
import * as arith from '../../dialects/arith/index.ts';
import { elementTypeOf, type FloatType, f64, type Operation, type Value } from '../../ir/index.ts';

const mayApproximate = (op: Operation): boolean => arith.fastMathOf(op).includes('afn');

/** Computes in `working`, unless the floats are that wide already or may be approximated, and rounds back once. */
export function computeIn(
  working: FloatType,
  floats: readonly Value[],
  f: arith.Arithmetic,
  compute: (...floats: Value[]) => Value,
): Value {
  const own = elementTypeOf(floats[0].type);
  if (arith.widthOf(own) >= working.width || f.fastmath.includes('afn')) return compute(...floats);
  return f.convert(compute(...floats.map((float) => f.convert(float, working))), own);
}

/** For the expansions that are accurate only in a type with about twice the digits. */
export function lacksWiderType(op: Operation): string | undefined {
  if (arith.widthOf(op.results[0].type) < f64.width || mayApproximate(op)) return undefined;
  return `it would lose digits, which only the fast-math flag 'afn' allows`;
}
