import { fitsInt64 } from '../../numbers/integers.ts';
import { IntegerSet } from '../set.ts';
import { ConstraintSystem } from './system.ts';

/** The same points, without trivial and repeated constraints. A set with no point becomes `IntegerSet.empty`. */
export function simplifyIntegerSet(set: IntegerSet): IntegerSet {
  const system = ConstraintSystem.fromSet(set);
  if (system.isEmpty()) return IntegerSet.empty(set.numDims, set.numSymbols);
  const simplified = system.normalized().toSet(set.numDims, set.numSymbols);
  return simplified.constraints.some((constraint) => constraint.some(({ value }) => !fitsInt64(value)))
    ? set
    : simplified;
}
