/** Operators whose positions are data. */
import { allIndices, asInt, i32, i64, isDynamic } from '../../ir/index.ts';
import { defineOperator } from './operator.ts';
import { agreed, checkSameElements, object, sizesOf } from './shapes.ts';
import { only, tensorOfRank } from './types.ts';

const indices = tensorOfRank(2, only(i32, i64));

export const Gather = defineOperator('gather', {
  summary: 'Picks rows out of each batch: `output[n, w, c]` is `values[n, indices[n, w], c]`.',
  operands: { values: tensorOfRank(3), indices },
  results: { output: tensorOfRank(3) },
  speculatable: () => false,
  shape(op, known) {
    const [values, picks] = [sizesOf(known, op.values, 3), sizesOf(known, op.indices, 2)];
    return [agreed('the size of the batch', values[0], picks[0]), picks[1], values[2]];
  },
  check: (op) => checkSameElements(op.values, op.output),
  compute(op, run) {
    const [values, picks] = [run.grid(op.values), run.grid(op.indices)];
    return ([batch, row, channel]) => values.at([batch, asInt(picks.at([batch, row])), channel]);
  },
});

export const Scatter = defineOperator('scatter', {
  summary:
    'Replaces rows of each batch: `values_out[n, indices[n, w], c]` is `input[n, w, c]`. Of two, the later wins.',
  operands: { values_in: tensorOfRank(3), indices, input: tensorOfRank(3) },
  results: { values_out: tensorOfRank(3) },
  speculatable: () => false,
  shape(op, known) {
    const [values, places, input] = [
      sizesOf(known, op.valuesIn, 3),
      sizesOf(known, op.indices, 2),
      sizesOf(known, op.input, 3),
    ];
    const count = agreed('the number of rows to write', places[1], input[1]);
    if (!isDynamic(values[1]) && count > values[1])
      object(`writes ${count} different rows, but there are only ${values[1]}`);
    return [
      agreed('the size of the batch', values[0], places[0], input[0]),
      values[1],
      agreed('the number of channels', values[2], input[2]),
    ];
  },
  check: (op) => checkSameElements(op.valuesIn, op.input, op.valuesOut),
  compute(op, run) {
    const [values, places, input] = [run.grid(op.valuesIn), run.grid(op.indices), run.grid(op.input)];
    const writers = new Map<number, number>();
    for (const [batch, row] of allIndices(places.shape))
      writers.set(values.positionOf([batch, asInt(places.at([batch, row])), 0]), row);
    return ([batch, row, channel]) => {
      const writer = writers.get(values.positionOf([batch, row, 0]));
      return writer === undefined ? values.at([batch, row, channel]) : input.at([batch, writer, channel]);
    };
  },
});
