import '../../passes/index.ts';

export { DotBytes } from '../../dialects/simd/index.ts';
