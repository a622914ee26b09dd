export * from './lower-to-llvm.ts';
export * from './optimize.ts';
