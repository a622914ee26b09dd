import { canonical, typesOf } from '../../../ir/index.ts';
import { Call, CallIndirect, Constant } from '../calls.ts';

/** call_indirect (constant @f)(x)  =>  call @f(x) */
canonical('call-known-function', CallIndirect, {
  match: (op) => op.callee.producer(Constant) ?? 'the callee is not a constant',
  rewrite: ({ value }, rw, op) => rw.create(Call, { callee: value, operands: op.args, results: typesOf(op.results) }),
});
