/** The vector ops that work on values alone. */
import * as llvm from '../../../dialects/llvm/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  type Builder,
  type ConversionPattern,
  type ConversionRewriter,
  constantIndex,
  type Mixed,
  memo,
  NONE,
  type OpOf,
  range,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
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
import { packedType, toLlvm } from './types.ts';
import {
  apply,
  bitcast,
  callIntrinsic,
  compare,
  convertedIndices,
  indexValue,
  member,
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
];
