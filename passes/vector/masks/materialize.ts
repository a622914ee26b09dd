/** Turns the masks that ops only describe into values that are computed. */
import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  type Builder,
  constantInt,
  DenseAttr,
  fromBool,
  i1,
  i64,
  type Pattern,
  pattern,
  range,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { sizeOfBase } from '../transfers/bases.ts';
import { bothMasks } from './enclosing.ts';

/** A mask whose first `count` rows are given, and whose others are false. */
function stackRows(builder: Builder, type: VectorType, rowAt: (position: number) => Value, count: number): Value {
  const off = builder.constant(0n, type);
  return range(count).reduce<Value>((mask, i) => vector.insert(builder, rowAt(i), mask, [i]), off);
}

/** create_mask a, b  =>  rows of (a > i ? create_mask b : false) */
const unrollCreateMask = pattern('unroll-create-mask', vector.CreateMask, {
  match({ result: { type } }) {
    if (type.rank < 2) return 'it has one row';
    return type.dims[0].scalable ? 'the number of rows depends on vscale' : true;
  },
  rewrite(_, rw, { operands: [rows, ...bounds], result: { type } }) {
    const trueValue = vector.createMask(rw, bounds, type.dims.slice(1));
    const falseValue = rw.constant(0n, trueValue.type);
    const rowAt = (i: number): Value => {
      const condition = rw.emit(arith.CmpI, { predicate: 'slt', lhs: rw.index(i), rhs: rows });
      return rw.emit(arith.Select, { condition, trueValue, falseValue });
    };
    return stackRows(rw, type, rowAt, type.dims[0].min);
  },
});

/** constant_mask [1] : vector<2xi1>  =>  constant dense<[true, false]> */
const spellConstantMask = pattern('spell-constant-mask', vector.ConstantMask, {
  match: ({ result }) =>
    vector.maskState(result) === 'unknown' && result.type.dims[0].scalable
      ? 'the number of rows depends on vscale'
      : true,
  rewrite(_, rw, { maskDimSizes: sizes, result }) {
    const { type } = result;
    const state = vector.maskState(result);
    if (state !== 'unknown') return rw.constant(fromBool(state === 'all-true'), type);
    if (type.fixedShape) {
      const lanes = [...allIndices(type.fixedShape)].map((lane) => fromBool(lane.every((at, dim) => at < sizes[dim])));
      return rw.constant(DenseAttr.get(type, lanes), type);
    }
    const row = rw.emit(vector.ConstantMask, {
      maskDimSizes: sizes.slice(1),
      result: type.withDims(type.dims.slice(1)),
    });
    return stackRows(rw, type, () => row, sizes[0]);
  },
});

/** create_mask n  =>  [0, 1, 2, 3] < n, in 64 bits so that no bound wraps. */
const compareLaneNumbers = pattern('compare-lane-numbers', vector.CreateMask, {
  match({ result: { type } }) {
    if (type.rank > 1) return 'it has several rows';
    return type.fixedCount === undefined ? 'it is scalable' : { count: type.fixedCount };
  },
  rewrite({ count }, rw, { operands: [bound], result: { type } }) {
    const wide = type.withElement(i64);
    const lanes = rw.constant(DenseAttr.get(wide, range(count).map(BigInt)), wide);
    const limit = vector.broadcast(rw, rw.emit(arith.IndexCast, { in: bound, out: i64 }), wide);
    return rw.emit(arith.CmpI, { predicate: 'sgt', lhs: limit, rhs: lanes });
  },
});

/** The mask that enables a transfer's lanes that are on and within its base, in memory order. */
export function maskWithinBounds(builder: Builder, transfer: vector.Transfer): Value | undefined {
  if (vector.isInBounds(transfer)) return transfer.mask;
  const { base, indices, map, type, baseDims } = transfer;
  const bounds = vector.maskDimsOf(map).map((vectorDim) => {
    const dim = baseDims[vectorDim];
    if (dim === undefined || vector.isDimInBounds(transfer, vectorDim))
      return vector.sizeOfDim(builder, type.dims[vectorDim]);
    return builder.fold(arith.SubI, { lhs: sizeOfBase(builder, base, dim), rhs: indices[dim] });
  });
  return bothMasks(builder, vector.createMask(builder, bounds, vector.transferMaskType(type, map).dims), transfer.mask);
}

/** transfer x[i]  =>  transfer x[i], create_mask (size - i) {in_bounds = [true]} */
const boundsToMask = vector.transferPattern('bounds-to-mask', {
  masks: 'operand',
  match({ inBounds, type }) {
    if (type.rank !== 1) return 'it is not a single row';
    return inBounds[0] ? 'it is in bounds' : true;
  },
  rewrite: (_, rw, transfer) => rw.update(transfer.op, { mask: maskWithinBounds(rw, transfer), inBounds: [true] }),
});

/** select c, all_true, all_false  =>  broadcast c */
const selectToBroadcast = pattern('select-of-masks-to-broadcast', arith.Select, {
  match({ condition, trueValue, falseValue, result }) {
    if (condition.type !== i1 || !result.is(VectorType) || result.type.element !== i1)
      return 'it does not pick a whole mask';
    return constantInt(trueValue) === -1n && constantInt(falseValue) === 0n
      ? result.type
      : 'it does not pick between true and false';
  },
  rewrite: (type, rw, { condition }) => vector.broadcast(rw, condition, type),
});

export const boxMaskPatterns: readonly Pattern[] = [unrollCreateMask, spellConstantMask];
export const materializationPatterns: readonly Pattern[] = [compareLaneNumbers, boundsToMask, selectToBroadcast];
