/** The steps that tile and fuse. */

import * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import { defineTransformOp, onTarget, opHandle, opHandleOrParam } from '../../../dialects/transform/index.ts';
import {
  boolArrayProp,
  counted,
  flagProp,
  isDynamic,
  type Mixed,
  type Operation,
  optional,
  type Value,
  variadic,
} from '../../../ir/index.ts';
import { fuseConsumer } from './fuse-consumer.ts';
import { fuseAllInto } from './fuse-into-loop.ts';
import { tileAndFuse } from './fuse-producers.ts';
import {
  checkSizeList,
  NOT_STRUCTURED,
  SIGNATURE,
  scalableSizeList,
  sizeHandles,
  sizeList,
  sizesFor,
  staticSizes,
} from './script-syntax.ts';
import { sliceCleanups } from './slice-patterns.ts';
import { scalarize, type Tiled, tile, tileToForall } from './tile.ts';

const payloadOf = (outcome: Tiled | string): Operation[] | string =>
  typeof outcome === 'string' ? outcome : [outcome.tiled, ...outcome.loops];

function checkLoopCount(wanted: number, loops: readonly Value[]): string | undefined {
  return wanted === loops.length
    ? undefined
    : `makes ${counted(wanted, 'loop')}, but has ${counted(loops.length, 'result')} for loops`;
}

const countCuts = (sizes: readonly number[]): number => sizes.filter((size) => size !== 0).length;

defineTransformOp('transform.structured.tile_using_for', {
  summary: 'Tiles ops to nests of scf.for. A size in brackets is multiplied by vscale.',
  operands: { target: opHandle, dynamic_sizes: sizeHandles },
  results: { tiled_linalg_op: opHandle, loops: variadic(opHandle) },
  props: { static_sizes: staticSizes, interchange: staticSizes, scalable_sizes: boolArrayProp.orElse([]) },
  consumes: ['target'],
  format: `$target 'tile_sizes' custom<scalableSizeList>($dynamic_sizes, $static_sizes, $scalable_sizes)
    ('interchange' '=' $interchange^)? ${SIGNATURE}`,
  directives: { scalableSizeList },
  verify: (op) =>
    op.staticSizes.length === op.scalableSizes.length
      ? (checkSizeList(op.staticSizes, op.dynamicSizes) ?? checkLoopCount(countCuts(op.staticSizes), op.loops))
      : `has ${counted(op.staticSizes.length, 'size')}, but says of ${op.scalableSizes.length} whether they are scalable`,
  applyToEach(target, op, state, position) {
    const rw = state.rewriter;
    const sizes = sizesFor(state, op, position, op.staticSizes, op.dynamicSizes);
    return payloadOf(tile(rw, target, { sizes, scalable: op.scalableSizes, interchange: op.interchange }));
  },
});

defineTransformOp('transform.structured.tile_using_forall', {
  summary: 'Tiles ops to one scf.forall, by the size of the tiles or by their number.',
  operands: {
    target: opHandle,
    num_threads: sizeHandles,
    tile_sizes: sizeHandles,
    packed_num_threads: optional(opHandleOrParam),
    packed_tile_sizes: optional(opHandleOrParam),
  },
  results: { tiled_op: opHandle, forall_op: opHandle },
  props: { static_num_threads: staticSizes, static_tile_sizes: staticSizes, mapping: scf.mappingProp },
  consumes: ['target'],
  format: `$target oilist('num_threads' custom<sizeList>($num_threads, $static_num_threads, $packed_num_threads)
    | 'tile_sizes' custom<sizeList>($tile_sizes, $static_tile_sizes, $packed_tile_sizes))
    ('(' 'mapping' '=' $mapping^ ')')? ${SIGNATURE}`,
  directives: { sizeList },
  verify(op) {
    const threads = [op.staticNumThreads.length > 0, op.packedNumThreads].filter(Boolean).length;
    const sizes = [op.staticTileSizes.length > 0, op.packedTileSizes].filter(Boolean).length;
    if (threads > 1 || sizes > 1) return 'has the same sizes both as a list and in one handle';
    if (threads + sizes === 0) return `needs 'num_threads' or 'tile_sizes'`;
    return checkSizeList(op.staticNumThreads, op.numThreads) ?? checkSizeList(op.staticTileSizes, op.tileSizes);
  },
  applyToEach(target, op, state, position) {
    const read = (packed: Value | undefined, numbers: readonly number[], handles: readonly Value[]): Mixed[] =>
      packed ? state.sizes(packed) : sizesFor(state, op, position, numbers, handles);
    const threads = read(op.packedNumThreads, op.staticNumThreads, op.numThreads);
    const cuts =
      threads.length > 0 ? { threads } : { sizes: read(op.packedTileSizes, op.staticTileSizes, op.tileSizes) };
    return payloadOf(tileToForall(state.rewriter, target, { ...cuts, mapping: op.mapping }));
  },
});

defineTransformOp('transform.structured.scalarize', {
  summary: 'Tiles the loops of unknown length by 1.',
  ...onTarget,
  results: { result: opHandle },
  format: `$target ${SIGNATURE}`,
  applyToEach: (target, _, { rewriter }) =>
    target.is(linalg.Structured) ? payloadOf(scalarize(rewriter, linalg.structured(target))) : NOT_STRUCTURED,
});

defineTransformOp('transform.structured.fuse', {
  summary: 'Tiles ops, and computes the tiles of their producers within the new loops.',
  operands: { target: opHandle, tile_sizes: sizeHandles, tile_interchange: sizeHandles },
  results: { transformed: opHandle, loops: variadic(opHandle) },
  props: {
    static_tile_sizes: staticSizes,
    static_tile_interchange: staticSizes,
    apply_cleanup: flagProp,
    use_forall: flagProp,
  },
  consumes: ['target'],
  format: `$target oilist('tile_sizes' custom<sizeList>($tile_sizes, $static_tile_sizes)
    | 'interchange' custom<sizeList>($tile_interchange, $static_tile_interchange)) ${SIGNATURE}`,
  directives: { sizeList },
  verify(op) {
    const order = op.staticTileInterchange.filter((loop) => !isDynamic(loop));
    if (new Set(order).size < order.length || order.some((loop) => loop < 0 || loop >= op.staticTileSizes.length))
      return `needs distinct loops below ${op.staticTileSizes.length} in its interchange, not [${order.join(', ')}]`;
    return (
      checkSizeList(op.staticTileSizes, op.tileSizes) ??
      checkSizeList(op.staticTileInterchange, op.tileInterchange) ??
      checkLoopCount(op.useForall ? 1 : countCuts(op.staticTileSizes), op.loops)
    );
  },
  applyToEach(target, op, state, position) {
    const interchange = sizesFor(state, op, position, op.staticTileInterchange, op.tileInterchange);
    if (!interchange.every((loop) => typeof loop === 'number')) return 'the interchange is not constant';
    const sizes = sizesFor(state, op, position, op.staticTileSizes, op.tileSizes);
    const cleanup = op.applyCleanup ? sliceCleanups() : undefined;
    return payloadOf(tileAndFuse(state.rewriter, target, { sizes, interchange, forall: op.useForall, cleanup }));
  },
});

defineTransformOp('transform.structured.fuse_into_containing_op', {
  summary: 'Computes what a loop uses of some producers within that loop.',
  operands: { producer_op: opHandle, containing_op: opHandle },
  results: { fused_op: opHandle, new_containing_op: opHandle },
  consumes: ['producer_op'],
  format: `$producer_op 'into' $containing_op ${SIGNATURE}`,
  apply(op, state) {
    const containers = state.ops(op.containingOp);
    if (containers.length !== 1) return `it needs one containing op, but has ${containers.length}`;
    state.rewriter.focus(containers[0]);
    const outcome = fuseAllInto(state.rewriter, state.ops(op.producerOp), containers[0]);
    if (typeof outcome === 'string') return outcome;
    state.set(op.fusedOp, outcome.fused);
    state.set(op.newContainingOp, outcome.container);
    return undefined;
  },
});

defineTransformOp('transform.structured.fuse_consumer', {
  summary: "Moves ops that read a tiled loop's result into that loop, to work on each tile as it is made.",
  operands: { consumer: opHandle, loop: opHandle },
  results: { fused_op: opHandle, new_loop: opHandle },
  consumes: ['consumer'],
  format: `$consumer 'into' $loop ${SIGNATURE}`,
  applyToEach(target, op, state) {
    const loops = state.ops(op.loop);
    return loops.length === 1
      ? payloadOf(fuseConsumer(state.rewriter, target, loops[0]))
      : `it needs one loop, but has ${loops.length}`;
  },
});
