import './canonical/calls.ts';

export { buildFunc } from './builders.ts';
export { Call, CallIndirect, type CallOp, Constant } from './calls.ts';
export { Func, type FuncOp, Return } from './functions.ts';
