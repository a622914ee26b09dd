import {
  allIndices,
  asFloat,
  DestinationStyle,
  defineOp,
  FloatType,
  fault,
  fitToType,
  Grid,
  intProp,
  isDynamic,
  isScalar,
  MemRef,
  type OpOf,
  onBuffers,
  POISON,
  ResultShapes,
  range,
  rankedArray,
  rankedTensor,
  reads,
  sameElements,
  shapesCompatible,
  type Type,
  variadic,
  writes,
} from '../../ir/index.ts';
import * as memref from '../memref/index.ts';
import { asArray } from './evaluate.ts';
import { buildSizes } from './sizes.ts';
import { tensorTypesOf } from './structured.ts';
import { checkResults } from './verify.ts';

/** Rounds where the steps that softmax decomposes into do, so that both give the same bits. */
function softmaxOf(input: Grid, dimension: number, type: Type): Grid {
  const round = (value: number): number => asFloat(fitToType(value, type));
  const data = [...input.data];
  for (const start of allIndices(input.shape.with(dimension, 1))) {
    const places = range(input.shape[dimension]).map((i) => input.positionOf(start.with(dimension, i)));
    const row = places.map((place) => input.data[place]);
    const numbers = row.filter(isScalar).map(Number);
    const peak = numbers.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY);
    const weights = numbers.map((element) => round(Math.exp(round(element - peak))));
    const total = weights.reduce((a, b) => round(a + b), 0);
    for (const [i, place] of places.entries())
      data[place] = numbers.length === row.length ? round(weights[i] / total) : POISON;
  }
  return new Grid(input.shape, data);
}

export const Softmax = defineOp('linalg.softmax', {
  summary: 'Exponentiates the elements, and scales them to sum to one along a dimension.',
  operands: { input: rankedArray, output: rankedArray },
  results: { result: variadic(rankedTensor) },
  props: { dimension: intProp() },
  format: `attr-dict 'dimension' '(' $dimension ')' 'ins' '(' $input ':' type($input) ')'
    'outs' '(' $output ':' type($output) ')' ('->' type($result)^)?`,
  defaultResults: (op) => tensorTypesOf([op.output]),
  verify(op) {
    const [input, output] = [op.input.type, op.output.type];
    if (input.element !== output.element || !shapesCompatible(input.shape, output.shape))
      return `needs an output with the shape and element type of ${input}, not ${output}`;
    if (op.dimension < 0 || op.dimension >= input.rank)
      return `names dimension ${op.dimension} of an input of rank ${input.rank}`;
    return checkResults(op, [op.output]);
  },
  effects: (op) => [...onBuffers(reads, op.input), ...onBuffers(writes, op.output)],
  fold: (op) => memref.foldCastOperands(op),
  evaluate(operands, op) {
    const { element } = op.input.type;
    const [input, output] = [asArray(operands.input), asArray(operands.output)];
    if (!(element instanceof FloatType)) fault(`softmax is defined on floats, not on ${element}`);
    if (!sameElements(input.shape, output.shape)) fault('the input and the output differ in shape');
    const result = softmaxOf(input instanceof MemRef ? input.toGrid() : input, op.dimension, element);
    return output instanceof MemRef ? output.assign(result) : result;
  },
});
export type SoftmaxOp = OpOf<typeof Softmax>;

DestinationStyle.implement(Softmax, (op) => ({ inits: op.usesOf('output') }));

ResultShapes.implement(Softmax, (op) => ({
  sizesOf: (builder) =>
    buildSizes(builder, op.input).map((size, dim) =>
      isDynamic(op.output.type.shape[dim]) ? builder.index(size) : op.output.type.shape[dim],
    ),
}));
