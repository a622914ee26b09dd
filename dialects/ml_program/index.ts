import { defineDialect } from '../../ir/index.ts';

export * from './accesses.ts';
export * from './functions.ts';
export * from './globals.ts';

defineDialect('ml_program', { summary: 'The globals and functions of a whole model.' });
