/** Puts a copy of a loop into the form that the analyses read: scf and arith, with nothing invariant or repeated inside. */
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  before,
  eraseDeadOps,
  isPure,
  type Operation,
  pattern,
  type Rewriter,
  rewriteOnce,
  sameElements,
  typesOf,
} from '../../ir/index.ts';
import { affineLowerings } from '../lowering/lower-affine.ts';
import { eliminateCommonSubexpressions } from '../simplify/index.ts';

/** `if c { a[i] = x } else { a[i] = y }`  =>  `a[i] = if c { x } else { y }`, which needs no mask. */
const mergeStores = pattern('merge-stores-of-branches', scf.If, {
  match(op) {
    const [first, second] = op.regions.map((region) => region.first?.terminator.previous);
    if (!first?.is(memref.Store) || !second?.is(memref.Store)) return 'a branch does not end with a store';
    return sameElements(first.operands.slice(1), second.operands.slice(1)) ? [first, second] : 'the places differ';
  },
  rewrite(stores, rw, op) {
    const { memref: buffer, indices, value } = stores[0];
    for (const store of stores) {
      const exit = store.next;
      exit?.setOperands([...exit.operands, store.value]);
      rw.erase(store);
    }
    const { results } = rw.recreate(op, { results: typesOf([...op.results, value]) });
    rw.create(memref.Store, { value: results[op.results.length], memref: buffer, indices });
    return results.slice(0, -1);
  },
});

/** Moves what is invariant out of each loop, from within its conditionals too, and merges or erases what is redundant. */
export function tidy(rw: Rewriter, scope: scf.ExecuteRegionOp): void {
  for (const loop of scope.findAll(scf.For)) {
    loop.body.entry.walk((op) => {
      const isPlain = op.results.length > 0 && op.regions.length === 0 && isPure(op);
      if (isPlain && !op.operands.some((operand) => loop.encloses(operand))) rw.move(op, before(loop));
    });
  }
  eliminateCommonSubexpressions(scope);
  eraseDeadOps(scope.regions[0], rw);
}

export interface WorkingCopy {
  /** Stands before the original, and gives the same results. The caller inlines it or erases it. */
  readonly scope: scf.ExecuteRegionOp;
  readonly loop: scf.ForOp;
}

export function makeWorkingCopy(rw: Rewriter, original: Operation): WorkingCopy {
  rw.focus(original);
  const body = rw.region([], () => rw.create(scf.Yield, { operands: rw.clone(original).results }));
  const scope = rw.create(scf.ExecuteRegion, { results: typesOf(original.results), body });
  rewriteOnce(scope, affineLowerings);
  const [loop] = scope.findAll(scf.For);
  tidy(rw, scope);
  rewriteOnce(scope, [mergeStores]);
  return { scope, loop };
}
