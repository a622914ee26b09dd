import * as affine from '../../../dialects/affine/index.ts';
import type { StructuredOp } from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type AffineExpr,
  type AffineMap,
  after,
  type Builder,
  constantExpr,
  dimExpr,
  isArrayType,
  MemRefType,
  type Mixed,
  range,
  sameIndex,
  summands,
  type Value,
} from '../../../ir/index.ts';

/** A box of a structured op's iterations: one offset and size for each loop. */
export interface Tile {
  readonly offsets: readonly Mixed[];
  readonly sizes: readonly Mixed[];
}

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
export function hasLinearMaps({ maps, numLoops }: StructuredOp): boolean {
  return maps.every((map) => map.results.every((index) => coefficientsOf(index, numLoops)));
}

/** The part of an operand that a tile reaches through a linear map. A constant term stays in the map, not in the offset. */
export function sliceOperand(builder: Builder, operand: Value, map: AffineMap, tile: Tile): Value {
  if (!isArrayType(operand.type) || map.results.length === 0) return operand;
  const atOrigin = (index: AffineExpr): AffineExpr => index.replace(range(map.numDims).map(() => constantExpr(0)));
  const atLast = (index: AffineExpr): AffineExpr =>
    index.replace(range(map.numDims).map((loop) => dimExpr(loop).sub(1)));
  const slice = {
    offsets: affine.applyAllFolded(
      builder,
      map.withResults(map.results.map((index) => index.sub(atOrigin(index)))),
      tile.offsets,
    ),
    sizes: affine.applyAllFolded(
      builder,
      map.withResults(map.results.map((index) => atLast(index).add(1))),
      tile.sizes,
    ),
    strides: map.results.map(() => 1),
  };
  return operand.is(MemRefType)
    ? memref.subView(builder, operand, slice)
    : tensor.extractSlice(builder, operand, slice);
}

/** Makes the `linalg.index` ops of a tile's op count from the start of the whole op. */
export function offsetIndices(builder: Builder, tiled: StructuredOp, offsets: readonly Mixed[]): void {
  for (const { dim, result } of tiled.indexOps) {
    if (sameIndex(offsets[dim], 0) || !result.op) continue;
    const uses = result.uses;
    const shifted = builder.at(after(result.op), () =>
      affine.applyComposed(builder, dimExpr(0).add(dimExpr(1)), [result, offsets[dim]]),
    );
    for (const use of uses) use.set(shifted);
  }
}

/** A copy of a structured op with linear maps that does the work of one tile, on slices of its operands. */
export function tileStructured(builder: Builder, view: StructuredOp, tile: Tile): StructuredOp {
  const tiled = view.cloneOn(
    builder,
    view.op.operands.map((operand, i) => sliceOperand(builder, operand, view.maps[i], tile)),
  );
  offsetIndices(builder, tiled, tile.offsets);
  return tiled;
}
