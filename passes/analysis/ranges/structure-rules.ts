/** Ranges through affine maps, loops, sizes, vectors and tensors. */
import * as affine from '../../../dialects/affine/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import * as test from '../../../dialects/test/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  anyOp,
  boundsOfExpr,
  INT64_MAX,
  type IntegerAttr,
  index,
  isArrayType,
  isDynamic,
  Loop,
  type Mixed,
  max,
  type Value,
} from '../../../ir/index.ts';
import { defineRanges, type RangeLookup } from './analysis.ts';
import { rangeRules } from './arithmetic.ts';
import { type Interval, IntRange, integerWidthOf, type Reading } from './int-range.ts';

const indexRange = (interval: Interval): IntRange => IntRange.of(index.width, interval);
const ANY_SIZE: Interval = [0n, INT64_MAX];

function unionOf(ranges: readonly IntRange[]): IntRange | undefined {
  return ranges.length > 0 ? ranges.reduce((a, b) => a.union(b)) : undefined;
}

function rangesOfMap({ map, operands }: affine.AppliedMap, rangeOf: RangeLookup): IntRange[] {
  const inputs = operands.map(rangeOf).map(({ signed: [lower, upper] }) => ({ lower, upper }));
  return map.results.map((result) => {
    const { lower, upper } = boundsOfExpr(result, inputs.slice(0, map.numDims), inputs.slice(map.numDims));
    return lower === undefined || upper === undefined ? IntRange.full(index.width) : indexRange([lower, upper]);
  });
}

const leastOf = (applied: affine.AppliedMap, rangeOf: RangeLookup): IntRange =>
  rangesOfMap(applied, rangeOf).reduce((a, b) => rangeRules.mins(a, b));
const greatestOf = (applied: affine.AppliedMap, rangeOf: RangeLookup): IntRange =>
  rangesOfMap(applied, rangeOf).reduce((a, b) => rangeRules.maxs(a, b));

defineRanges(anyOp(affine.Apply, affine.Min), { results: leastOf });
defineRanges(affine.Max, { results: greatestOf });

/** Steps are positive. A loop that cannot run gets a range that later, wider bounds include. */
function counterRange(lower: IntRange, upper: IntRange, reading: Reading = 'signed'): IntRange {
  const [first] = lower[reading];
  return IntRange.of(lower.width, [first, max(first, upper[reading][1] - 1n)]);
}

defineRanges(affine.For, {
  argument: (op, _, rangeOf) =>
    counterRange(greatestOf(affine.lowerBoundOf(op), rangeOf), leastOf(affine.upperBoundOf(op), rangeOf)),
});

defineRanges(affine.Parallel, {
  argument(op, arg, rangeOf) {
    const { lower, upper } = affine.rangesOf(op)[arg.index];
    return counterRange(greatestOf(lower, rangeOf), leastOf(upper, rangeOf));
  },
});

defineRanges(scf.For, {
  argument: (op, _, rangeOf) =>
    counterRange(rangeOf(op.lowerBound), rangeOf(op.upperBound), op.unsignedCmp ? 'unsigned' : 'signed'),
});

defineRanges(anyOp(scf.Parallel, scf.Forall), {
  argument(op, arg, rangeOf) {
    const { lower, upper } = Loop.of(op)?.inductions.find(({ variable }) => variable === arg) ?? {};
    const rangeOfBound = (bound: Mixed): IntRange =>
      typeof bound === 'number' ? IntRange.exactly(index.width, BigInt(bound)) : rangeOf(bound);
    return lower === undefined || upper === undefined
      ? undefined
      : counterRange(rangeOfBound(lower), rangeOfBound(upper));
  },
});

defineRanges(anyOp(memref.Dim, tensor.Dim), {
  results({ operands: [{ type }, position] }, rangeOf) {
    const sizes = isArrayType(type) ? type.shape.filter((_, dim) => rangeOf(position).includes(BigInt(dim))) : [];
    const ranges = sizes.map((size) => indexRange(isDynamic(size) ? ANY_SIZE : [BigInt(size), BigInt(size)]));
    return unionOf(ranges) ?? indexRange(ANY_SIZE);
  },
});

const unionOfValues = (values: readonly Value[], rangeOf: RangeLookup): IntRange | undefined =>
  unionOf(values.map(rangeOf));

// These only pick or rearrange elements: of their first operand, of the first two, or of all.
defineRanges(
  anyOp(
    vector.Broadcast,
    vector.ShapeCast,
    vector.Transpose,
    vector.Extract,
    vector.ExtractStridedSlice,
    vector.ToElements,
    vector.Deinterleave,
    tensor.Extract,
    tensor.ExtractSlice,
    tensor.Splat,
  ),
  { results: (op, rangeOf) => op.results.map(() => rangeOf(op.operands[0])) },
);
defineRanges(anyOp(vector.Insert, vector.InsertStridedSlice, tensor.Insert, tensor.InsertSlice), {
  results: (op, rangeOf) => unionOfValues(op.operands.slice(0, 2), rangeOf),
});
defineRanges(anyOp(vector.FromElements, vector.Shuffle, vector.Interleave, tensor.FromElements), {
  results: (op, rangeOf) => unionOfValues(op.operands, rangeOf),
});

defineRanges(vector.Step, {
  results: ({ result: { type } }) =>
    type.fixedCount === undefined ? undefined : indexRange([0n, BigInt(type.fixedCount - 1)]),
});

defineRanges(test.WithBounds, {
  results({ fakeVal, smin, smax, umin, umax }) {
    const width = integerWidthOf(fakeVal.type);
    const signed = ({ value }: IntegerAttr): bigint => BigInt.asIntN(width, value);
    const unsigned = ({ value }: IntegerAttr): bigint => BigInt.asUintN(width, value);
    return new IntRange(width, [signed(smin), signed(smax)], [unsigned(umin), unsigned(umax)]);
  },
});

defineRanges(test.ReflectBounds, { results: (op, rangeOf) => rangeOf(op.value) });
