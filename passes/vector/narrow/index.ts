import { definePass, IntegerType, option, PipelineError } from '../../../ir/index.ts';
import { definePatternSet } from '../pattern-set.ts';
import { narrowCastPatterns } from './casts.ts';
import { packBuffers, widenSignatures } from './emulate.ts';

definePatternSet('vector-rewrite-narrow-types', 'vector.rewrite_narrow_types', {
  summary: 'Turns casts and transposes of vectors with elements of less than a byte into work on bytes.',
  patterns: () => narrowCastPatterns,
});

definePass('emulate-narrow-types', {
  summary: 'Packs buffers of narrow numbers into flat buffers of words, and rewrites their loads and stores.',
  options: {
    memrefLoadBitwidth: option.integer('The bits in a word', 8),
    arithComputeBitwidth: option.integer('Functions take and give integers of at least this many bits', 1),
    disableAtomicRmw: option.boolean('No other thread writes to a word at the same time'),
    assumeAligned: option.boolean('Each vector that fills whole words starts at one, so no check is needed'),
    skipMemrefTypeConversion: option.boolean('Leave buffers as they are'),
  },
  creates: ['affine', 'arith', 'memref', 'scf', 'ub', 'vector'],
  run(root, options) {
    for (const width of [options.memrefLoadBitwidth, options.arithComputeBitwidth]) {
      const isUsable = Number.isInteger(Math.log2(width)) && width <= 1024;
      if (!isUsable)
        throw new PipelineError(
          `emulate-narrow-types needs bit widths that are powers of two up to 1024, not ${width}`,
        );
    }
    const word = IntegerType.get(options.memrefLoadBitwidth);
    if (!options.skipMemrefTypeConversion)
      packBuffers(root, { word, isAtomic: !options.disableAtomicRmw, assumesAligned: options.assumeAligned });
    widenSignatures(root, options.arithComputeBitwidth);
  },
});
