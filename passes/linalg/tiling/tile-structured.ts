import * as affine from '../../../dialects/affine/index.ts';
import * as arith from '../../../dialects/arith/index.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import {
  type AffineExpr,
  AffineMap,
  after,
  type Builder,
  constantExpr,
  dimExpr,
  dynamicPart,
  isArrayType,
  type Mixed,
  range,
  sameIndex,
  symbolExpr,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { dropOverflowPromises } from '../../analysis/reductions/index.ts';
import { isWholeSize } from './coverage.ts';
import { knownDivisor } from './indices.ts';
import { type Tile, Tileable, type TilePlan, takeTile } from './interface.ts';
import { coefficientsOf, isRising, readElement, reversedLoopsOf, survivesCuts, whyIndexIsLost } from './subscripts.ts';

/** Only then does the same map index a slice as it did the whole: `floordiv` and `mod` would lose their phase. */
export function hasLinearMaps({ maps, numLoops }: linalg.StructuredOp): boolean {
  return maps.every((map) => map.results.every((index) => coefficientsOf(index, numLoops)));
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

/** The part of an init that a tile writes. Along an index `c - i`, it starts where the tile's last iteration does. */
function initTile(builder: Builder, view: linalg.StructuredOp, init: Use, tile: Tile): Tile {
  const map = view.mapOf(init);
  const reversed = reversedLoopsOf(view);
  const loops = map.results.map((index) => reversed.find((loop) => index.usesDim(loop)));
  const plain = map.withResults(
    map.results.map((index, dim) => (loops[dim] === undefined ? index : dimExpr(loops[dim]))),
  );
  const { offsets, sizes } = operandTile(builder, init.value, plain, tile);
  const last = dimExpr(0).add(dimExpr(1)).sub(1);
  return {
    sizes,
    offsets: offsets.map((offset, dim) =>
      loops[dim] === undefined
        ? offset
        : affine.applyFolded(builder, map.results[dim].replace(range(map.numDims).map(() => last)), [
            offset,
            sizes[dim],
          ]),
    ),
  };
}

/**
 * For subscripts such as `6 - i` or `i mod 3`, which no slice keeps: the body reads those inputs from the whole, by
 * `linalg.index`. Their slices stay as operands, since loops may take their lengths from them.
 */
function tileIrregular(
  builder: Builder,
  view: linalg.StructuredOp,
  tile: Tile,
  inits: readonly Value[],
): linalg.StructuredOp {
  const steps = tile.offsets.map((offset) => knownDivisor(offset));
  const reversed = reversedLoopsOf(view);
  const inputMaps = view.inputMaps.map((map) =>
    map.withResults(map.results.map((index) => (survivesCuts(index, steps) ? index : constantExpr(0)))),
  );
  const initMaps = view.initMaps.map((map) =>
    map.withResults(
      map.results.map((index) => reversed.filter((loop) => index.usesDim(loop)).map(dimExpr)[0] ?? index),
    ),
  );
  const isReadInBody = (map: AffineMap, input: number): boolean =>
    map !== inputMaps[input] || reversed.some((loop) => map.usesDim(loop));
  const counterOf = (loop: number): Value => {
    const [counter, offset, size] = range(3).map(dimExpr);
    const place = reversed.includes(loop) ? size.sub(1).sub(counter) : counter;
    const operands = [builder.emit(linalg.Index, { dim: loop }), tile.offsets[loop], tile.sizes[loop]];
    return builder.index(affine.applyFolded(builder, AffineMap.get(3, 0, [place.add(offset)]), operands));
  };
  const parts = {
    inputs: view.inputs.map((input, i) => sliceOperand(builder, input, inputMaps[i], tile)),
    inits: view.initUses.map((use, i) => takeTile(builder, inits[i], initTile(builder, view, use, tile))),
    maps: [...inputMaps, ...initMaps],
    iterators: view.iterators,
  };
  const tiled = linalg.structured(
    linalg.buildGeneric(builder, parts, (args) => {
      const counters = range(view.numLoops).map(counterOf);
      const elements = args.map((arg, i) =>
        i < view.inputs.length && isReadInBody(view.maps[i], i)
          ? readElement(builder, view.inputs[i], view.maps[i], counters)
          : arg,
      );
      return view.cloneBody(builder, elements, (loop) => counters[loop]);
    }),
  );
  if (reordersTerms(view, tile)) dropOverflowPromises(tiled);
  return tiled;
}

function checkCuts(view: linalg.StructuredOp, steps: readonly number[], isParallel: boolean): string | undefined {
  if (view.onBuffers && view.op.results.length > 0 && view.op.results.length < view.inits.length)
    return 'the op writes to both tensors and buffers';
  const reversed = reversedLoopsOf(view);
  const forwardSteps = steps.map((step, loop) => (reversed.includes(loop) ? 0 : step));
  const lost = whyIndexIsLost(view.initMaps, forwardSteps);
  if (lost) return lost;
  const isCut = (index: AffineExpr): boolean => forwardSteps.some((step, loop) => step !== 0 && index.usesDim(loop));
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
    // A consumer must read nothing of the loop's result but its slice.
    (view.isInit(use) ? undefined : whyIndexIsLost(view.maps, steps)) ??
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
      const steps = tile.offsets.map((offset) => knownDivisor(offset));
      const isRegular = !whyIndexIsLost(view.maps, steps) && reversedLoopsOf(view).length === 0;
      const tiled = (isRegular ? tileStructured : tileIrregular)(builder, view, tile, inits).op;
      return { op: tiled, values: tiled.results };
    },
    resultTile: (builder, result, tile) => initTile(builder, view, view.initOf(result), tile),
    tileOfResult: (result, part) => tileThrough(view, view.initOf(result), part),
    tileOfOperand: (use, part) => tileThrough(view, use, part),
  };
});
