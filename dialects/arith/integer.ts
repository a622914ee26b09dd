import {
  Commutative,
  canonical,
  constantInt,
  defineFlagsAttr,
  defineOp,
  type Folded,
  like,
  Pure,
  scalarOrShaped,
  signlessIntegerOrIndex,
} from '../../ir/index.ts';

export const intLike = scalarOrShaped(signlessIntegerOrIndex);
export const OverflowAttr = defineFlagsAttr('arith.overflow', ['nsw', 'nuw']);

export const AddI = defineOp('arith.addi', {
  summary: 'Adds two integers, wrapping round.',
  operands: { lhs: intLike, rhs: like('lhs') },
  results: { result: like('lhs') },
  props: { overflowFlags: OverflowAttr.prop.withDefault([]) },
  traits: Pure | Commutative,
  format: '$lhs `,` $rhs (`overflow` `` $overflowFlags^)? attr-dict `:` type($lhs)',
  fold: (op): Folded => (constantInt(op.rhs) === 0n ? op.lhs : undefined),
  scalar: ({ lhs, rhs }) => lhs + rhs,
});

/** (x + a) + b  =>  x + (a + b) */
canonical('merge-addends', AddI, {
  match(op) {
    const inner = op.lhs.producer(AddI);
    if (!inner) return 'the left side is not an add';
    const [a, b] = [constantInt(inner.rhs), constantInt(op.rhs)];
    return a !== undefined && b !== undefined ? { x: inner.lhs, total: a + b } : 'an addend is not constant';
  },
  rewrite: ({ x, total }, rw) => rw.create(AddI, { lhs: x, rhs: rw.constant(total, x.type) }),
});
