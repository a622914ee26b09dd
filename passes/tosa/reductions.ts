import * as arith from '../../dialects/arith/index.ts';
import { groupsOfLengths } from '../../dialects/common/reassociation.ts';
import * as linalg from '../../dialects/linalg/index.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import * as tosa from '../../dialects/tosa/index.ts';
import { AffineMap, bf16, FloatType, f32, type Pattern, range, type Value } from '../../ir/index.ts';
import { type Extreme, extremesOf } from './scalars.ts';
import { isSigned, needsIntegers, plainElement, type Translator, translation } from './translator.ts';

type Reduction = { readonly input: Value; readonly output: Value; readonly axis: number };

/** reduce(x) along an axis  =>  expand_shape (linalg.reduce x), which puts the axis back */
function reduce(t: Translator, op: Reduction, { pick, neutral }: Extreme, accumulator = plainElement(op.input)): Value {
  const { builder } = t;
  const input = t.converted(t.plain(op.input), accumulator);
  const start = builder.constant(neutral, accumulator);
  const reduced = linalg.buildReduced(builder, { input, dimensions: [op.axis], start }, ([x, sofar]) =>
    t.binary(pick, x, sofar),
  );
  const sizes = t.sizes(reduced);
  const groups = groupsOfLengths(sizes.map((_, dim) => (dim === Math.max(op.axis - 1, 0) ? 2 : 1)));
  return tensor.expand(builder, t.converted(reduced, plainElement(op.output)), groups, sizes.toSpliced(op.axis, 0, 1));
}

const isFloat = (value: Value): boolean => plainElement(value) instanceof FloatType;

/** argmax x  =>  a generic that carries the best element and its position */
const argMax = translation(tosa.ArgMax, (op, t) => {
  const { builder } = t;
  const [input, position] = [t.plain(op.input), plainElement(op.output)];
  const { rank, element } = input.type;
  const kept = range(rank).filter((dim) => dim !== op.axis);
  const sizes = kept.map((dim) => t.size(input, dim));
  const inits = [t.filled(sizes, 0, position), t.filled(sizes, extremesOf(op.input, op.nanMode).max.neutral, element)];
  const map = AffineMap.projection(rank, kept);
  const parts = {
    inputs: [input],
    inits,
    maps: [AffineMap.identity(rank), map, map],
    iterators: linalg.iteratorsFor(map),
  };
  const beats = (x: Value, best: Value): Value => {
    if (!isFloat(x)) return t.compare(x, isSigned(op.input) ? 'sgt' : 'ugt', best);
    // A NaN that propagates is never beaten. One that is ignored never wins.
    const mustBeNumber = op.nanMode === 'IGNORE' ? x : best;
    return t.and(t.compareFloats(x, 'ugt', best), t.compareFloats(mustBeNumber, 'ord', mustBeNumber));
  };
  return linalg.buildGeneric(builder, parts, ([x, at, best]) => {
    const wins = beats(x, best);
    const here = t.convert(builder.emit(linalg.Index, { dim: op.axis }), position);
    return [t.select(wins, here, at), t.select(wins, x, best)];
  }).results[0];
});

export const reductionLowerings: readonly Pattern[] = [
  translation(tosa.ReduceAll, (op, t) => reduce(t, op, { pick: arith.AndI, neutral: -1 }), needsIntegers),
  translation(tosa.ReduceAny, (op, t) => reduce(t, op, { pick: arith.OrI, neutral: 0 }), needsIntegers),
  translation(tosa.ReduceMax, (op, t) => reduce(t, op, extremesOf(op.input, op.nanMode).max)),
  translation(tosa.ReduceMin, (op, t) => reduce(t, op, extremesOf(op.input, op.nanMode).min)),
  translation(tosa.ReduceProduct, (op, t) =>
    reduce(t, op, { pick: isFloat(op.input) ? arith.MulF : arith.MulI, neutral: 1 }),
  ),
  translation(tosa.ReduceSum, (op, t) => {
    const sum = { pick: isFloat(op.input) ? arith.AddF : arith.AddI, neutral: 0 };
    return reduce(t, op, sum, plainElement(op.input) === bf16 ? f32 : undefined);
  }),
  argMax,
];
