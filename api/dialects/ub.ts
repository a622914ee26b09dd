import '../../passes/index.ts';

export { Poison, Unreachable } from '../../dialects/ub/index.ts';
