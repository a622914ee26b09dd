import { defineDialect, FunctionType, SymbolRefAttr } from '../../ir/index.ts';
import { Constant } from './calls.ts';
import './canonical/calls.ts';

export { buildFunc } from './builders.ts';
export { Call, CallIndirect, type CallOp, Constant } from './calls.ts';
export { Func, type FuncOp, Return } from './functions.ts';

defineDialect('func', {
  summary: 'Functions and calls.',
  materialize: (builder, value, type) =>
    value instanceof SymbolRefAttr && type instanceof FunctionType
      ? builder.create(Constant, { value: value.path[0], result: type })
      : undefined,
});
