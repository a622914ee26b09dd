/** The kernel generator: from structured ops on buffers to loops of vector ops, steered by a description of the target. */
import { definePass, option, rewriteOnce } from '../../ir/index.ts';
import { targetOption } from '../target/option.ts';
import { distributeKernels } from './emit/distribute.ts';
import { tileAndPackKernels } from './emit/tile-and-pack.ts';
import { vectorizeKernels } from './emit/vectorize.ts';
import { flattenKernels } from './flatten.ts';
import { guardKernels } from './guard.ts';
import { pairProducts } from './pairs.ts';
import { scheduleKernels } from './schedule/index.ts';
import { softmaxByRows } from './softmax.ts';
import { widenSums } from './wide-sums.ts';

const fastMath = option.boolean('Allow fused multiply-adds, reordered reductions and reciprocals', true);

export const tileSoftmax = definePass('tile-softmax', {
  summary: 'Computes softmax on buffers one row at a time, with no temporaries.',
  options: { fastMath },
  creates: ['linalg', 'scf', 'memref', 'arith', 'math'],
  run: (op, options) => rewriteOnce(op, [softmaxByRows(options.fastMath)]),
});

export const guard = definePass('guard-kernels', {
  summary: 'Tests at run time whether the buffers of a structured op overlap, where that is in doubt.',
  creates: ['linalg', 'scf', 'memref', 'arith'],
  run: guardKernels,
});

export const flatten = definePass('flatten-kernels', {
  summary: 'Merges the loops of structured ops on buffers that are contiguous in every operand.',
  creates: ['linalg', 'memref'],
  run: flattenKernels,
});

export const pair = definePass('pair-products', {
  summary:
    'Lets contractions of 8-bit and 16-bit integers take two or four products at each step, where the target can.',
  options: { target: targetOption },
  creates: ['simd', 'linalg', 'memref', 'arith', 'affine'],
  run: (op, { target }) => pairProducts(op, target),
});

export const widen = definePass('widen-sums', {
  summary: 'Gathers sums of floats that are narrower than f32 in f32, and rounds them once.',
  options: { target: targetOption },
  creates: ['linalg', 'memref', 'arith'],
  changesMeaning: true,
  run: (op, { target }) => widenSums(op, target.cacheLineBytes),
});

export const schedule = definePass('schedule-kernels', {
  summary:
    'Chooses the threads, blocks, packing and register tile of each kernel, and writes them on it as an attribute.',
  options: { target: targetOption, threads: option.integer('The number of threads', 1), fastMath },
  run: (op, options) => scheduleKernels(op, options),
});

export const distribute = definePass('distribute-kernels', {
  summary: 'Shares large structured ops on buffers among threads.',
  options: { threads: option.integer('The number of threads', 2) },
  creates: ['linalg', 'scf', 'memref', 'arith', 'affine'],
  run: (op, { threads }) => distributeKernels(op, threads),
});

export const tileAndPack = definePass('tile-and-pack', {
  summary:
    'Cuts contractions and convolutions on buffers into cache blocks and register tiles, and packs their inputs.',
  options: { target: targetOption },
  creates: ['linalg', 'scf', 'memref', 'arith', 'affine'],
  run: (op, { target }) => tileAndPackKernels(op, target),
});

export const vectorize = definePass('vectorize-kernels', {
  summary: 'Turns structured ops on buffers into loops of vector ops, with accumulators in registers and masked tails.',
  options: { target: targetOption, fastMath },
  creates: ['vector', 'scf', 'memref', 'arith', 'affine', 'math'],
  run: (op, options) => vectorizeKernels(op, options),
});
