import './canonical/compare.ts';
import './canonical/arithmetic.ts';

export * from './arithmetic.ts';
export * from './casts.ts';
export * from './compare.ts';
export * from './constant.ts';
