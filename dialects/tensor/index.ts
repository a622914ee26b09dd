import { defineDialect } from '../../ir/index.ts';
import './canonical/casts.ts';
import './canonical/creation.ts';
import './canonical/elements.ts';
import './canonical/concat.ts';
import './canonical/dim.ts';
import './canonical/pad.ts';
import './canonical/reshape.ts';
import './canonical/slice.ts';

export * from './casts.ts';
export { Concat, type ConcatOp } from './concat.ts';
export * from './creation.ts';
export * from './destinations.ts';
export * from './dims.ts';
export * from './elements.ts';
export * from './gather.ts';
export * from './pad.ts';
export * from './reshapes.ts';
export * from './reshaping.ts';
export { checkDynamicSizes, foldDynamicSizes, isAtLeastAsStatic, runtimeShape } from './shapes.ts';
export * from './slices.ts';

defineDialect('tensor', { summary: 'Making, reshaping, slicing and reading tensors, which are values.' });
