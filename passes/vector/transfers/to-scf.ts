/** Lowers transfers and prints to loops over rows and lanes. */
import * as arith from '../../../dialects/arith/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as ub from '../../../dialects/ub/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  type Builder,
  Dim,
  MemRefType,
  type Pattern,
  pattern,
  TensorType,
  type Value,
  VectorType,
} from '../../../ir/index.ts';
import { allOf } from './bases.ts';
import { allocateRows, boundsOver, rowReader } from './row-buffer.ts';
import {
  guarded,
  hasScalableRowCount,
  locate,
  memoryOrderPattern,
  Rows,
  type SplitOptions,
  splitDepth,
  unrollRowsPattern,
} from './rows.ts';
import { elementToAccess, hasAdjacentLanes, whyOtherElements } from './to-loads.ts';

export interface ToScfOptions {
  /** The highest rank of the transfers that remain. */
  readonly targetRank: number;
  readonly fullUnroll: boolean;
  readonly lowerTensors?: boolean;
  /** Also loops over a number of rows that depends on vscale. */
  readonly lowerScalable?: boolean;
}

function loopOverRows(builder: Builder, transfer: vector.Transfer, rows: Rows): Value | readonly Value[] {
  const { op, type, mask, base } = transfer;
  const maskAt = mask && rowReader(builder, op, mask, rows.depth);
  const bounds = boundsOver(builder, type.dims.slice(0, rows.depth));
  if (!transfer.isRead) {
    const rowAt = rowReader(builder, op, transfer.vector, rows.depth);
    return scf.loopNest(builder, bounds, base.is(TensorType) ? [base] : [], (at, [contents]) =>
      rows.write(at, rowAt(at), contents ?? base, maskAt?.(at)),
    ).results;
  }
  const readAt = (at: readonly Value[]): Value => rows.read(at, transfer.padding, maskAt?.(at));
  if (hasScalableRowCount(transfer, rows.depth)) {
    const start = builder.emit(ub.Poison, { result: type });
    return scf.loopNest(builder, bounds, [start], (at, [whole]) => [vector.insert(builder, readAt(at), whole, at)])
      .results;
  }
  const buffer = allocateRows(builder, op, type, rows.depth);
  scf.loopNest(
    builder,
    bounds,
    [],
    (indices) => builder.create(memref.Store, { value: readAt(indices), memref: buffer.rows, indices }).results,
  );
  return builder.emit(memref.Load, { memref: buffer.whole });
}

/** read x[i, j] : vector<5x4xf32>  =>  for r in 0..5: buffer[r] = read x[i + r, j] */
function rowLoopPattern(options: SplitOptions, lowerScalable: boolean): Pattern {
  return vector.transferPattern('loop-over-rows', {
    masks: 'operand',
    handlesVectorElements: true,
    match(transfer) {
      const split = splitDepth(transfer, options);
      if (typeof split === 'string' || lowerScalable) return split;
      return hasScalableRowCount(transfer, split.depth) ? 'the number of rows depends on vscale' : split;
    },
    rewrite: ({ depth }, rw, transfer) => loopOverRows(rw, transfer, new Rows(rw, transfer, depth, 'branch')),
  });
}

/** read x[i, j] {(d0, d1) -> (d0)}  =>  for l in lanes: v[l] = load x[i + l, j] */
const laneLoop = vector.transferPattern('loop-over-lanes', {
  masks: 'operand',
  match(transfer) {
    if (!transfer.base.is(MemRefType)) return 'its base is a tensor';
    if (transfer.type.rank !== 1) return 'it is not a single row';
    if (transfer.map.isMinorIdentity() && hasAdjacentLanes(transfer)) return 'its lanes are neighbours in memory';
    return whyOtherElements(transfer) ?? true;
  },
  rewrite(_, rw, transfer) {
    const { base, mask, type, baseDims } = transfer;
    const inits = transfer.isRead ? [vector.broadcast(rw, transfer.padding, type)] : [];
    return scf.loopNest(rw, boundsOver(rw, type.dims), inits, (lane, carried) => {
      const { indices, isInside } = locate(rw, transfer, lane);
      const isOn = mask && vector.extract(rw, mask, baseDims[0] === undefined ? [0] : lane);
      const access = (): readonly Value[] =>
        transfer.isRead
          ? [vector.insert(rw, rw.emit(memref.Load, { memref: base, indices }), carried[0], lane)]
          : rw.create(memref.Store, { value: vector.extract(rw, transfer.vector, lane), memref: base, indices })
              .results;
      const conditions = [isInside, isOn].filter((condition) => condition !== undefined);
      return guarded(rw, allOf(rw, conditions), access, () => carried);
    }).results;
  },
});

/** print v  =>  loops that print its elements and the punctuation between them. */
const printLoops = pattern('loop-over-printed-lanes', vector.Print, {
  match: ({ source }) => (source?.is(VectorType) ? source : 'it prints no vector'),
  rewrite(source, rw, op) {
    const dims = source.type.rank > 0 ? source.type.dims : [Dim.unit];
    const rowAt = rowReader(rw, op, vector.broadcast(rw, source, dims), dims.length - 1);
    const punctuate = (punctuation: typeof op.punctuation): readonly Value[] =>
      rw.create(vector.Print, { punctuation }).results;
    const printList = (dim: Dim, printItem: (counter: Value) => void): void => {
      punctuate('open');
      scf.forLoop(rw, boundsOver(rw, [dim])[0], (counter) => {
        scf.ifThenElse(rw, rw.emit(arith.CmpI, { predicate: 'ne', lhs: counter, rhs: rw.index(0) }), () =>
          punctuate('comma'),
        );
        printItem(counter);
      });
      punctuate('close');
    };
    const printFrom = (position: readonly Value[]): void => {
      const dim = dims[position.length];
      const row = position.length === dims.length - 1 ? rowAt(position) : undefined;
      printList(dim, (counter) =>
        row
          ? rw.create(vector.Print, { source: vector.extract(rw, row, [counter]), punctuation: 'no_punctuation' })
          : printFrom([...position, counter]),
      );
    };
    printFrom([]);
    // A bare `vector.print` would, in the text, take the result of the next op for its operand.
    return op.punctuation === 'newline' ? rw.create(vector.Print, { stringLiteral: '\n' }) : punctuate(op.punctuation);
  },
});

export function toScfPatterns({
  targetRank,
  fullUnroll,
  lowerTensors = false,
  lowerScalable = false,
}: ToScfOptions): Pattern[] {
  const options: SplitOptions = { rank: Math.max(targetRank, 1), guard: 'branch', onTensors: lowerTensors };
  return [
    memoryOrderPattern(options),
    ...(fullUnroll ? [unrollRowsPattern(options)] : []),
    rowLoopPattern(options, lowerScalable),
    ...(options.rank === 1 ? [laneLoop] : []),
    elementToAccess,
    printLoops,
  ];
}
