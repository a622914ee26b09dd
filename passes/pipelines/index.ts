export * from './lower-to-llvm.ts';
