import './transform-ops.ts';

export * from './convolutions.ts';
export * from './from-elementwise.ts';
export * from './generalize.ts';
export * from './generic-forms.ts';
export * from './morph.ts';
export * from './recognize.ts';
export * from './softmax.ts';
export * from './transposed.ts';
