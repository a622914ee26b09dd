import { DestinationStyle, type Operation, similarOp, takeRegion, type Use } from '../../../ir/index.ts';
import { type BufferizableView, isTensor, READS } from '../interface.ts';

/** For an op that is the same on buffers, but for having no results. `readsInit` is whether old contents matter. */
export function destinationStyleView(op: Operation, readsInit: (init: Use) => boolean): BufferizableView {
  const inits = DestinationStyle.of(op)?.inits.filter((use) => isTensor(use.value)) ?? [];
  return {
    role: (use) =>
      inits.includes(use) ? { reads: readsInit(use), writes: true, becomes: [op.results[inits.indexOf(use)]] } : READS,
    bufferize(rw) {
      const operands = op.operands.map((value) => (isTensor(value) ? rw.buffer(value) : value));
      rw.insert(similarOp(op, operands, [], op.regions.map(takeRegion)));
      return inits.map((init) => operands[init.index]);
    },
  };
}
