import './simplify/cast-folds.ts';
import './simplify/cast-forms.ts';
import './simplify/compare-forms.ts';
import './simplify/float-forms.ts';
import './simplify/integer-folds.ts';
import './simplify/integer-forms.ts';
import './simplify/select-forms.ts';

export * from './bits.ts';
export * from './casts.ts';
export * from './compare.ts';
export * from './constant.ts';
export * from './fields.ts';
export * from './float.ts';
export * from './integer.ts';
export * from './integer-rules.ts';
export * from './kinds.ts';
export { hasConstants } from './simplify/operands.ts';
