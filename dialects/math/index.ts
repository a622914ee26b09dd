import { defineDialect } from '../../ir/index.ts';

export * from './float.ts';
export * from './integer.ts';

defineDialect('math', { summary: 'Roots, powers, logarithms, trigonometry, rounding and bit counts.' });
