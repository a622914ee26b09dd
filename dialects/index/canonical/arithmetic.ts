import { anyOp, canonical, evaluateOnConstants } from '../../../ir/index.ts';
import { Add, And, MaxS, MaxU, MinS, MinU, Mul, Or, XOr } from '../arithmetic.ts';
import { Constant } from '../constant.ts';
import { integersIn } from '../widths.ts';

const AnyAssociative = anyOp(Add, Mul, MaxS, MaxU, MinS, MinU, And, Or, XOr);

/** (x op a) op b  =>  x op (a op b) */
canonical('merge-index-constants', AnyAssociative, {
  match(op) {
    const inner = op.lhs.producer(AnyAssociative);
    if (inner?.def !== op.def) return 'the left side is another kind of op';
    const [a, b] = [inner.rhs.constant, op.rhs.constant];
    if (!a || !b) return 'an operand is not constant';
    const [merged] = integersIn(evaluateOnConstants(op, [a, b]) ?? []);
    return merged === undefined ? 'the merged constant depends on the width of an index' : { x: inner.lhs, merged };
  },
  rewrite: ({ x, merged }, rw, op) => rw.createNamed(op.def, { lhs: x, rhs: rw.emit(Constant, { value: merged }) }),
});
