/** Canonical forms of `linearize_index` and `delinearize_index`. */
import {
  type Builder,
  before,
  canonical,
  constantIndex,
  constantInt,
  index,
  type Mixed,
  range,
  sameIndex,
  type Value,
} from '../../../ir/index.ts';
import { productFolded } from '../compose.ts';
import {
  DelinearizeIndex,
  type DelinearizeIndexOp,
  LinearizeIndex,
  type LinearizeIndexOp,
  paddedBasis,
} from '../linearize.ts';

/** A basis whose first size may be unknown. */
type Padded = readonly (Mixed | undefined)[];

const known = (basis: Padded): Mixed[] => basis.filter((size) => size !== undefined);
const isUnit = (size: Mixed | undefined): boolean => size !== undefined && constantIndex(size) === 1;
const sameSize = (a: Mixed | undefined, b: Mixed | undefined): boolean =>
  a === undefined || b === undefined ? a === b : sameIndex(a, b);

function delinearized(builder: Builder, linearIndex: Value, basis: Padded): readonly Value[] {
  if (basis.length === 0) return [];
  return builder.create(DelinearizeIndex, { linearIndex, basis: known(basis), multiIndex: basis.map(() => index) })
    .results;
}

function linearized(builder: Builder, multiIndex: readonly Value[], basis: Padded, disjoint: boolean): Value {
  return builder.emit(LinearizeIndex, { multiIndex, basis: known(basis), disjoint });
}

const basisOfResults = (op: DelinearizeIndexOp): Padded => paddedBasis(op.basis, op.results.length);
const basisOfIndices = (op: LinearizeIndexOp): Padded => paddedBasis(op.basis, op.multiIndex.length);

/** delinearize (linearize disjoint [a, b, c] by (x, y, z)) into (w, y, z)  =>  delinearize (linearize [a] by (x)) into (w), b, c */
canonical('cancel-delinearized-tail', DelinearizeIndex, {
  match(op) {
    const source = op.linearIndex.producer(LinearizeIndex);
    if (!source?.disjoint) return 'the position does not come from a disjoint linearize_index';
    const [joined, split] = [source.basis, op.basis];
    let count = 0;
    while (count < Math.min(joined.length, split.length) && sameSize(joined.at(-1 - count), split.at(-1 - count)))
      count++;
    // The outermost result takes all that is left, so it equals an index only if no other comes before that.
    if (count === op.results.length && count < source.multiIndex.length) count--;
    return count > 0 ? { source, count } : 'the two bases end differently';
  },
  rewrite({ source, count }, rw, op) {
    const head = linearized(rw, source.multiIndex.slice(0, -count), basisOfIndices(source).slice(0, -count), true);
    return [...delinearized(rw, head, basisOfResults(op).slice(0, -count)), ...source.multiIndex.slice(-count)];
  },
});

/** delinearize x into (a, 1, b)  =>  the middle result is 0 */
canonical('drop-unit-sizes-of-delinearize', DelinearizeIndex, {
  match: (op) => op.basis.some(isUnit) || 'no size is 1',
  rewrite(_, rw, op) {
    const basis = basisOfResults(op);
    const zero = rw.index(0);
    const rest = [
      ...delinearized(
        rw,
        op.linearIndex,
        basis.filter((size) => !isUnit(size)),
      ),
    ];
    return basis.map((size) => (isUnit(size) ? zero : (rest.shift() ?? zero)));
  },
});

/** delinearize (linearize disjoint [a, b] by (x, 32)) into (y, 8, 4)  =>  delinearize a into (y), delinearize b into (8, 4) */
canonical('split-delinearize-at-last-index', DelinearizeIndex, {
  match(op) {
    const source = op.linearIndex.producer(LinearizeIndex);
    const target = source?.disjoint ? source.basis.at(-1) : undefined;
    if (!source || typeof target !== 'number') return 'the position does not end in a disjoint index of a static size';
    let [count, size] = [0, 1];
    for (let next = op.basis.at(-1); size < target && typeof next === 'number'; next = op.basis.at(-1 - count)) {
      size *= next;
      count++;
    }
    if (size !== target || count < 2) return 'the last index does not span several results exactly';
    return count < op.results.length || source.multiIndex.length === 1
      ? { source, count }
      : 'no result is left for the rest';
  },
  rewrite({ source: { multiIndex, basis }, count }, rw, op) {
    const head = linearized(rw, multiIndex.slice(0, -1), basis.slice(0, -1), true);
    const split = basisOfResults(op);
    const last = multiIndex[multiIndex.length - 1];
    return [...delinearized(rw, head, split.slice(0, -count)), ...delinearized(rw, last, split.slice(-count))];
  },
});

/** Indices of a `linearize_index` that are consecutive results of a `delinearize_index`, with the same sizes. */
interface Run {
  readonly source: DelinearizeIndexOp;
  /** Where it starts among the indices, and among the results. */
  readonly start: number;
  readonly first: number;
  readonly length: number;
}

function runAt(op: LinearizeIndexOp, start: number): Run | undefined {
  const { multiIndex } = op;
  const source = multiIndex[start].producer(DelinearizeIndex);
  if (!source) return undefined;
  const first = multiIndex[start].index;
  const [joined, split] = [basisOfIndices(op), basisOfResults(source)];
  const isOutermost = start === 0 && first === 0;
  const isUnbounded = op.disjoint && split[first] === undefined;
  if (!isOutermost && !isUnbounded && !sameSize(joined[start], split[first])) return undefined;
  let length = 1;
  const continues = (i: number): boolean =>
    i + start < multiIndex.length &&
    multiIndex[start + i] === source.results[first + i] &&
    sameSize(joined[start + i], split[first + i]);
  while (continues(length)) length++;
  return length > 1 ? { source, start, first, length } : undefined;
}

function productOf(builder: Builder, sizes: Padded): Mixed | undefined {
  return sizes.includes(undefined) ? undefined : productFolded(builder, known(sizes));
}

/** r = delinearize x into (a, b, c); linearize [y, r#1, r#2] by (d, b, c)  =>  r = delinearize x into (a, b * c); linearize [y, r#1] by (d, b * c) */
canonical('merge-relinearized-indices', LinearizeIndex, {
  match(op) {
    const runs: Run[] = [];
    for (let start = 0; start < op.multiIndex.length; ) {
      const run = runAt(op, start);
      if (run && !runs.some(({ source }) => source === run.source)) runs.push(run);
      start += run?.length ?? 1;
    }
    return runs.length > 0 ? runs : 'no indices are consecutive results of a delinearize_index';
  },
  rewrite(runs, rw, op) {
    const indices: Value[] = [...op.multiIndex];
    const basis = [...basisOfIndices(op)];
    const splits: [DelinearizeIndexOp, Value[]][] = [];
    let dropped = 0;
    for (const { source, start, first, length } of runs) {
      const split = basisOfResults(source);
      const sizes = basis.slice(start - dropped, start - dropped + length);
      const isWhole = length === source.results.length;
      const ownSizes = split.slice(first, first + length);
      // A first size that only the linearize_index knows may be a value that is defined after the source.
      const mergedSizes = typeof sizes[0] === 'number' ? ownSizes.with(0, ownSizes[0] ?? sizes[0]) : ownSizes;
      const ownSize = isWhole ? undefined : rw.at(before(source), () => productOf(rw, mergedSizes));
      const size = !isWhole && sameSize(sizes[0], mergedSizes[0]) ? ownSize : productOf(rw, sizes);
      let merged: Value = source.linearIndex;
      if (!isWhole) {
        rw.at(before(source), () => {
          const coarse = delinearized(rw, source.linearIndex, split.toSpliced(first, length, ownSize));
          merged = coarse[first];
          splits.push([source, coarse.toSpliced(first, 1, ...delinearized(rw, merged, ownSizes))]);
        });
      }
      indices.splice(start - dropped, length, merged);
      basis.splice(start - dropped, length, size);
      dropped += length - 1;
    }
    rw.replace(op, linearized(rw, indices, basis, op.disjoint));
    for (const [source, results] of splits) rw.replace(source, results);
  },
});

/** linearize [0, a, b] by (x, y, z)  =>  linearize [a, b] by (y, z) */
canonical('drop-leading-zero-index', LinearizeIndex, {
  match: ({ multiIndex }) => (multiIndex.length > 1 && constantInt(multiIndex[0]) === 0n) || 'the first index is not 0',
  rewrite: (_, rw, op) => linearized(rw, op.multiIndex.slice(1), basisOfIndices(op).slice(1), op.disjoint),
});

/** linearize disjoint [a, b, c] by (x, 1, z)  =>  linearize disjoint [a, c] by (x, z) */
canonical('drop-unit-sizes-of-linearize', LinearizeIndex, {
  match(op) {
    const basis = basisOfIndices(op);
    const isZero = (i: number): boolean => isUnit(basis[i]) && (op.disjoint || constantInt(op.multiIndex[i]) === 0n);
    const kept = range(op.multiIndex.length).filter((i) => !isZero(i));
    if (kept.length === op.multiIndex.length) return 'no index of size 1 is known to be 0';
    return { indices: kept.map((i) => op.multiIndex[i]), sizes: kept.map((i) => basis[i]) };
  },
  rewrite: ({ indices, sizes }, rw, op) => linearized(rw, indices, sizes, op.disjoint),
});
