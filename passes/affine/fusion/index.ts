import * as affine from '../../../dialects/affine/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { type Block, definePass, option, Rewriter } from '../../../ir/index.ts';
import { Callers } from '../../analysis/memory/index.ts';
import { explainOption, explainRefusal } from '../nests.ts';
import { sinkSequentialLoops } from '../permute.ts';
import { BlockGraph } from './graph.ts';
import { type FusionOptions, fuseProducer, sharedBuffers } from './producers.ts';
import { fuseSibling } from './siblings.ts';

type Options = FusionOptions & { readonly explain: boolean };

const nestsOf = (block: Block): affine.ForOp[] => block.ops.filter((op) => op.is(affine.For));

function fuseProducersInto(graph: BlockGraph, destination: affine.ForOp, mostUsers: number, options: Options): void {
  const fused = new Set<affine.ForOp>();
  for (let count = -1; count !== fused.size; ) {
    count = fused.size;
    const producers = graph.producersOf(destination).filter((nest) => !fused.has(nest));
    for (const source of producers.reverse()) {
      const shared = source.isBefore(destination) ? sharedBuffers(graph, source, destination) : [];
      if (shared.length === 0 || shared.some((buffer) => graph.dependents(source, buffer).length > mostUsers)) continue;
      const outcome = fuseProducer(new Rewriter(), graph, source, destination, options);
      if (typeof outcome !== 'string') fused.add(source);
      else if (mostUsers > 1) explainRefusal(source, outcome, 'fused into its consumer', options);
    }
  }
}

function fuseProducers(graph: BlockGraph, mostUsers: number, options: Options): void {
  for (const nest of nestsOf(graph.block).reverse()) {
    if (nest.isErased || nest.results.length > 0) continue;
    const destination = sinkSequentialLoops(new Rewriter(), nest, graph.callers);
    graph.forget(nest);
    graph.forget(destination);
    fuseProducersInto(graph, destination, mostUsers, options);
  }
}

function fuseSiblings(graph: BlockGraph, options: Options): void {
  for (const destination of nestsOf(graph.block).reverse()) {
    for (const sibling of nestsOf(graph.block).reverse()) {
      if (destination.isErased || sibling === destination) continue;
      const read = new Set(graph.loadsOf(sibling).map((load) => load.memref));
      for (const buffer of new Set(graph.loadsOf(destination).map((load) => load.memref))) {
        // A buffer that nothing has filled is not worth keeping in the cache.
        const isFilled = !memref.viewedBuffer(buffer).op || graph.isWrittenBefore(destination, buffer);
        if (sibling.isErased || !read.has(buffer) || !isFilled) continue;
        const outcome = fuseSibling(new Rewriter(), graph, [sibling, destination], buffer, options);
        explainRefusal(sibling, outcome, 'fused with its sibling', options);
      }
    }
  }
}

export const fusion = definePass('affine-loop-fusion', {
  summary: 'Fuses affine loop nests that share buffers, and shrinks the buffers that only pass values between them.',
  options: {
    mode: option.choice('Which pairs to fuse: both kinds, producers and consumers, or readers of one buffer.', [
      'greedy',
      'producer',
      'sibling',
    ]),
    maximal: option.boolean('Fuses as deep as is legal, whatever it costs.'),
    computeTolerance: option.number('The fraction of work that fusion may add.', 0.3),
    fastMemSpace: option.integer('The memory space for small private buffers.', 0),
    localBufThreshold: option.integer('The size in KiB up to which a private buffer is small.', 0),
    ...explainOption,
  },
  run(root, options) {
    const callers = new Callers(root);
    const blocks: Block[] = [];
    root.walk((op) => blocks.push(...op.regions.flatMap((region) => region.blocks)));
    for (const block of blocks.filter((candidate) => nestsOf(candidate).length > 1)) {
      const graph = new BlockGraph(block, callers);
      const used = block.ops.filter((op) => op.is(memref.Alloc) && !op.isUnused);
      // Producers with one consumer go first, since siblings that have fused may leave others with only one.
      if (options.mode === 'greedy') fuseProducers(graph, 1, options);
      if (options.mode !== 'producer') fuseSiblings(graph, options);
      if (options.mode !== 'sibling') fuseProducers(graph, Number.POSITIVE_INFINITY, options);
      for (const allocation of used) if (allocation.isUnused) allocation.erase();
    }
  },
});
