import './split-ops.ts';
import './tile-aggregates.ts';
import './tile-pad.ts';
import './tile-relayout.ts';
import './tile-structured.ts';
import './transform-ops.ts';

export { fuseConsumer } from './fuse-consumer.ts';
export { type FusedInto, fuseAllInto, fuseInto } from './fuse-into-loop.ts';
export { type Fused, type FusionOptions, tileAndFuse } from './fuse-producers.ts';
export { type Tile, Tileable, type TiledOp, type TilePlan, type TilingView, takeTile } from './interface.ts';
export type { TileLoop, TilingOptions } from './loops.ts';
export { type PartialReductionOptions, type TiledReduction, tileReduction } from './partial-reduction.ts';
export { sliceCleanups, tilingCanonicalizations } from './slice-patterns.ts';
export { buildMultiTileSizes, continuousTileSizes, multiTileSizes, split, splitIntoChunks } from './split.ts';
export { type SplitReduction, type SplitReductionOptions, splitReduction } from './split-reduction.ts';
export { scalarize, type Tiled, tile, tileToForall } from './tile.ts';
