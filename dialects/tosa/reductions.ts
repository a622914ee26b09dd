/** Operators that combine the elements along an axis. */
import {
  bf16,
  f32,
  type Grid,
  giveUp,
  i1,
  i32,
  type NoFields,
  type OpDef,
  type Operation,
  range,
  type Type,
} from '../../ir/index.ts';
import { axis, type NanMode, nanMode } from './attributes.ts';
import { accumulatorOf, asNumber, larger, type Num, smaller } from './numbers.ts';
import { defineOperator, type Operator, type Rules } from './operator.ts';
import { checkAxis, checkSameElements, declaredShape, type Tensor } from './shapes.ts';
import { isInteger, storedType, tensorOf, tensorWithAxes } from './types.ts';

/** The elements along an axis, where the other indices are those of `at`. */
function lineThrough(grid: Grid, axis: number, at: readonly number[]): Num[] {
  return range(grid.shape[axis]).map((i) => asNumber(grid.at(at.with(axis, i))));
}

type Combiner = (a: Num, b: Num) => Num;
type Reduction = Operation & { readonly input: Tensor; readonly output: Tensor; readonly axis: number };

const fields = { operands: { input: tensorWithAxes() }, results: { output: tensorWithAxes() } };

const rules = <O extends Reduction>(combinerOf: (element: Type, op: O) => Combiner): Rules<O> => ({
  shape(op, known) {
    const shape = known.shapeOf(op.input);
    checkAxis(op.axis, shape ?? declaredShape(op));
    return shape?.with(op.axis, 1);
  },
  check: (op) => checkSameElements(op.input, op.output),
  compute(op, run) {
    const combine = combinerOf(storedType(op.input), op);
    return (at) => lineThrough(run.grid(op.input), op.axis, at).reduce(combine);
  },
});

export type ReductionDef<P = NoFields> = OpDef<
  Operator<typeof fields.operands, typeof fields.results, { axis: typeof axis } & P>
>;

const reduction = (name: string, summary: string, combinerOf: (element: Type) => Combiner): ReductionDef =>
  defineOperator(name, { summary, ...fields, props: { axis }, ...rules(combinerOf) });

const logical = (name: string, summary: string, combine: Combiner): ReductionDef =>
  reduction(name, summary, (element) =>
    element === i1 ? combine : giveUp(`TOSA does not define this op on ${element}`),
  );

const extreme = (name: string, summary: string, pick: typeof larger): ReductionDef<{ nan_mode: typeof nanMode }> =>
  defineOperator(name, {
    summary,
    ...fields,
    props: { axis, nan_mode: nanMode },
    ...rules((_, op: Reduction & { nanMode: NanMode }) => (a, b) => pick(a, b, op.nanMode)),
  });

export const ReduceAll = logical('reduce_all', 'Whether all along an axis are true.', (a, b) => a && b);
export const ReduceAny = logical('reduce_any', 'Whether any along an axis is true.', (a, b) => a || b);
export const ReduceMax = extreme('reduce_max', 'The largest along an axis.', larger);
export const ReduceMin = extreme('reduce_min', 'The smallest along an axis.', smaller);
export const ReduceProduct = reduction(
  'reduce_product',
  'The product along an axis.',
  (type) => accumulatorOf(type).multiply,
);
export const ReduceSum = reduction(
  'reduce_sum',
  'The sum along an axis.',
  (type) => accumulatorOf(type === bf16 ? f32 : type).add,
);

function positionOfLargest(line: readonly Num[], mode: NanMode): number {
  const largest = line.reduce((a, b) => larger(a, b, mode));
  // Where all are NaN and ignored, this is the first too.
  return line.findIndex((value) => value === largest || (Number.isNaN(value) && Number.isNaN(largest)));
}

export const ArgMax = defineOperator('argmax', {
  summary: 'The position of the first largest element along an axis, which the result does not have.',
  operands: { input: tensorWithAxes() },
  results: { output: tensorOf({ summary: 'integers', test: isInteger }) },
  props: { axis, nan_mode: nanMode },
  shape(op, known) {
    const shape = known.shapeOf(op.input);
    checkAxis(op.axis, shape);
    return shape?.toSpliced(op.axis, 1);
  },
  element: () => i32,
  compute: (op, run) => (at) =>
    BigInt(positionOfLargest(lineThrough(run.grid(op.input), op.axis, at.toSpliced(op.axis, 0, 0)), op.nanMode)),
});
