import type { NoFields, OpDef, Props } from '../../ir/index.ts';
import { axis, nanMode } from './attributes.ts';
import { defineOperator, type Operator } from './operator.ts';
import { type TensorConstraint, tensor, tensorWithAxes } from './types.ts';

export type ReductionDef<P = NoFields> = OpDef<
  Operator<{ input: TensorConstraint }, { output: TensorConstraint }, { axis: typeof axis } & P>
>;

function reduction<P extends Props>(name: string, summary: string, props: P): ReductionDef<P> {
  return defineOperator(name, {
    summary,
    operands: { input: tensorWithAxes() },
    results: { output: tensorWithAxes() },
    props: { axis, ...props },
  });
}

export const ReduceAll = reduction('reduce_all', 'Whether all along an axis are true.', {});
export const ReduceAny = reduction('reduce_any', 'Whether any along an axis is true.', {});
export const ReduceMax = reduction('reduce_max', 'The largest along an axis.', { nan_mode: nanMode });
export const ReduceMin = reduction('reduce_min', 'The smallest along an axis.', { nan_mode: nanMode });
export const ReduceProduct = reduction('reduce_product', 'The product along an axis.', {});
export const ReduceSum = reduction('reduce_sum', 'The sum along an axis.', {});

export const ArgMax = defineOperator('argmax', {
  summary: 'The position of the first largest element along an axis, which the result does not have.',
  operands: { input: tensorWithAxes() },
  results: { output: tensor },
  props: { axis, nan_mode: nanMode },
});
