import '../../passes/index.ts';

export { buildFunc, Call, CallIndirect, Constant, Func, Return } from '../../dialects/func/index.ts';
