import './handles.ts';
import './matching.ts';
import './navigation.ts';
import './tuning.ts';

export * from './define.ts';
export { NamedSequence, type NamedSequenceOp, Sequence } from './sequences.ts';
export * from './state.ts';
export * from './types.ts';
