export * from './arithmetic.ts';
export * from './casts.ts';
export * from './compare.ts';
export * from './constant.ts';
