import './transform-ops.ts';

export { type ChildrenOptions, vectorizeChildren } from './children.ts';
export type { VectorizeOptions } from './space.ts';
export { vectorize } from './vectorize.ts';
