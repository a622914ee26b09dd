/** The vector ops that work on values alone. */

import * as llvm from '../../../dialects/llvm/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  type Builder,
  type ConversionPattern,
  type ConversionRewriter,
  constantIndex,
  DenseAttr,
  type Dim,
  FloatType,
  fail,
  fromBool,
  i1,
  i32,
  i64,
  type Mixed,
  memo,
  NONE,
  type Operation,
  type OpOf,
  pattern,
  range,
  type Type,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { combine } from './memref-memory.ts';
import {
  computing,
  fromRows,
  lane,
  type RowRule,
  rowDim,
  rowOf,
  rowPositions,
  rowType,
  rowwise,
  shuffle,
  splat,
  withLane,
} from './rows.ts';
import { packedType, toLlvm, whyNoArithmetic } from './types.ts';
import {
  apply,
  bitcast,
  callIntrinsic,
  compare,
  constantOfAttr,
  convertedIndices,
  indexValue,
  member,
  number,
  poison,
  select,
  withMember,
} from './values.ts';

/** Splits a position into the part that picks a row or an array of rows, and the lane, if it goes that deep. */
function splitPosition(
  rw: ConversionRewriter,
  type: VectorType,
  position: readonly Mixed[],
): { outer: Mixed[]; inner: Mixed | undefined } {
  const outer = convertedIndices(rw, position);
  return { inner: outer.length === type.rank ? (outer.pop() ?? 0) : undefined, outer };
}

const isPoisonPosition = (type: VectorType, position: readonly Mixed[]): boolean =>
  position.some((item, dim) => {
    const known = constantIndex(item) ?? 0;
    return known < 0 || known >= (type.dims[dim].fixed ?? Number.POSITIVE_INFINITY);
  });

/** Arrays take only constant positions, so any other is compared with each that it could be. */
function candidates(b: Builder, type: VectorType, position: readonly Mixed[]): { place: number[]; isChosen?: Value }[] {
  const counts = position.map((item, dim) => (typeof item === 'number' ? 1 : type.dims[dim].min));
  return [...allIndices(counts)].map((choice) => {
    const tests = position.flatMap((item, dim) =>
      typeof item === 'number' ? [] : compare(b, 'eq', item, indexValue(b, choice[dim])),
    );
    const isChosen = tests.length > 0 ? tests.reduce((all, test) => apply(b, llvm.And, [all, test])) : undefined;
    return { place: position.map((item, dim) => (typeof item === 'number' ? item : choice[dim])), isChosen };
  });
}

function lowerExtract({ source, position, result }: OpOf<typeof vector.Extract>, rw: ConversionRewriter): Value {
  if (result.type === source.type) return source;
  if (isPoisonPosition(source.type, position)) return poison(rw, packedType(result.type));
  const { outer, inner } = splitPosition(rw, source.type, position);
  const whole = rw.converted(source);
  const options = candidates(rw, source.type, outer);
  const pick = (rest: readonly number[]): Value =>
    options
      .slice(1)
      .reduce(
        (found, { place, isChosen }) =>
          isChosen ? select(rw, isChosen, member(rw, whole, [...place, ...rest]), found) : found,
        member(rw, whole, [...options[0].place, ...rest]),
      );
  if (inner === undefined) return fromRows(rw, result.type, pick);
  const scalar = lane(rw, pick(NONE), inner);
  return result.is(VectorType) ? splat(rw, scalar, packedType(result.type)) : scalar;
}

function lowerInsert(
  { valueToStore: value, dest, position }: OpOf<typeof vector.Insert>,
  rw: ConversionRewriter,
): Value {
  if (value.type === dest.type) return value;
  if (isPoisonPosition(dest.type, position)) return poison(rw, packedType(dest.type));
  const { outer, inner } = splitPosition(rw, dest.type, position);
  let whole = rw.converted(dest);
  for (const { place, isChosen } of candidates(rw, dest.type, outer)) {
    for (const rest of rowPositions(value.type)) {
      const at = [...place, ...rest];
      const given = rowOf(rw, value, rest);
      const row =
        inner === undefined
          ? given
          : withLane(rw, member(rw, whole, at), inner, value.is(VectorType) ? lane(rw, given, 0) : given);
      whole = withMember(rw, whole, at, isChosen ? select(rw, isChosen, row, member(rw, whole, at)) : row);
    }
  }
  return whole;
}

function lowerBroadcast({ source, vector: { type } }: OpOf<typeof vector.Broadcast>, rw: ConversionRewriter): Value {
  const row = rowType(type);
  const outerDims = source.is(VectorType) ? source.type.dims.slice(0, -1) : NONE;
  const stretched = new Map<string, Value>();
  return fromRows(rw, type, (position) => {
    const place = outerDims.map((dim, i) => (dim.isUnit ? 0 : position[position.length - outerDims.length + i]));
    return memo(stretched, `${place}`, () => {
      const given = rowOf(rw, source, place);
      return given.type === row ? given : splat(rw, source.is(VectorType) ? lane(rw, given, 0) : given, row);
    });
  });
}

function lowerShuffle({ v1, v2, mask, vector: { type } }: OpOf<typeof vector.Shuffle>, rw: ConversionRewriter): Value {
  const [first, second] = [v1, v2].map((operand) => vector.rowCount(operand.type));
  if (type.rank > 1) {
    return fromRows(rw, type, ([picked, ...rest]) => {
      const from = mask[picked];
      return from < 0
        ? poison(rw, rowType(type))
        : from < first
          ? rowOf(rw, v1, [from, ...rest])
          : rowOf(rw, v2, [from - first, ...rest]);
    });
  }
  // LLVM shuffles vectors of one length, so the shorter is padded.
  const length = Math.max(first, second);
  const padded = (row: Value, count: number): Value =>
    count === length
      ? row
      : shuffle(
          rw,
          row,
          row,
          range(length).map((i) => (i < count ? i : -1)),
        );
  const lanes = mask.map((from) => (from < first ? from : from - first + length));
  return shuffle(rw, padded(rw.converted(v1), first), padded(rw.converted(v2), second), lanes);
}

const interleaveRows: RowRule = (b, [lhs, rhs], type) => {
  const { min, scalable } = rowDim(lhs.type);
  return scalable
    ? callIntrinsic(b, 'vector.interleave2', [lhs, rhs], type)
    : shuffle(
        b,
        lhs,
        rhs,
        range(min).flatMap((i) => [i, min + i]),
      );
};

const deinterleaveRow: RowRule = (b, [source], type) => {
  const { min, scalable } = rowDim(type);
  if (!scalable)
    return [0, 1].map((start) =>
      shuffle(
        b,
        source,
        source,
        range(min).map((i) => start + 2 * i),
      ),
    );
  const halves = callIntrinsic(b, 'vector.deinterleave2', [source], llvm.structOf([type, type]));
  return [member(b, halves, [0]), member(b, halves, [1])];
};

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

const REDUCERS: Readonly<Record<string, string>> = {
  addi: 'add',
  muli: 'mul',
  andi: 'and',
  ori: 'or',
  xori: 'xor',
  maxs: 'smax',
  mins: 'smin',
  maxu: 'umax',
  minu: 'umin',
  addf: 'fadd',
  mulf: 'fmul',
  maxnumf: 'fmax',
  minnumf: 'fmin',
  maximumf: 'fmaximum',
  minimumf: 'fminimum',
};

function lowerReduction(
  op: OpOf<typeof vector.Reduction>,
  rw: ConversionRewriter,
  reassociate: boolean,
  mask?: Value,
): Value {
  const kind = vector.arithKindOf(op.kind, op.dest.type) ?? fail(op, `'${op.kind}' does not apply to ${op.dest.type}`);
  const type = packedType(op.dest.type);
  const identity = (of: Type): Value => number(rw, vector.identityOf(op.kind, type), of);
  const all = rw.converted(op.vector);
  const lanes = mask ? select(rw, mask, all, identity(all.type)) : all;
  const acc = op.acc && rw.converted(op.acc);
  const name = `vector.reduce.${REDUCERS[kind]}`;
  const props =
    type instanceof FloatType ? { fastmathFlags: reassociate ? [...op.fastmath, 'reassoc'] : op.fastmath } : undefined;
  if (kind === 'addf' || kind === 'mulf') return callIntrinsic(rw, name, [acc ?? identity(type), lanes], type, props);
  const reduced = callIntrinsic(rw, name, [lanes], type, props);
  return acc ? combine(rw, kind, reduced, acc) : reduced;
}

export function whyMasked(op: Operation): string | undefined {
  return vector.maskingOpOf(op) && `it stands in a 'vector.mask'`;
}

export function reductionPatterns(reassociate: boolean): ConversionPattern[] {
  return [
    toLlvm(
      vector.Reduction,
      (op, rw) => lowerReduction(op, rw, reassociate),
      (op) => whyMasked(op) ?? whyNoArithmetic(op),
    ),
    pattern('masked-reduction-to-llvm', vector.Mask, {
      match(op) {
        const masked = vector.maskedOpOf(op);
        return masked?.is(vector.Reduction) ? (whyNoArithmetic(masked) ?? masked) : 'it masks no reduction';
      },
      rewrite: (reduction, rw: ConversionRewriter, op) => lowerReduction(reduction, rw, reassociate, op.mask),
    }),
  ];
}

export const valuePatterns: readonly ConversionPattern[] = [
  toLlvm(vector.Extract, lowerExtract),
  toLlvm(vector.Insert, lowerInsert),
  toLlvm(vector.Broadcast, lowerBroadcast),
  toLlvm(vector.Shuffle, lowerShuffle),
  toLlvm(vector.ToElements, ({ source }, rw) =>
    rowPositions(source.type).flatMap((position) => {
      const row = rowOf(rw, source, position);
      return range(rowDim(source.type).min).map((i) => lane(rw, row, i));
    }),
  ),
  toLlvm(vector.FromElements, ({ elements, dest: { type } }, rw) => {
    const { min } = rowDim(type);
    return fromRows(rw, type, (_, count) =>
      range(min).reduce(
        (row, i) => withLane(rw, row, i, rw.converted(elements[count * min + i])),
        poison(rw, rowType(type)),
      ),
    );
  }),
  toLlvm(
    vector.ShapeCast,
    ({ source, result }, rw) =>
      fromRows(rw, result.type, (_, count) => rowOf(rw, source, rowPositions(source.type)[count])),
    ({ source, result }) =>
      rowType(source.type) === rowType(result.type) ? undefined : 'it changes the length of the rows',
  ),
  computing(vector.FMA, (b, args) => callIntrinsic(b, 'fmuladd', args)),
  rowwise(vector.BitCast, (b, [row], type) => bitcast(b, row, type)),
  rowwise(vector.Interleave, interleaveRows),
  rowwise(vector.Deinterleave, deinterleaveRow),
  rowwise(vector.ScalableExtract, (b, args, type, { pos }) => callIntrinsic(b, 'vector.extract', args, type, { pos })),
  rowwise(vector.ScalableInsert, (b, [value, dest], type, { pos }) =>
    callIntrinsic(b, 'vector.insert', [dest, value], type, { pos }),
  ),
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
