import './passes.ts';
import './transform-ops.ts';

export * from './decompose.ts';
export * from './fold.ts';
export * from './lower.ts';
export * from './matmul.ts';
export { packStructured, transposePacking } from './pack.ts';
