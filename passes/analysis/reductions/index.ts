/** Is this a reduction, what is its neutral element, may it be regrouped, and which flags go? */
export { dropOverflowPromises, initReduction, loopReductions, reductionOf } from './match.ts';
export { type Cycle, dropPromisesOf, Reduction, selectIf } from './reduction.ts';
