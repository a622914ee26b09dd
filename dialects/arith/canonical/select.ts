import { type Builder, canonical, type Folded, IntegerType, i1, isPoison, type Value } from '../../../ir/index.ts';
import { ExtUI } from '../casts.ts';
import { CmpI, Select, type SelectOp } from '../compare.ts';
import { XOrI } from '../integer.ts';
import { complemented, isAllOnes, isZero, otherOperand, scalarInt } from './operands.ts';

function foldSelect({ condition, trueValue, falseValue }: SelectOp): Folded {
  if (trueValue === falseValue || isAllOnes(condition)) return trueValue;
  if (isZero(condition) || isPoison(trueValue)) return falseValue;
  if (isPoison(falseValue)) return trueValue;
  // c ? true : false  =>  c
  if (condition.type === trueValue.type && isAllOnes(trueValue) && isZero(falseValue)) return condition;
  // a == b ? a : b  =>  b
  if (otherOperand(condition, CmpI, trueValue) !== falseValue) return undefined;
  const predicate = condition.producer(CmpI)?.predicate;
  return predicate === 'eq' ? falseValue : predicate === 'ne' ? trueValue : undefined;
}
Select.extend({ fold: foldSelect });

/** c ? (c ? a : b) : (c ? d : e)  =>  c ? a : e */
canonical('skip-repeated-condition', Select, {
  match({ condition, trueValue, falseValue }) {
    const [onTrue, onFalse] = [trueValue.producer(Select), falseValue.producer(Select)];
    if (onFalse?.condition === condition) return { condition, trueValue, falseValue: onFalse.falseValue };
    if (onTrue?.condition === condition) return { condition, trueValue: onTrue.trueValue, falseValue };
    return 'neither value is picked by the same condition';
  },
  rewrite: (operands, rw) => rw.create(Select, operands),
});

/** not c ? a : b  =>  c ? b : a */
canonical('swap-for-negated-condition', Select, {
  match: ({ condition }) =>
    (condition.type === i1 && complemented(condition)) || 'the condition is not a negated scalar',
  rewrite: (condition, rw, op) => rw.create(Select, { condition, trueValue: op.falseValue, falseValue: op.trueValue }),
});

/** Flips every bit. */
const not = (builder: Builder, value: Value): Value =>
  builder.emit(XOrI, { lhs: value, rhs: builder.constant(-1n, value.type) });

/** c ? 1 : 0  =>  extui(c), and c ? 0 : 1  =>  extui(not c) */
canonical('select-as-bit', Select, {
  match({ trueValue, falseValue, result: { type } }) {
    if (!(type instanceof IntegerType)) return 'the result is not a scalar integer';
    const [ifTrue, ifFalse, one] = [scalarInt(trueValue), scalarInt(falseValue), type.wrap(1n)];
    if (ifTrue === one && ifFalse === 0n) return { isNegated: false };
    return ifTrue === 0n && ifFalse === one ? { isNegated: true } : 'the values are not 0 and 1';
  },
  rewrite({ isNegated }, rw, { condition, result }) {
    const bit = isNegated ? not(rw, condition) : condition;
    return result.type === i1 ? bit : rw.create(ExtUI, { in: bit, out: result.type });
  },
});
