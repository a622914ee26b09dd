import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  type AffineExpr,
  type AffineMap,
  after,
  type Builder,
  constantExpr,
  dimExpr,
  dynamicPart,
  isArrayType,
  type Mixed,
  range,
  sameIndex,
  summands,
  symbolExpr,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { dropOverflowPromises } from '../../analysis/reductions/index.ts';
import { isWholeSize } from './coverage.ts';
import { knownDivisor } from './indices.ts';
import { type Tile, Tileable, type TilePlan, takeTile } from './interface.ts';

/** How far an index moves per step of each loop; undefined unless it is a constant plus multiples of loops, none negative. */
export function coefficientsOf(index: AffineExpr, numLoops: number): number[] | undefined {
  const coefficients = range(numLoops).fill(0);
  for (const term of summands(index)) {
    if (term.kind === 'constant') continue;
    const [loop, factor] = term.kind === 'mul' ? [term.lhs.asDim(), term.rhs.asConstant()] : [term.asDim(), 1];
    if (loop === undefined || factor === undefined || factor < 0) return undefined;
    coefficients[loop] += factor;
  }
  return coefficients;
}

/** Only then does the same map index a slice as it did the whole: `floordiv` and `mod` would lose their phase. */
export function hasLinearMaps({ maps, numLoops }: linalg.StructuredOp): boolean {
  return maps.every((map) => map.results.every((index) => coefficientsOf(index, numLoops)));
}

/** The index never falls as a loop goes on, so a tile's first and last iterations bound it. */
function isRising(index: AffineExpr, numLoops: number): boolean {
  const isDivided = index.kind === 'floordiv' && (index.rhs.asConstant() ?? 0) > 0;
  return coefficientsOf(isDivided ? index.lhs : index, numLoops) !== undefined;
}

/** The index counts from the start of a slice as it did from the start of the whole, for tiles at multiples of `steps`. */
function survivesCuts(index: AffineExpr, steps: readonly number[]): boolean {
  if (coefficientsOf(index, steps.length)) return true;
  const divisor = isRising(index, steps.length) ? index.rhs.asConstant() : undefined;
  const coefficients = coefficientsOf(index.lhs, steps.length);
  return steps.every((step, loop) =>
    divisor && coefficients ? (coefficients[loop] * step) % divisor === 0 : step === 0 || !index.usesDim(loop),
  );
}

/** The part of an operand that a tile reaches. A constant term stays in the map, not in the offset. */
function operandTile(builder: Builder, operand: Value, map: AffineMap, tile: Tile): Tile {
  const loops = range(map.numDims);
  const spans = map.results.map((index, dim): [Mixed, Mixed] => {
    const loop = index.asDim();
    if (loop !== undefined) return [tile.offsets[loop], tile.sizes[loop]];
    if (!isRising(index, map.numDims)) return [0, linalg.buildSize(builder, operand, dim)];
    const moved = index.sub(index.replace(loops.map(() => constantExpr(0))));
    const reach = index.replace(loops.map((each) => dimExpr(each).sub(1))).add(1);
    const offset = affine.applyFolded(builder, map.withResults([moved]), tile.offsets);
    const size = affine.applyFolded(builder, map.withResults([reach]), tile.sizes);
    return [
      offset,
      clampIfEmpty(
        builder,
        size,
        loops.filter((each) => index.usesDim(each)).map((each) => tile.sizes[each]),
      ),
    ];
  });
  return { offsets: spans.map(([offset]) => offset), sizes: spans.map(([, size]) => size) };
}

/** A thread's tile may be empty, and lie past the end. Its window must then be empty too. */
function clampIfEmpty(builder: Builder, size: Mixed, counts: readonly Mixed[]): Mixed {
  return dynamicPart(counts)
    .filter((count) => count.producer(affine.Max))
    .reduce((rest, count) => {
      const isEmpty = builder.emit(arith.CmpI, { predicate: 'eq', lhs: count, rhs: builder.index(0) });
      return builder.emit(arith.Select, { condition: isEmpty, trueValue: count, falseValue: builder.index(rest) });
    }, size);
}

const isSliced = (operand: Value, map: AffineMap): boolean => isArrayType(operand.type) && map.numResults > 0;

export function sliceOperand(builder: Builder, operand: Value, map: AffineMap, tile: Tile): Value {
  return isSliced(operand, map) ? takeTile(builder, operand, operandTile(builder, operand, map, tile)) : operand;
}

/** Makes the `linalg.index` ops of a tile's op count from the start of the whole op. */
export function offsetIndices(builder: Builder, tiled: linalg.StructuredOp, offsets: readonly Mixed[]): void {
  for (const { dim, result } of tiled.indexOps) {
    if (sameIndex(offsets[dim], 0) || !result.op) continue;
    const uses = result.uses;
    const shifted = builder.at(after(result.op), () =>
      affine.applyComposed(builder, dimExpr(0).add(symbolExpr(0)), [offsets[dim], result]),
    );
    for (const use of uses) use.set(shifted);
  }
}

/** The terms of a sum keep their order if only its outermost loop is cut. */
function reordersTerms({ reductionLoops }: linalg.StructuredOp, { offsets }: Tile): boolean {
  return reductionLoops.slice(1).some((loop) => !sameIndex(offsets[loop], 0));
}

/** A copy of a structured op that does the work of one tile, on slices of its operands. */
export function tileStructured(
  builder: Builder,
  view: linalg.StructuredOp,
  tile: Tile,
  inits = view.inits,
): linalg.StructuredOp {
  const operands = [...view.inputs, ...inits];
  const parts = operands.map((operand, i) =>
    isSliced(operand, view.maps[i]) ? operandTile(builder, operand, view.maps[i], tile) : undefined,
  );
  const tiled = view.cloneOn(
    builder,
    parts.map((part, i) => (part ? takeTile(builder, operands[i], part) : operands[i])),
  );
  offsetIndices(builder, tiled, tile.offsets);
  if (reordersTerms(view, tile)) dropOverflowPromises(tiled);
  return tiled;
}

function checkCuts(view: linalg.StructuredOp, steps: readonly number[], isParallel: boolean): string | undefined {
  if (view.onBuffers && view.op.results.length > 0 && view.op.results.length < view.inits.length)
    return 'the op writes to both tensors and buffers';
  const lost = view.maps.flatMap((map) => map.results).find((index) => !survivesCuts(index, steps));
  if (lost) return `the index '${lost}' would not reach the same elements from the start of a tile`;
  const isCut = (index: AffineExpr): boolean => steps.some((step, loop) => step !== 0 && index.usesDim(loop));
  const shared = view.initMaps
    .flatMap((map) => map.results)
    .find((index) => index.asDim() === undefined && isCut(index));
  return isParallel && shared ? `tiles that write through the index '${shared}' may overlap` : undefined;
}

/** Loops that the operand does not span stay whole. */
function tileThrough(view: linalg.StructuredOp, use: Use, part: Tile): TilePlan | string {
  const map = view.mapOf(use);
  if (!map.isProjectedPermutation()) return `operand #${use.index} is not indexed by distinct loops`;
  const dims = range(view.numLoops).map((loop) => map.resultOfDim(loop));
  const steps = dims.map((dim) =>
    dim === undefined || isWholeSize(part, use.value, dim) ? 0 : knownDivisor(part.offsets[dim]) || 1,
  );
  if (view.reductionLoops.some((loop) => steps[loop] !== 0)) return 'the tile cuts a reduction';
  const wholeLoop = (builder: Builder, loop: number): Mixed => {
    const [source] = view.dimsOfLoop(loop);
    return linalg.buildSize(builder, source.use.value, source.dim);
  };
  return (
    checkCuts(view, steps, !view.isInit(use)) ??
    ((builder) => ({
      offsets: dims.map((dim) => (dim === undefined ? 0 : part.offsets[dim])),
      sizes: dims.map((dim, loop) => (dim === undefined ? wholeLoop(builder, loop) : part.sizes[dim])),
    }))
  );
}

Tileable.implement(linalg.Structured, (op) => {
  const view = linalg.structured(op);
  return {
    iterators: view.iterators,
    loopRanges: (builder) => view.buildLoopRanges(builder),
    checkCuts: (steps, isParallel) => checkCuts(view, steps, isParallel),
    tile(builder, tile, inits) {
      const tiled = tileStructured(builder, view, tile, inits).op;
      return { op: tiled, values: tiled.results };
    },
    resultTile(builder, result, tile) {
      const init = view.initOf(result);
      return operandTile(builder, init.value, view.mapOf(init), tile);
    },
    tileOfResult: (result, part) => tileThrough(view, view.initOf(result), part),
    tileOfOperand: (use, part) => tileThrough(view, use, part),
  };
});
