import { i32, i64 } from '../../ir/index.ts';
import { defineOperator } from './operator.ts';
import { only, tensorOfRank } from './types.ts';

const indices = tensorOfRank(2, only(i32, i64));

export const Gather = defineOperator('gather', {
  summary: 'Picks rows out of each batch: `output[n, w, c]` is `values[n, indices[n, w], c]`.',
  operands: { values: tensorOfRank(3), indices },
  results: { output: tensorOfRank(3) },
});

export const Scatter = defineOperator('scatter', {
  summary: 'Replaces rows of each batch: `values_out[n, indices[n, w], c]` is `input[n, w, c]`.',
  operands: { values_in: tensorOfRank(3), indices, input: tensorOfRank(3) },
  results: { values_out: tensorOfRank(3) },
});
