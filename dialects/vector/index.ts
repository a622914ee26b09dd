import { defineDialect } from '../../ir/index.ts';
import './forms/index.ts';

export * from './builders.ts';
export * from './elements.ts';
export * from './footprints.ts';
export * from './index-facts.ts';
export * from './kinds.ts';
export * from './known-masks.ts';
export * from './masking.ts';
export * from './masks.ts';
export * from './memory.ts';
export * from './patterns.ts';
export * from './print.ts';
export * from './products.ts';
export * from './reductions.ts';
export * from './shapes.ts';
export * from './slices.ts';
export * from './transfer.ts';
export * from './transfer-ops.ts';
export * from './type-cast.ts';
export * from './types.ts';

defineDialect('vector', { summary: 'Vectors of any rank, fixed or scalable, and their way to and from memory.' });
