import { anyOp, canonical, constantFloat, type Folded, type OpOf, type Value } from '../../../ir/index.ts';
import {
  AddF,
  DivF,
  type FloatBinaryDef,
  MaximumF,
  MaxNumF,
  MinimumF,
  MinNumF,
  MulF,
  NegF,
  RemF,
  SubF,
} from '../float.ts';
import { isFloat, poisonOperand } from './operands.ts';

const isNaNConstant = (value: Value): boolean => Number.isNaN(constantFloat(value));

/** x op identity  =>  x. Only -0 is that for a sum, since -0 + 0 is +0. */
const IDENTITIES: readonly [FloatBinaryDef, (rhs: Value) => boolean][] = [
  [AddF, (rhs) => isFloat(rhs, -0)],
  [SubF, (rhs) => isFloat(rhs, 0)],
  [MulF, (rhs) => isFloat(rhs, 1)],
  [DivF, (rhs) => isFloat(rhs, 1)],
  [MaximumF, (rhs) => isFloat(rhs, Number.NEGATIVE_INFINITY)],
  [MinimumF, (rhs) => isFloat(rhs, Number.POSITIVE_INFINITY)],
  [MaxNumF, isNaNConstant],
  [MinNumF, isNaNConstant],
];

for (const [def, isIdentity] of IDENTITIES) {
  def.extend({ fold: (op) => (isIdentity(op.rhs) ? op.lhs : poisonOperand(op)) });
}
RemF.extend({ fold: poisonOperand });

for (const def of [MaximumF, MinimumF, MaxNumF, MinNumF])
  def.extend({ fold: ({ lhs, rhs }) => (lhs === rhs ? lhs : undefined) });

/** x * 0  =>  0, where neither a NaN nor the sign of the zero matters */
function foldZeroFactor({ rhs, fastmath }: OpOf<FloatBinaryDef>): Folded {
  return fastmath.includes('nnan') && fastmath.includes('nsz') && (isFloat(rhs, 0) || isFloat(rhs, -0))
    ? rhs
    : undefined;
}
MulF.extend({ fold: foldZeroFactor });

NegF.extend({ fold: ({ operand }) => operand.producer(NegF)?.operand });

/** -a * -b  =>  a * b, and likewise for / */
canonical('cancel-negations', anyOp(MulF, DivF), {
  match(op) {
    const [lhs, rhs] = [op.lhs.producer(NegF)?.operand, op.rhs.producer(NegF)?.operand];
    return lhs && rhs ? { lhs, rhs } : 'an operand is not negated';
  },
  rewrite: (operands, rw, op) => rw.createNamed(op.def, { ...operands, fastmath: op.fastmath }),
});
