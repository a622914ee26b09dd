import {
  AffineScope,
  AllocationScope,
  anyType,
  checkPassed,
  DefinesSymbol,
  defineOp,
  FunctionLike,
  flagProp,
  functionProps,
  functionSyntax,
  functionViewOf,
  IsolatedFromAbove,
  note,
  type OpOf,
  Pure,
  ReturnLike,
  variadic,
  verifyFunction,
  visibilityOf,
} from '../../ir/index.ts';

export const Func = defineOp('func.func', {
  summary: 'Defines a function, or with no body declares one.',
  props: { ...functionProps, no_inline: flagProp },
  regions: { body: 'any' },
  traits: IsolatedFromAbove | DefinesSymbol | AllocationScope | AffineScope,
  defaultDialect: 'func',
});
export type FuncOp = OpOf<typeof Func>;

FunctionLike.implement(Func, functionViewOf);

Func.extend({
  syntax: functionSyntax,
  verify(op) {
    if (op.body.isEmpty && visibilityOf(op) === 'public') return `has no body, so it must be declared 'private'`;
    return verifyFunction(functionViewOf(op));
  },
});

export const Return = defineOp('func.return', {
  summary: 'Leaves the function with its results.',
  operands: { operands: variadic(anyType) },
  traits: ReturnLike | Pure,
  parents: ['func.func'],
  format: 'attr-dict ($operands^ `:` type($operands))?',
  verify(op) {
    const func = op.enclosing(Func);
    const message = func && checkPassed(op.operands, func.functionType.results, `the result list of @${func.symName}`);
    return message && { message, note: note(func, 'the function is defined here') };
  },
});
