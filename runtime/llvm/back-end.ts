import type { BackEnd } from '../back-end.ts';
import { loadForCalls } from './calls.ts';
import { whyNoLLVM } from './library.ts';
import { compilationSteps } from './lowering.ts';
import { runMain } from './starter.ts';

/** Native code in this process, from the system's libLLVM. */
export const llvmBackEnd: BackEnd = {
  name: 'native',
  indexWidth: 64,
  whyUnavailable: whyNoLLVM,
  steps: compilationSteps,
  load: loadForCalls,
  run: runMain,
};
