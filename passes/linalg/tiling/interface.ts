/** What an op must say about itself to be tiled, split and fused. */
import type { Slice } from '../../../dialects/common/slices.ts';
import type * as linalg from '../../../dialects/linalg/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type Builder,
  DestinationStyle,
  defineInterface,
  fail,
  MemRefType,
  type Mixed,
  type Operation,
  type Use,
  type Value,
} from '../../../ir/index.ts';

/** A box of iterations or of elements: one offset and size for each loop or dimension. */
export interface Tile {
  readonly offsets: readonly Mixed[];
  readonly sizes: readonly Mixed[];
}

/** The work of one tile. */
export interface TiledOp {
  readonly op: Operation;
  /** The tile's part of each result. */
  readonly values: readonly Value[];
}

/** Builds a tile. Being handed one changes nothing, so a transformation can still decline. */
export type TilePlan = (builder: Builder) => Tile;

/** What an op says of its loops, and how it builds one tile of them. */
export interface TilingView {
  readonly iterators: readonly linalg.IteratorType[];
  /** Each loop's trip count. Loops start at zero. */
  loopRanges(builder: Builder): readonly Mixed[];
  /**
   * Why the loops cannot be cut so. For each loop, `steps` has a number that divides the offset of every tile, or 0 if
   * the loop stays whole. `isParallel` says that the tiles may run at once.
   */
  checkCuts?(steps: readonly number[], isParallel: boolean): string | undefined;
  /** Builds the op for one tile. It takes its destinations from `inits`, which stand in for the op's own. */
  tile(builder: Builder, tile: Tile, inits: readonly Value[]): TiledOp;
  /** The part of a result that a tile gives. */
  resultTile(builder: Builder, result: Value, tile: Tile): Tile;
  /** For fusion as a producer: the iterations that compute just this part of a result, or why there are none. */
  tileOfResult?(result: Value, part: Tile): TilePlan | string;
  /** For fusion as a consumer: the iterations that read just this part of an operand, or why there are none. */
  tileOfOperand?(use: Use, part: Tile): TilePlan | string;
}

/** An op that can be tiled, split and fused. See `TilingView`. */
export const Tileable = defineInterface<TilingView>('TilingInterface');

export function asSlice({ offsets, sizes }: Tile): Slice {
  return { offsets, sizes, strides: sizes.map(() => 1) };
}

/** A slice of a tensor, or a view of a buffer. */
export function takeTile(builder: Builder, array: Value, tile: Tile): Value {
  return array.is(MemRefType)
    ? memref.subView(builder, array, asSlice(tile))
    : tensor.extractSlice(builder, array, asSlice(tile));
}

/** The op's own destinations, on tensors or buffers. */
export function initsOf(op: Operation): Value[] {
  return DestinationStyle.of(op)?.inits.map(({ value }) => value) ?? [];
}

/** A tensor to collect the tiles of each result in. */
export function buildDestinations(builder: Builder, op: Operation): Value[] {
  return op.results.map(
    (result) =>
      tensor.destinationOf(builder, result) ??
      fail(op, `'${op.name}' can be tiled, so it must have destinations or give the sizes of its results`),
  );
}

/** The op's destinations, with `tensors` in the place of those that its results come from. */
export function initsWith(op: Operation, tensors: readonly Value[]): readonly Value[] {
  return op.results.length > 0 ? tensors : initsOf(op);
}
