/** Assertions on the lanes that a vector op reads or writes. Lanes that are turned off may lie anywhere. */
import * as arith from '../../../dialects/arith/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  anyOp,
  constantInt,
  elementTypeOf,
  i1,
  index,
  invertPermutation,
  type MemRefType,
  type Mixed,
  type Operation,
  range,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import type { Checks } from './checks.ts';
import { extentOf, extremesOf, layoutOf, outermost } from './extents.ts';

type Mask = vector.VectorValue;

/** For each dim of the base, the dim of the lanes that runs along it, if one does. */
type Axes = readonly (number | undefined)[];

function lastAxes(baseRank: number, laneRank: number): Axes {
  return range(baseRank).map((dim) => (dim + laneRank < baseRank ? undefined : dim + laneRank - baseRank));
}

function both({ b }: Checks, lhs: Value, rhs: Value | undefined): Mask {
  return (rhs ? b.emit(arith.AndI, { lhs, rhs }) : lhs).as(VectorType);
}

/** The position of each lane in one dim of the base. */
function positionsOf({ b }: Checks, type: VectorType, start: Value, axis: number | undefined): Value {
  const starts = vector.broadcast(b, start, type.withElement(index));
  if (axis === undefined) return starts;
  const order = [...range(type.rank).filter((other) => other !== axis), axis];
  const steps = b.emit(vector.Step, { result: VectorType.get([type.dims[axis]], index) });
  const dims = order.map((dim) => type.dims[dim]);
  const spread = vector.broadcast(b, steps, VectorType.get(dims, index));
  return b.emit(arith.AddI, { lhs: starts, rhs: vector.transpose(b, spread, invertPermutation(order)) });
}

function compareLanes({ b }: Checks, lhs: Value, predicate: arith.IntPredicate, bound: Mixed): Value {
  return b.emit(arith.CmpI, { predicate, lhs, rhs: vector.broadcast(b, b.index(bound), lhs.as(VectorType).type) });
}

function requireLanesBelow(checks: Checks, mask: Mask, positions: Value, size: Mixed, problem: string): void {
  const { b } = checks;
  const source = both(checks, mask, compareLanes(checks, positions, 'uge', size));
  const [no, reductionDims] = [b.constant(0n, i1), range(mask.type.rank)];
  const strays = b.emit(vector.MultiDimReduction, { kind: 'or', source, acc: no, reductionDims });
  checks.assert(b.emit(arith.CmpI, { predicate: 'eq', lhs: strays, rhs: no }), problem);
}

function checkLanes(checks: Checks, base: Value, starts: readonly Value[], axes: Axes, mask: Mask): void {
  for (const [dim, start] of starts.entries()) {
    const positions = positionsOf(checks, mask.type, start, axes[dim]);
    requireLanesBelow(checks, mask, positions, checks.size(base, dim), `a lane is out of bounds in dimension ${dim}`);
  }
}

/** The first and the last position that a vector covers in each dim of the base. */
function endsOf(checks: Checks, starts: readonly Value[], axes: Axes, type: VectorType): Mixed[][] {
  return starts.map((start, dim) => {
    const axis = axes[dim];
    if (axis === undefined) return [start];
    return [start, checks.advance(start, checks.advance(vector.sizeOfDim(checks.b, type.dims[axis]), -1, 1), 1)];
  });
}

export function checkAllLanes(
  checks: Checks,
  base: Value,
  starts: readonly Value[],
  type: VectorType,
  axes?: Axes,
): void {
  const laneRank = elementTypeOf(base.type) instanceof VectorType ? 0 : type.rank;
  for (const [dim, ends] of endsOf(checks, starts, axes ?? lastAxes(starts.length, laneRank), type).entries())
    for (const [i, end] of ends.entries())
      checks.inBounds(end, base, dim, i === 0 ? 'the index' : 'the end of the vector');
}

function isWithin(checks: Checks, base: Value, ends: readonly Mixed[][]): Value {
  return checks.all(ends.flatMap((both, dim) => both.map((end) => checks.compare(end, 'ult', checks.size(base, dim)))));
}

/** Loads and stores address memory as native code does, so a row may run on through the buffer that it is part of. */
interface Window {
  /** The position of the first lane, among `count` elements. */
  readonly start: Mixed;
  readonly count: Mixed;
  /** For each dim of the lanes. */
  readonly strides: readonly Mixed[];
}

const OUTSIDE = 'a lane is out of bounds';

function windowOf(checks: Checks, base: Value, starts: readonly Value[], laneRank: number): Window {
  const { offset, strides } = layoutOf(checks, base);
  const { first, count } = extentOf(checks, outermost(base));
  const origin = checks.advance(offset, first, -1);
  return {
    start: starts.reduce<Mixed>((sum, at, dim) => checks.advance(sum, at, strides[dim]), origin),
    count,
    strides: range(laneRank).map((axis) => strides.at(axis - laneRank) ?? 1),
  };
}

function extremeLanes(checks: Checks, { start, strides }: Window, type: VectorType): Mixed[] {
  const sizes = type.dims.map((dim) => vector.sizeOfDim(checks.b, dim));
  return extremesOf(checks, start, sizes, strides);
}

/** Whether each dim has room for the vector, which is easier to prove. */
function fitsEachDim(checks: Checks, base: Value, starts: readonly Value[], type: VectorType): boolean {
  const ends = endsOf(checks, starts, lastAxes(starts.length, type.rank), type);
  return starts.length >= type.rank && !!constantInt(isWithin(checks, base, ends));
}

function checkWhole(checks: Checks, base: Value<MemRefType>, starts: readonly Value[], type: VectorType): void {
  const isOneRow = starts.length === 1 && outermost(base) === base;
  if (isOneRow || base.type.element instanceof VectorType || !base.type.strided)
    checkAllLanes(checks, base, starts, type);
  else if (!fitsEachDim(checks, base, starts, type)) {
    const window = windowOf(checks, base, starts, type.rank);
    // An index that is further out than the buffer is long could only come back by wrapping.
    for (const [dim, at] of starts.slice(0, -1).entries()) {
      const reach = checks.advance(window.count, checks.size(base, dim), 1);
      checks.require(checks.advance(at, reach, 1), 'ult', checks.advance(0, reach, 2), OUTSIDE);
    }
    for (const end of extremeLanes(checks, window, type)) checks.require(end, 'ult', window.count, OUTSIDE);
  }
}

/** `distances` has a vector for each stride. */
function checkWindow(checks: Checks, { start, count, strides }: Window, mask: Mask, distances: readonly Value[]): void {
  const { b } = checks;
  const f = new arith.Arithmetic(b);
  const spread = (scalar: Mixed): Value => vector.broadcast(b, b.index(scalar), mask.type.withElement(index));
  const positions = distances.reduce(
    (sum, steps, axis) => f.add(sum, f.mul(steps, spread(strides[axis]))),
    spread(start),
  );
  requireLanesBelow(checks, mask, positions, count, OUTSIDE);
}

function checkMasked(checks: Checks, base: Value, starts: readonly Value[], mask: Mask): void {
  const { type } = mask;
  if (fitsEachDim(checks, base, starts, type)) return;
  const window = windowOf(checks, base, starts, type.rank);
  const within = extremeLanes(checks, window, type).map((end) => checks.compare(end, 'ult', window.count));
  checks.unless(checks.all(within), () => {
    const distances = range(type.rank).map((axis) => positionsOf(checks, type, checks.b.index(0), axis));
    checkWindow(checks, window, mask, distances);
  });
}

/** Where a transfer may overrun, only its start counts. If that is past the end, it touches nothing. */
function checkOverrun(checks: Checks, base: Value, ends: readonly Mixed[][], mayOverrun: readonly boolean[]): void {
  const loose = range(ends.length).filter((dim) => mayOverrun[dim]);
  for (const dim of loose) checks.require(ends[dim][0], 'sge', 0, `a lane is out of bounds in dimension ${dim}`);
  const rests = loose.map((dim) => checks.advance(checks.size(base, dim), ends[dim][0], -1));
  checks.unlessEmpty(rests, () => {
    for (const [dim, both] of ends.entries())
      for (const end of mayOverrun[dim] ? [] : both) checks.inBounds(end, base, dim, 'a lane');
  });
}

function checkTransfer(checks: Checks, transfer: vector.Transfer): void {
  const { base, indices, map, inBounds, type } = transfer;
  const results = indices.map((_, dim) => map.resultOfDim(dim));
  const mayOverrun = results.map((result) => result !== undefined && !inBounds[result]);
  if (!transfer.mask && !mayOverrun.includes(true)) checkAllLanes(checks, base, indices, type, results);
  else if (!transfer.mask) checkOverrun(checks, base, endsOf(checks, indices, results, type), mayOverrun);
  // Only a vector that reaches over an edge, as the last of a loop may, has its lanes looked at.
  else
    checks.unless(isWithin(checks, base, endsOf(checks, indices, results, type)), () =>
      checkTransferLanes(checks, transfer, results, mayOverrun),
    );
}

function checkTransferLanes(
  checks: Checks,
  transfer: vector.Transfer,
  results: Axes,
  mayOverrun: readonly boolean[],
): void {
  const { base, indices, map, type, masking, op } = transfer;
  const maskDims = vector.maskDimsOf(map);
  const axes = results.map((result) => (result === undefined ? undefined : maskDims.indexOf(result)));
  const all = op.mask ?? checks.b.constant(-1n, vector.transferMaskType(type, map));
  let mask = both(checks, all, masking?.mask);
  for (const dim of range(indices.length).filter((dim) => mayOverrun[dim])) {
    const positions = positionsOf(checks, mask.type, indices[dim], axes[dim]);
    mask = both(checks, mask, compareLanes(checks, positions, 'slt', checks.size(base, dim)));
  }
  checkLanes(checks, base, indices, axes, mask);
}

/** The lanes of an expanding load or a compressing store are as many as the mask enables, and side by side. */
function checkPacked(checks: Checks, base: Value, starts: readonly Value[], mask: Mask): void {
  const { b } = checks;
  const source = b.emit(arith.IndexCastUI, { in: mask, out: mask.type.withElement(index) });
  const count = b.emit(vector.MultiDimReduction, {
    kind: 'add',
    source,
    acc: b.index(0),
    reductionDims: range(mask.type.rank),
  });
  const window = windowOf(checks, base, starts, 1);
  checks.unlessEmpty([count], () => {
    for (const end of extremesOf(checks, window.start, [count], window.strides))
      checks.require(end, 'ult', window.count, OUTSIDE);
  });
}

function checkScattered(checks: Checks, op: vector.ScatteredOp): void {
  const mask = both(checks, op.mask, vector.maskingOpOf(op)?.mask);
  checkWindow(checks, windowOf(checks, op.base, op.offsets, 1), mask, [vector.distancesOf(checks.b, op)]);
}

export function checkVectorAccess(checks: Checks, op: Operation): void {
  if (op.is(anyOp(vector.TransferRead, vector.TransferWrite))) checkTransfer(checks, vector.transferOf(op));
  else if (op.is(anyOp(vector.Gather, vector.Scatter))) checkScattered(checks, op);
  else if (op.is(anyOp(vector.MaskedLoad, vector.MaskedStore))) checkMasked(checks, op.base, op.indices, op.mask);
  else if (op.is(anyOp(vector.ExpandLoad, vector.CompressStore))) checkPacked(checks, op.base, op.indices, op.mask);
  else if (op.is(anyOp(vector.Load, vector.Store))) {
    const { type } = op.is(vector.Load) ? op.result : op.valueToStore;
    checkWhole(checks, op.base, op.indices, type);
  }
}
