import type { BackEnd } from '../back-end.ts';
import { NATIVE } from './calls.ts';
import { whyNoLLVM } from './library.ts';
import { loadForCalls } from './load-for-calls.ts';
import { compilationSteps } from './lowering.ts';
import { runMain } from './starter.ts';

/** Native code in this process, from the system's libLLVM. */
export const llvmBackEnd: BackEnd = {
  ...NATIVE,
  whyUnavailable: whyNoLLVM,
  steps: compilationSteps,
  load: loadForCalls,
  run: runMain,
};
