export * from './constant.ts';
export * from './integer.ts';
