import './transform-ops.ts';

export { insertSliceToCopy, toDestinationPassing } from './destination-passing.ts';
export { buildPackingLoops, hoistPad } from './hoist-pad.ts';
export { makeTensorLoopIndependent } from './loop-independent.ts';
export { type LoopPadding, type Padded, type PaddingOptions, padOperands, toStaticShape } from './pad.ts';
export { type PromotionOptions, promote } from './promote.ts';
