import { canonicalPatterns, definePass, option, rewriteGreedily } from '../../ir/index.ts';

export const canonicalize = definePass('canonicalize', {
  summary: 'Folds constants, erases dead code and brings ops into their canonical forms.',
  options: {
    topDown: option.boolean('Start from the first op, not the last', true),
    maxIterations: option.integer('The most rounds over all ops; -1 for no limit', 10),
  },
  run: (op, { topDown, maxIterations }) =>
    rewriteGreedily(op, canonicalPatterns, { topDown, maxRounds: maxIterations < 0 ? Infinity : maxIterations }),
});
