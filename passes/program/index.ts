/** Passes for programs of many kernels. */
import { definePass, option } from '../../ir/index.ts';
import { outlineKernels } from './outline.ts';
import { trimKernelParameters } from './trim.ts';

export const outline = definePass('outline-kernels', {
  summary: 'Moves the kernels of a function into private functions, one for all that are equal.',
  options: { fewest: option.integer('Leave alone a function with fewer kernels than this', 3) },
  creates: ['func'],
  run: (root, { fewest }) => outlineKernels(root, fewest),
});

export const trimParameters = definePass('trim-kernel-parameters', {
  summary: 'Drops the parameters that outlined kernels no longer use, such as weights that have been packed.',
  run: trimKernelParameters,
});
