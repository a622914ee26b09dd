import './rewrites.ts';

export * from './interpreter.ts';
export * from './match.ts';

import './loops.ts';
