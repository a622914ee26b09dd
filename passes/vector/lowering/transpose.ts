/** Transposes as moves of elements or as shuffles. */
import * as llvm from '../../../dialects/llvm/index.ts';
import * as vector from '../../../dialects/vector/index.ts';
import {
  allIndices,
  applyPermutation,
  type Builder,
  IndexType,
  type Pattern,
  pattern,
  range,
  type Value,
} from '../../../ir/index.ts';
import { areFixed, assemble, leastSizes, pieceAt, poisonOf, withPiece } from './pieces.ts';

export const TRANSPOSE_STRATEGIES = ['eltwise', 'shuffle1d', 'shuffle16x16', 'llvmintr'] as const;
export type TransposeStrategy = (typeof TRANSPOSE_STRATEGIES)[number];

/** transpose(v)  =>  an extract and an insert for each element, or for each row that stays whole */
const transposeToMoves = pattern('transpose-to-moves', vector.Transpose, {
  match({ vector: { type }, permutation }) {
    const moved = type.dims.slice(0, permutation.findLastIndex((from, to) => from !== to) + 1);
    return areFixed(moved) ? leastSizes(moved) : 'it moves a scalable dim';
  },
  rewrite(shape, rw, { vector: source, permutation, result }) {
    const order = permutation.slice(0, shape.length);
    let whole = poisonOf(rw, result.type);
    for (const at of allIndices(shape))
      whole = withPiece(rw, whole, applyPermutation(at, order), pieceAt(rw, source, at));
    return whole;
  },
});

interface Matrix {
  readonly rows: number;
  readonly columns: number;
}

/** A transpose that swaps the only two dims that are not 1. */
function matrixOf({ vector: { type }, permutation }: vector.TransposeOp): Matrix | string {
  if (type.isScalable) return 'it is scalable';
  const [first, second, ...others] = permutation.filter((dim) => !type.dims[dim].isUnit);
  if (others.length > 0 || !(first > second)) return 'it does not swap just two dims';
  return { rows: type.dims[second].min, columns: type.dims[first].min };
}

/** Within each group of four lanes, takes runs from the low or high halves of two vectors in turn. */
const unpackMask = (run: 1 | 2, half: number): number[] =>
  range(16).map((lane) => {
    const [group, place] = [lane - (lane % 4), lane % 4];
    return group + 2 * half + (run === 1 ? (place >> 1) + 16 * (place & 1) : (place & 1) + 16 * (place >> 1));
  });

/** The even or the odd groups of four lanes. */
const groupMask = (parity: number): number[] => range(16).map((lane) => 8 * (lane >> 2) + 4 * parity + (lane % 4));

/** Four rounds of 16 shuffles, each of which is one AVX-512 instruction. */
function transposeSixteen(b: Builder, source: Value): Value {
  const matrix = vector.shapeCast(b, source, [16, 16]);
  const round = (
    rows: readonly Value[],
    step: (row: number) => [first: number, distance: number, mask: number[]],
  ): Value[] =>
    range(16)
      .map(step)
      .map(([first, distance, mask]) => b.emit(vector.Shuffle, { v1: rows[first], v2: rows[first + distance], mask }));
  let rows = range(16).map((row) => vector.extract(b, matrix, [row]));
  rows = round(rows, (row) => [row & ~1, 1, unpackMask(1, row & 1)]);
  rows = round(rows, (row) => [(row & ~3) + ((row >> 1) & 1), 2, unpackMask(2, row & 1)]);
  rows = round(rows, (row) => [row & ~4, 4, groupMask((row >> 2) & 1)]);
  rows = round(rows, (row) => [row & ~8, 8, groupMask(row >> 3)]);
  return assemble(b, poisonOf(b, matrix.type), 1, ([row]) => rows[row]);
}

/** transpose(v) : 16x16  =>  64 shuffles of rows */
export const transposeToRowShuffles = pattern('transpose-to-row-shuffles', vector.Transpose, {
  benefit: 3,
  match(op) {
    const matrix = matrixOf(op);
    if (typeof matrix === 'string') return matrix;
    return (matrix.rows === 16 && matrix.columns === 16) || 'it is not 16 by 16';
  },
  rewrite: (_, rw, op) => vector.shapeCast(rw, transposeSixteen(rw, op.vector), op.result.type),
});

/** transpose(v)  =>  shape_cast(shuffle(shape_cast(v))) */
const transposeToShuffle = pattern('transpose-to-shuffle', vector.Transpose, {
  benefit: 2,
  match: matrixOf,
  rewrite({ rows, columns }, rw, op) {
    const flat = vector.shapeCast(rw, op.vector, [rows * columns]);
    const mask = range(columns).flatMap((column) => range(rows).map((row) => row * columns + column));
    return vector.shapeCast(rw, rw.emit(vector.Shuffle, { v1: flat, v2: flat, mask }), op.result.type);
  },
});

/**
 * transpose m  =>  shape_cast (llvm.intr.matrix.transpose (shape_cast m))
 * LLVM's matrices are column-major, so our columns are its rows.
 */
const transposeToIntrinsic = pattern('transpose-to-intrinsic', vector.Transpose, {
  benefit: 2,
  match: (op) => (op.vector.type.element instanceof IndexType ? 'LLVM has no index type' : matrixOf(op)),
  rewrite({ rows, columns }, rw, op) {
    const matrix = vector.shapeCast(rw, op.vector, [rows * columns]);
    const args = { matrix, rows: columns, columns: rows, res: matrix.type };
    return vector.shapeCast(rw, rw.createNamed(llvm.intrinsic('matrix.transpose'), args).results[0], op.result.type);
  },
});

/** What a strategy does not take is moved element by element. */
export function transposePatterns(strategy: TransposeStrategy): Pattern[] {
  const preferred = {
    eltwise: [],
    shuffle1d: [transposeToShuffle],
    shuffle16x16: [transposeToRowShuffles, transposeToShuffle],
    llvmintr: [transposeToIntrinsic],
  };
  return [...preferred[strategy], transposeToMoves];
}
