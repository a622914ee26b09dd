import {
  anyType,
  checkPassed,
  DefinesSymbol,
  defineOp,
  FunctionLike,
  functionProps,
  functionSyntax,
  functionViewOf,
  GraphRegions,
  IsolatedFromAbove,
  type Operation,
  type Problem,
  Pure,
  ReturnLike,
  SingleBlock,
  variadic,
  verifyFunction,
  visibilityOf,
} from '../../ir/index.ts';

export const Func = defineOp('ml_program.func', {
  summary: 'A function whose ops run in order, or with no body a declaration.',
  props: functionProps,
  regions: { body: 'any' },
  traits: IsolatedFromAbove | DefinesSymbol,
  syntax: functionSyntax,
  verify: (op) =>
    op.body.isEmpty && visibilityOf(op) === 'public'
      ? `has no body, so it must be declared 'private'`
      : verifyFunction(functionViewOf(op)),
});
FunctionLike.implement(Func, functionViewOf);

export const Subgraph = defineOp('ml_program.subgraph', {
  summary: 'A function whose ops are ordered only by the values that they use.',
  props: functionProps,
  regions: { body: 'any' },
  traits: IsolatedFromAbove | DefinesSymbol | GraphRegions | SingleBlock,
  syntax: functionSyntax,
  verify: Func.spec.verify,
});
FunctionLike.implement(Subgraph, functionViewOf);

function checkReturned(op: Operation): Problem {
  const parent = FunctionLike.of(op.parentOp);
  return parent && checkPassed(op.operands, parent.results, `the result list of @${parent.name}`);
}

const exit = {
  operands: { operands: variadic(anyType) },
  traits: ReturnLike | Pure,
  format: 'attr-dict ($operands^ `:` type($operands))?',
  verify: checkReturned,
};

export const Return = defineOp('ml_program.return', {
  ...exit,
  summary: 'Leaves the function with its results.',
  parents: ['ml_program.func'],
});

export const Output = defineOp('ml_program.output', {
  ...exit,
  summary: 'Gives the results of the subgraph.',
  parents: ['ml_program.subgraph'],
});
