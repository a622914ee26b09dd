/** Passes for programs of many kernels. */
import { definePass, Module, option, rewriteOnce } from '../../ir/index.ts';
import { planArenas } from './arena.ts';
import { stridedCopyToKernel } from './copies.ts';
import { outlineKernels } from './outline.ts';
import { shareTiles } from './tiles.ts';
import { timeKernels } from './timing.ts';
import { trimKernelParameters } from './trim.ts';

export const copiesToKernels = definePass('copies-to-kernels', {
  summary: 'Turns each strided memref.copy between buffers that cannot overlap into a linalg.copy.',
  creates: ['linalg'],
  run: (root) => rewriteOnce(root, [stridedCopyToKernel]),
});

export const outline = definePass('outline-kernels', {
  summary: 'Moves the kernels of a function into private functions, one for all that are equal.',
  options: { fewest: option.integer('Leave alone a function with fewer kernels than this', 3) },
  creates: ['func'],
  run: (root, { fewest }) => outlineKernels(root, fewest),
});

export const tileSharing = definePass('share-tiles', {
  summary: 'Gives the register tiles of outlined kernels one function, where they differ only in sizes and strides.',
  creates: ['func', 'memref'],
  run: shareTiles,
});

export const timing = definePass('time-kernels', {
  summary: 'Has each kernel count its calls, time and work, and adds a function that returns the counts.',
  creates: ['func', 'memref', 'arith', 'affine'],
  run: (root) => root.is(Module) && timeKernels(root),
});

export const trimParameters = definePass('trim-kernel-parameters', {
  summary: 'Drops the parameters that outlined kernels no longer use, such as weights that have been packed.',
  run: trimKernelParameters,
});

export const planMemory = definePass('plan-memory', {
  summary: 'Cuts the temporary buffers of a function that calls outlined kernels from one allocation, by liveness.',
  creates: ['memref', 'arith'],
  run: planArenas,
});
