export { Call, CallIndirect, Constant } from './calls.ts';
export { Func, type FuncOp, Return } from './functions.ts';
