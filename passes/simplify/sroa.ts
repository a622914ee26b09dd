import * as memref from '../../dialects/memref/index.ts';
import { anyOp, constantIndex, definePass, linearize, memo, type OpOf, Rewriter } from '../../ir/index.ts';

/** Larger arrays are better left in memory. */
const MOST_ELEMENTS = 16;

const Access = anyOp(memref.Load, memref.Store);

/** alloca : memref<2xi32>  =>  one alloca : memref<i32> for each element that is used. Says why, if it cannot. */
export function splitAllocation(rewriter: Rewriter, allocation: memref.AllocaOp): string | undefined {
  const { type } = allocation.memref;
  if (!type.isStatic || type.count < 2 || type.count > MOST_ELEMENTS) return `it needs 2 to ${MOST_ELEMENTS} elements`;
  if (type.layout) return 'its layout may put two elements in one place';
  const accesses = new Map<number, OpOf<typeof Access>[]>();
  for (const { op, index } of allocation.memref.uses) {
    if (!op.is(Access) || op.usesOf('memref')[0].index !== index) return `'${op.name}' needs the array as a whole`;
    const indices = op.indices.map((item) => constantIndex(item) ?? -1);
    if (indices.some((item, dim) => item < 0 || item >= type.shape[dim])) return 'an index is no constant in bounds';
    memo(accesses, linearize(indices, type.shape), (): OpOf<typeof Access>[] => []).push(op);
  }
  rewriter.focus(allocation);
  for (const [, ops] of [...accesses].sort(([a], [b]) => a - b)) {
    const element = rewriter.emit(memref.Alloca, { memref: type.withShape([]) });
    for (const op of ops) rewriter.update(op, { memref: element, indices: [] });
  }
  rewriter.erase(allocation);
  return undefined;
}

export const sroa = definePass('sroa', {
  summary: 'Splits small stack arrays that are only indexed by constants into single values.',
  run(root) {
    const rewriter = new Rewriter();
    for (const allocation of root.findAll(memref.Alloca)) splitAllocation(rewriter, allocation);
  },
});
