/** The ops that combine the elements along some dimensions of one vector. */
import {
  allIndices,
  anyType,
  anyVector,
  boolProp,
  CachedChecks,
  defineOp,
  fault,
  Grid,
  i1,
  intArrayProp,
  intProp,
  like,
  type OpOf,
  optional,
  Pure,
  type RuntimeValue,
  type Type,
  type VectorType,
  where,
} from '../../ir/index.ts';
import * as arith from '../arith/index.ts';
import { CombiningKindAttr, checkKind, identityOf, scalarCombiner } from './kinds.ts';
import { enclosingLanes, Maskable } from './masking.ts';
import { checkSizes, checkType, requireShape, vectorOrScalar, vectorWithDims } from './types.ts';

/** Running totals in the shape of an accumulator, which is a vector or a scalar. */
export class Totals {
  private readonly grid: Grid;
  private readonly data: RuntimeValue[];

  constructor(private readonly initial: RuntimeValue) {
    this.grid = initial instanceof Grid ? initial : new Grid([], [initial]);
    this.data = [...this.grid.data];
  }

  update(indices: readonly number[], next: (total: RuntimeValue) => RuntimeValue): void {
    const position = this.grid.positionOf(indices);
    this.data[position] = next(this.data[position]);
  }

  get value(): RuntimeValue {
    return this.initial instanceof Grid ? new Grid(this.grid.shape, this.data) : this.data[0];
  }
}

export const Reduction = defineOp('vector.reduction', {
  summary: 'Combines the elements of a flat vector, in order, into one scalar.',
  operands: {
    vector: where(anyVector, 'a vector of rank 0 or 1', (type) => type.rank <= 1),
    acc: optional(like('dest')),
  },
  results: { dest: anyType },
  props: { kind: CombiningKindAttr.prop, fastmath: arith.FastMathAttr.prop.withDefault([]) },
  traits: Pure,
  format: '$kind `,` $vector (`,` $acc^)? (`fastmath` `` $fastmath^)? attr-dict `:` type($vector) `into` type($dest)',
  defaultResults: (op) => [op.vector.type.element],
  verify: (op) => checkType('a result', op.dest.type, op.vector.type.element) ?? checkKind(op.kind, op.dest.type),
  evaluate({ vector, acc }, op, machine) {
    const { isOn } = enclosingLanes(op, machine);
    const { type } = op.dest;
    const initial = acc ?? identityOf(op.kind, type);
    return vector.data.filter((_, lane) => isOn([lane])).reduce(scalarCombiner(op.kind, type), initial);
  },
});
export type ReductionOp = OpOf<typeof Reduction>;

const without = <Item>(items: readonly Item[], positions: readonly number[]): Item[] =>
  items.filter((_, i) => !positions.includes(i));

const reducedType = ({ dims, element }: VectorType, reduced: readonly number[]): Type =>
  vectorOrScalar(without(dims, reduced), element);

export const MultiDimReduction = defineOp('vector.multi_reduction', {
  summary: 'Combines the elements along some dimensions into an accumulator.',
  operands: { source: vectorWithDims, acc: like('dest') },
  results: { dest: anyType },
  props: { kind: CombiningKindAttr.prop, reduction_dims: intArrayProp() },
  traits: Pure | CachedChecks,
  format: '$kind `,` $source `,` $acc attr-dict $reduction_dims `:` type($source) `to` type($dest)',
  infer: (op) => [reducedType(op.source.type, op.reductionDims)],
  evaluate({ source, acc }, op, machine) {
    const { isOn } = enclosingLanes(op, machine);
    const combine = scalarCombiner(op.kind, op.dest.type);
    const totals = new Totals(acc);
    for (const lane of allIndices(source.shape)) {
      if (isOn(lane)) totals.update(without(lane, op.reductionDims), (total) => combine(total, source.at(lane)));
    }
    return totals.value;
  },
});
export type MultiDimReductionOp = OpOf<typeof MultiDimReduction>;

Maskable.implement(Reduction, (op) => ({ maskType: op.vector.type.withElement(i1) }));
Maskable.implement(MultiDimReduction, (op) => ({ maskType: op.source.type.withElement(i1) }));

export const Scan = defineOp('vector.scan', {
  summary:
    'The running totals along one dimension, and the last of them. Only an exclusive scan uses the initial value.',
  operands: { source: vectorWithDims, initial_value: anyVector },
  results: { dest: like('source'), accumulated_value: like('initial_value') },
  props: { kind: CombiningKindAttr.prop, reduction_dim: intProp(), inclusive: boolProp },
  traits: Pure,
  format: '$kind `,` $source `,` $initial_value attr-dict `:` type($source) `,` type($initial_value)',
  resultNames: () => ['dest', 'accumulated_value'],
  verify({ source, initialValue, reductionDim, kind }) {
    const { type } = source;
    if (reductionDim < 0 || reductionDim >= type.rank) return `scans dim ${reductionDim}, which ${type} does not have`;
    const expected = initialValue.type.withDims(without(type.dims, [reductionDim]));
    return checkSizes('an initial value', initialValue.type, expected) ?? checkKind(kind, type);
  },
  evaluate({ source, initialValue }, { kind, reductionDim: dim, inclusive, dest, accumulatedValue }) {
    requireShape(without(source.shape, [dim]), initialValue);
    if (accumulatedValue.type.element !== dest.type.element)
      fault('the initial value has another element type than the source');
    const combine = scalarCombiner(kind, dest.type);
    const totals = [...initialValue.data];
    const scanned = Grid.generate(source.shape, (lane) => {
      const line = initialValue.positionOf(without(lane, [dim]));
      if (lane[dim] > 0)
        totals[line] = combine(totals[line], source.at(inclusive ? lane : lane.with(dim, lane[dim] - 1)));
      else if (inclusive) totals[line] = source.at(lane);
      return totals[line];
    });
    return [scanned, new Grid(initialValue.shape, totals)];
  },
});
export type ScanOp = OpOf<typeof Scan>;
