import { defineDialect } from '../../ir/index.ts';
import './dim-forms.ts';
import './pad-forms.ts';
import './reshape-forms.ts';
import './slice-forms.ts';

export * from './casts.ts';
export * from './concat.ts';
export * from './creation.ts';
export * from './destinations.ts';
export * from './dims.ts';
export * from './elements.ts';
export * from './gather.ts';
export * from './pad.ts';
export * from './reshapes.ts';
export { checkDynamicSizes, foldDynamicSizes, isAtLeastAsStatic, runtimeShape } from './shapes.ts';
export * from './slices.ts';

defineDialect('tensor', { summary: 'Making, reshaping, slicing and reading tensors, which are values.' });
