import './canonical/cast-folds.ts';
import './canonical/cast.ts';
import './canonical/compare.ts';
import './canonical/float.ts';
import './canonical/integer-folds.ts';
import './canonical/integer.ts';
import './canonical/select.ts';

export * from './bits.ts';
export { hasConstants } from './canonical/operands.ts';
export * from './casts.ts';
export * from './compare.ts';
export * from './constant.ts';
export * from './fields.ts';
export * from './float.ts';
export * from './integer.ts';
export * from './integer-rules.ts';
export * from './kinds.ts';
export * from './linear-form.ts';
