import { canonical, constantInt } from '../../../ir/index.ts';
import { Sub } from '../arithmetic.ts';
import { Cmp } from '../compare.ts';

/** a - b == 0  =>  a == b, and likewise for != */
canonical('compare-instead-of-subtracting', Cmp, {
  match({ pred, lhs, rhs }) {
    if (pred !== 'eq' && pred !== 'ne') return 'a difference that wraps round is ordered otherwise than its operands';
    const [left, right] = [constantInt(rhs) === 0n && lhs.producer(Sub), constantInt(lhs) === 0n && rhs.producer(Sub)];
    if (left) return { lhs: left.lhs, rhs: left.rhs };
    return right ? { lhs: right.rhs, rhs: right.lhs } : 'this does not compare a difference with zero';
  },
  rewrite: (operands, rw, { pred }) => rw.create(Cmp, { pred, ...operands }),
});
