/** Reductions over several dims, and scans, as work on rows. */
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  type Builder,
  Dim,
  type Pattern,
  pattern,
  product,
  range,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { areFixed, assemble, leastSizes, pieceAt, zerosOf } from './pieces.ts';

export const REDUCTION_STRATEGIES = ['inner-parallel', 'inner-reduction'] as const;
export type ReductionStrategy = (typeof REDUCTION_STRATEGIES)[number];

/** The dims of a source in two groups. Each step over the outer ones handles all of the inner ones at once. */
interface Split {
  readonly outer: readonly number[];
  readonly inner: readonly number[];
  readonly reducesRows: boolean;
}

function splitDims(op: vector.MultiDimReductionOp, strategy: ReductionStrategy): Split | string {
  const { dims } = op.source.type;
  const reduced = range(dims.length).filter((dim) => op.reductionDims.includes(dim));
  const kept = range(dims.length).filter((dim) => !reduced.includes(dim));
  const byRows = { outer: kept, inner: reduced, reducesRows: true };
  const byLanes = { outer: reduced, inner: kept, reducesRows: false };
  const works = ({ outer, inner, reducesRows }: Split): boolean =>
    inner.length > 0 &&
    areFixed(outer.map((dim) => dims[dim])) &&
    (!reducesRows || inner.filter((dim) => dims[dim].scalable).length < 2);
  return (
    (strategy === 'inner-reduction' ? [byRows, byLanes] : [byLanes, byRows]).find(works) ??
    'it has several scalable dims'
  );
}

const merged = (dims: readonly Dim[]): Dim => Dim.get(product(leastSizes(dims)), !areFixed(dims));

function lowerMultiReduction(
  { outer, inner, reducesRows }: Split,
  b: Builder,
  op: vector.MultiDimReductionOp,
  mask: Value | undefined,
): Value {
  const { kind, source, acc } = op;
  const [outerDims, innerDims] = [outer, inner].map((group) => group.map((dim) => source.type.dims[dim]));
  const row = reducesRows || areFixed(innerDims) ? [merged(innerDims)] : innerDims;
  const arranged = (value: Value): Value =>
    vector.shapeCast(b, vector.transpose(b, value, [...outer, ...inner]), [...outerDims, ...row]);
  const lanes = mask && arranged(mask);
  const rows = arranged(source);
  if (reducesRows) {
    return assemble(b, zerosOf(b, acc.type), outer.length, (at) => {
      const args = { kind, vector: pieceAt(b, rows, at), acc: pieceAt(b, acc, at) };
      const rowMask = lanes && pieceAt(b, lanes, at);
      return vector.maskOp(b, b.create(vector.Reduction, args), rowMask).results[0];
    });
  }
  let total: Value = vector.shapeCast(b, acc, row);
  for (const at of allIndices(leastSizes(outerDims))) {
    total = vector.combine(b, kind, pieceAt(b, rows, at), total, lanes && pieceAt(b, lanes, at));
  }
  return vector.shapeCast(b, total, innerDims);
}

/** `inner-parallel` combines whole rows with the accumulator, and `inner-reduction` reduces each row to a scalar. */
export function multiReductionPatterns(strategy: ReductionStrategy): Pattern[] {
  return [
    vector.maskablePattern(`multi-reduction-to-${strategy}`, vector.MultiDimReduction, {
      handlesMask: true,
      match: (op) => vector.checkKind(op.kind, op.source.type) ?? splitDims(op, strategy),
      rewrite: lowerMultiReduction,
    }),
  ];
}

/** scan(v)  =>  one slice of thickness 1 after another, each combined with the one before */
export const scanToSlices = pattern('scan-to-slices', vector.Scan, {
  match: ({ source, reductionDim }) => (source.type.dims[reductionDim].scalable ? 'it scans a scalable dim' : true),
  rewrite(_, rw, { source, initialValue, reductionDim, inclusive, kind }) {
    const { dims, rank } = source.type;
    const sizes = leastSizes(dims).with(reductionDim, 1);
    const offsetsAt = (step: number): number[] => dims.map((_, dim) => (dim === reductionDim ? step : 0));
    const sliceAt = (step: number): Value => vector.extractSlice(rw, source, offsetsAt(step), sizes);
    const reshape = rank === 1 ? vector.broadcast : vector.shapeCast;

    let scanned = zerosOf(rw, source.type);
    let slice = sliceAt(0);
    let total = inclusive ? slice : reshape(rw, initialValue, slice.as(VectorType).type);
    for (const step of range(dims[reductionDim].min)) {
      if (step > 0) {
        const previous = slice;
        slice = sliceAt(step);
        total = vector.combine(rw, kind, total, inclusive ? slice : previous);
      }
      scanned = vector.insertSlice(rw, total, scanned, offsetsAt(step));
    }
    return [scanned, reshape(rw, rank === 1 ? vector.extract(rw, total, [0]) : total, initialValue.type)];
  },
});
