import { constantInt, type Folded, numberAttr, Poison, type Value } from '../../../ir/index.ts';
import { signedMax, signedMin, type Width, widthOf } from '../bits.ts';
import type { OverflowFlag } from '../fields.ts';
import {
  AddI,
  AddUIExtended,
  AndI,
  CeilDivSI,
  CeilDivUI,
  DivSI,
  DivUI,
  FloorDivSI,
  type IntBinaryDef,
  type IntBinaryOp,
  MaxSI,
  MaxUI,
  MinSI,
  MinUI,
  MulI,
  MulSIExtended,
  MulUIExtended,
  OrI,
  RemSI,
  RemUI,
  ShLI,
  ShRSI,
  ShRUI,
  SubI,
  XOrI,
} from '../integer.ts';
import { type IntRule, intRules } from '../integer-rules.ts';
import { complemented, isAllOnes, isOne, isZero, otherOperand, poisonOperand, splatOf } from './operands.ts';

type Fold = (op: IntBinaryOp) => Folded;

/** The first of the rules that applies wins. */
function folds(def: { extend(hooks: { fold: Fold }): unknown }, ...rules: Fold[]): void {
  for (const fold of [...rules, poisonOperand]) def.extend({ fold });
}

/** x op identity  =>  x */
const identity =
  (test: (rhs: Value) => boolean): Fold =>
  ({ lhs, rhs }) =>
    test(rhs) ? lhs : undefined;

/** x op absorber  =>  absorber */
const absorber =
  (test: (rhs: Value) => boolean): Fold =>
  ({ rhs }) =>
    test(rhs) ? rhs : undefined;

/** x op x  =>  x */
const idempotent: Fold = ({ lhs, rhs }) => (lhs === rhs ? lhs : undefined);

/** x op x  =>  0 */
const selfCancels: Fold = ({ lhs, rhs }) => (lhs === rhs ? splatOf(0n, lhs.type) : undefined);

/** Tries a rule on the operands in both orders. */
const eitherWay =
  (rule: (a: Value, b: Value) => Folded): Fold =>
  ({ lhs, rhs }) =>
    rule(lhs, rhs) ?? rule(rhs, lhs);

/** x op not x  =>  outcome */
const withComplement = (outcome: bigint): Fold =>
  eitherWay((a, b) => (complemented(a) === b ? splatOf(outcome, a.type) : undefined));

/** Constants that break an overflow promise give poison, for which the wrapped result may stand. */
const wrapping =
  (rule: IntRule): Fold =>
  ({ lhs, rhs }) => {
    const b = constantInt(rhs);
    const a = b === undefined ? undefined : constantInt(lhs);
    const result = a === undefined || b === undefined ? undefined : rule(a, b, { width: widthOf(lhs.type) });
    return result === undefined || result instanceof Poison ? undefined : numberAttr(result, lhs.type);
  };

/** (x * y) / y  =>  x, if the product did not wrap */
const undoesProduct =
  (flag: OverflowFlag): Fold =>
  ({ lhs, rhs }) =>
    lhs.producer(MulI)?.overflowFlags.includes(flag) ? otherOperand(lhs, MulI, rhs) : undefined;

/** a - b, where b is `subtrahend`  =>  a */
function minuendOf(difference: Value, subtrahend: Value): Value | undefined {
  const sub = difference.producer(SubI);
  return sub?.rhs === subtrahend ? sub.lhs : undefined;
}

folds(AddI, identity(isZero), eitherWay(minuendOf), wrapping(intRules.add));
folds(
  SubI,
  selfCancels,
  identity(isZero),
  // (a + b) - b  =>  a
  ({ lhs, rhs }) => otherOperand(lhs, AddI, rhs),
  wrapping(intRules.sub),
);
folds(MulI, absorber(isZero), identity(isOne), wrapping(intRules.mul));

folds(DivSI, identity(isOne), undoesProduct('nsw'));
folds(DivUI, identity(isOne), undoesProduct('nuw'));
for (const def of [CeilDivSI, CeilDivUI, FloorDivSI]) folds(def, identity(isOne));
for (const def of [RemSI, RemUI]) folds(def, ({ rhs }) => (isOne(rhs) ? splatOf(0n, rhs.type) : undefined));

folds(
  AndI,
  absorber(isZero),
  identity(isAllOnes),
  withComplement(0n),
  // (a & b) & b  =>  a & b
  eitherWay((both, one) => otherOperand(both, AndI, one) && both),
  idempotent,
);
folds(OrI, identity(isZero), absorber(isAllOnes), withComplement(-1n), idempotent);
folds(
  XOrI,
  identity(isZero),
  selfCancels,
  // (a ^ b) ^ b  =>  a
  eitherWay((both, one) => otherOperand(both, XOrI, one)),
);

folds(ShLI, identity(isZero), wrapping(intRules.shl));
for (const def of [ShRSI, ShRUI]) folds(def, identity(isZero));

type Extreme = (type: Width) => bigint;
const isExtreme =
  (extreme: Extreme) =>
  (value: Value): boolean =>
    constantInt(value) === extreme({ width: widthOf(value.type) });

function foldExtremes(min: IntBinaryDef, max: IntBinaryDef, least: Extreme, greatest: Extreme): void {
  folds(min, idempotent, absorber(isExtreme(least)), identity(isExtreme(greatest)));
  folds(max, idempotent, absorber(isExtreme(greatest)), identity(isExtreme(least)));
}

foldExtremes(MinSI, MaxSI, signedMin, signedMax);
foldExtremes(
  MinUI,
  MaxUI,
  () => 0n,
  () => -1n,
);

AddUIExtended.extend({
  fold: ({ lhs, rhs, overflow }) => (isZero(rhs) ? [lhs, numberAttr(0n, overflow.type)] : undefined),
});
for (const def of [MulSIExtended, MulUIExtended])
  def.extend({ fold: ({ rhs }) => (isZero(rhs) ? [rhs, rhs] : undefined) });
MulUIExtended.extend({ fold: ({ lhs, rhs }) => (isOne(rhs) ? [lhs, numberAttr(0n, lhs.type)] : undefined) });
