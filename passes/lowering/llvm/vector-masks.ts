import * as llvm from '../../../dialects/llvm/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  type ConversionPattern,
  DenseAttr,
  type Dim,
  fromBool,
  i1,
  i32,
  i64,
  type Mixed,
  NONE,
  range,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { fromRows, rowDim, rowType, splat } from './rows.ts';
import { toLlvm } from './types.ts';
import {
  apply,
  callIntrinsic,
  compare,
  constantOfAttr,
  convertedIndices,
  indexValue,
  number,
  select,
} from './values.ts';

/** 0, 1, 2... in integers of a type. */
function laneNumbers(b: Builder, dim: Dim, element: Type): Value {
  const type = VectorType.get([dim], element);
  return dim.scalable
    ? callIntrinsic(b, 'stepvector', NONE, type)
    : constantOfAttr(b, DenseAttr.get(type, range(dim.min).map(BigInt)), type);
}

/** Lanes are compared as i32, which is cheaper, after the bound is clamped to that range. */
function leadingLanes(b: Builder, dim: Dim, bound: Mixed): Value {
  const type = VectorType.get([dim], i1);
  if (typeof bound === 'number' && !dim.scalable)
    return constantOfAttr(
      b,
      DenseAttr.get(
        type,
        range(dim.min).map((i) => fromBool(i < bound)),
      ),
      type,
    );
  const atLeastZero = callIntrinsic(b, 'smax', [indexValue(b, bound), indexValue(b, 0)]);
  const clamped = callIntrinsic(b, 'smin', [atLeastZero, indexValue(b, 2 ** 31 - 1)]);
  const numbers = laneNumbers(b, dim, i32);
  return compare(b, 'slt', numbers, splat(b, apply(b, llvm.Trunc, [clamped], i32), numbers.type));
}

function maskOfRows(b: Builder, type: VectorType, row: Value, bounds: readonly Mixed[]): Value {
  const none = number(b, 0, row.type);
  return fromRows(b, type, (position) =>
    position.reduce((lanes, at, dim) => {
      const bound = bounds[dim];
      return typeof bound === 'number'
        ? at < bound
          ? lanes
          : none
        : select(b, compare(b, 'sgt', bound, indexValue(b, at)), lanes, none);
    }, row),
  );
}

export const maskPatterns: readonly ConversionPattern[] = [
  toLlvm(vector.Step, (op, rw) => laneNumbers(rw, rowDim(op.result.type), i64)),
  toLlvm(vector.VectorScale, (_, rw) => callIntrinsic(rw, 'vscale', NONE, i64)),
  toLlvm(vector.CreateMask, ({ operands, result: { type } }, rw) => {
    const bounds = convertedIndices(rw, operands);
    return maskOfRows(rw, type, leadingLanes(rw, rowDim(type), bounds[bounds.length - 1]), bounds);
  }),
  toLlvm(vector.ConstantMask, ({ maskDimSizes: bounds, result: { type } }, rw) => {
    const [dim, last] = [rowDim(type), bounds[bounds.length - 1]];
    return maskOfRows(
      rw,
      type,
      dim.scalable ? number(rw, last > 0 ? 1 : 0, rowType(type)) : leadingLanes(rw, dim, last),
      bounds,
    );
  }),
];
