import { defineDialect, ownEffectsOf } from '../../ir/index.ts';
import './canonical/tensors.ts';
import './canonical/ownership.ts';
import './canonical/bridges.ts';

export * from './bridges.ts';
export * from './ownership.ts';
export * from './tensors.ts';

/** On a function's argument: whether its buffer may be written to, how a declaration uses it, and its layout. */
export const WRITABLE = 'bufferization.writable';
export const ACCESS = 'bufferization.access';
export const BUFFER_LAYOUT = 'bufferization.buffer_layout';
/** On an op that allocates or frees: the program looks after this buffer itself. */
export const MANUAL_DEALLOCATION = 'bufferization.manual_deallocation';

defineDialect('bufferization', {
  summary: 'The way from tensors to buffers, and the ownership of those buffers.',
  verifyAttr(op, name) {
    if (name !== MANUAL_DEALLOCATION)
      return `cannot take '${name}'; the only such attribute of an op is '${MANUAL_DEALLOCATION}'`;
    const manages = ownEffectsOf(op)?.some(({ kind }) => kind === 'allocate' || kind === 'free');
    return manages ? undefined : `neither allocates nor frees, so it cannot take '${name}'`;
  },
});
