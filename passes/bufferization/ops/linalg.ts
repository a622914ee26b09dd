import * as linalg from '../../../dialects/linalg/index.ts';
import type { Use } from '../../../ir/index.ts';
import { Bufferizable } from '../interface.ts';
import { destinationStyleView } from './destination-style.ts';

Bufferizable.implement(linalg.Structured, (op) => {
  const view = linalg.structured(op);
  const isFullyWritten = (init: Use): boolean => {
    const map = view.mapOf(init);
    return map.isPermutation() || (map.isProjectedPermutation() && view.staticLoopRanges.every((size) => size > 0));
  };
  const common = destinationStyleView(op, (init) => view.reads(init) || !isFullyWritten(init));
  return {
    ...common,
    role: (use, facts) => (view.isInit(use) || view.reads(use) ? (common.role?.(use, facts) ?? {}) : {}),
    isElementwise: (read, write) =>
      view.reductionLoops.length === 0 && view.mapOf(read).isIdentity() && view.mapOf(write).isIdentity(),
  };
});

Bufferizable.implement(linalg.Softmax, (op) => destinationStyleView(op, () => false));
