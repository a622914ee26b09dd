/** Packed layouts for the matrix product within a contraction. */
import * as affine from '../../../dialects/affine/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  anyOp,
  dimExpr,
  isDynamic,
  isPermutation,
  type Mixed,
  type Rewriter,
  range,
  symbolExpr,
} from '../../../ir/index.ts';
import { generalize, interchange } from '../forms/index.ts';
import { packStructured, planPacking, transposePacking } from './pack.ts';

/** Each list speaks of m, n and k in turn. */
export interface MatmulPacking {
  readonly sizes: readonly Mixed[];
  /** Where not 0, the tile is the whole dimension, rounded up to a multiple of this. */
  readonly multiples?: readonly number[];
  /** The place of each among the three innermost loops. */
  readonly order?: readonly number[];
}

/** The innermost m, n and k loops. */
function matmulLoops(view: linalg.StructuredOp): number[] | undefined {
  const dims = linalg.inferContractionDims(view);
  const loops = dims ? [dims.m, dims.n, dims.k].flatMap((some) => some.slice(-1)) : [];
  return loops.length === 3 ? loops : undefined;
}

/** Finds a matrix product in the op, makes its loops the innermost, and packs them. */
export function packMatmul(
  rw: Rewriter,
  view: linalg.StructuredOp,
  { sizes, multiples = [], order = [0, 1, 2] }: MatmulPacking,
): linalg.GenericOp | string {
  if (sizes.length !== 3 || ![0, 3].includes(multiples.length)) return 'm, n and k need one size each';
  if (order.length !== 3 || !isPermutation(order)) return 'the order of m, n and k is not a permutation of 0, 1 and 2';
  if (multiples.some((multiple) => multiple < 0)) return 'a multiple is negative';
  const loops = matmulLoops(view);
  if (!loops) return 'the op has no matrix product in it';
  const tiles = loops.map((loop, i) => ({ loop, size: multiples[i] || sizes[i] })).filter(({ size }) => size !== 0);
  const plan = planPacking(view, tiles);
  if (typeof plan === 'string') return plan;

  const others = range(view.numLoops).filter((loop) => !loops.includes(loop));
  const innermost = range(3).map((place) => order.indexOf(place));
  const generic = interchange(rw, generalize(rw.focus(view.op), view), [...others, ...innermost.map((i) => loops[i])]);
  if (typeof generic === 'string') return generic;
  const ordered = linalg.structured(generic);
  rw.focus(generic);
  const ranges = multiples.some(Boolean) ? ordered.buildLoopRanges(rw).slice(others.length) : [];
  const roundedUp = dimExpr(0).ceilDiv(symbolExpr(0)).mul(symbolExpr(0));
  const innerSizes = innermost.map((i, place) =>
    multiples[i] ? affine.applyFolded(rw, roundedUp, [ranges[place], multiples[i]]) : sizes[i],
  );
  return packStructured(rw, ordered, [...others.map(() => 0), ...innerSizes]);
}

/** Which levels of a matrix in blocks are stored column by column. */
export interface BlockOrder {
  readonly transposesOuter: boolean;
  readonly transposesInner: boolean;
}

export interface BlockPacking extends MatmulPacking {
  readonly sizes: readonly number[];
  readonly allowsPadding: boolean;
  readonly lhs: BlockOrder;
  readonly rhs: BlockOrder;
}

function isPlainMatmul(view: linalg.StructuredOp): boolean {
  if (view.op.is(linalg.BatchMatmul)) return !linalg.hasUserMaps(view.op);
  const isMatrices = view.numLoops === 3 && view.maps.every((map) => map.numResults === 2);
  return view.op.is(anyOp(linalg.Matmul, linalg.Generic)) && isMatrices && linalg.isContraction(view);
}

/** Lays the three matrices of a matmul or batch matmul out in blocks. */
export function blockPackMatmul(
  rw: Rewriter,
  view: linalg.StructuredOp,
  options: BlockPacking,
): linalg.GenericOp | string {
  const loops = isPlainMatmul(view) ? matmulLoops(view) : undefined;
  if (!loops) return 'the op is not a plain matmul or batch matmul';
  if (options.sizes.some((size) => size <= 0)) return 'the block sizes must be positive';
  const ranges = view.knownLoopRanges;
  const isWhole = (loop: number, i: number): boolean =>
    !isDynamic(ranges[loop]) && ranges[loop] % options.sizes[i] === 0;
  if (!options.allowsPadding && !loops.every(isWhole)) return 'the blocks may need padding';

  let generic = packMatmul(rw, view, options);
  for (const [operand, order] of [options.lhs, options.rhs].entries()) {
    if (typeof generic === 'string') break;
    const packed = linalg.structured(generic);
    const pack = packed.inputs[operand].producer(linalg.Pack);
    const rows = linalg.inferContractionDims(packed)?.[operand === 0 ? 'm' : 'k'];
    if (!pack || !rows) continue;
    const { results } = packed.maps[operand];
    const batch = results.length - 4;
    const swap = (first: number, rowLoop: number | undefined, wanted: boolean): number[] =>
      (results[first].asDim() !== rowLoop) === wanted ? [0, 1] : [1, 0];
    const outer = [...range(batch), ...swap(batch, rows.at(-2), order.transposesOuter).map((dim) => dim + batch)];
    const transposed = transposePacking(rw, pack, outer, swap(batch + 2, rows.at(-1), order.transposesInner));
    generic = typeof transposed === 'string' ? transposed : transposed.generic;
  }
  return generic;
}
