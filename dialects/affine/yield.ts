import { anyType, checkPassed, defineOp, Pure, ReturnLike, typesOf, variadic } from '../../ir/index.ts';

export const Yield = defineOp('affine.yield', {
  summary: 'Ends the body of an affine loop or condition, and gives its values.',
  operands: { operands: variadic(anyType) },
  traits: Pure | ReturnLike,
  parents: ['affine.for', 'affine.if', 'affine.parallel'],
  format: 'attr-dict ($operands^ `:` type($operands))?',
  verify: (op) => checkPassed(op.operands, typesOf(op.parentOp?.results ?? []), `'${op.parentOp?.name}'`),
});
