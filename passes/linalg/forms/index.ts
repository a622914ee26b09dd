export * from './from-elementwise.ts';
export * from './generalize.ts';
export * from './softmax.ts';
