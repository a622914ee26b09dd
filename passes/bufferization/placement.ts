/** Passes that move allocations to where they are cheaper. */
import * as affine from '../../dialects/affine/index.ts';
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as scf from '../../dialects/scf/index.ts';
import {
  AllocationScope,
  after,
  anyOp,
  type Block,
  before,
  Dominance,
  definePass,
  Loop,
  type Operation,
  option,
  RegionFlow,
  Rewriter,
  strideInBytes,
  Terminator,
  type Use,
  type Value,
} from '../../ir/index.ts';
import { provably } from '../analysis/value-bounds/index.ts';
import { isEntered } from '../simplify/loop-entry.ts';
import { aliasesFrom, isFreed, isLost, nextAliases } from './buffer-flow.ts';

const usesWithin = (aliases: readonly Value[]): Use[] => aliases.flatMap((alias) => alias.uses);
const SequentialLoop = anyOp(scf.For, scf.While, affine.For);

/** Moves each allocation whose buffer dies with its iteration out of the sequential loops around it, along with its `dealloc`. */
export function hoistFromLoops(rw: Rewriter, root: Operation): void {
  for (const alloc of root.findAll(memref.AllocLike)) {
    if (!alloc.parentOp?.is(SequentialLoop)) continue;
    const uses = usesWithin(aliasesFrom(alloc.memref, alloc.parentOp));
    const [free, ...otherFrees] = uses.filter(isFreed).map((use) => use.op);
    const isFreedPlainly =
      !free || (free.is(memref.Dealloc) && free.memref === alloc.memref && free.block === alloc.block);
    if (uses.some(isLost) || !isFreedPlainly || otherFrees.length > 0) continue;
    const staysInIteration = (loop: Operation): boolean =>
      !uses.some(({ op }) => op.has(Terminator) && op.parentOp === loop);
    for (let loop = alloc.parentOp; loop?.is(SequentialLoop) && loop !== root; loop = alloc.parentOp) {
      if (!staysInIteration(loop) || alloc.operands.some((size) => loop.encloses(size))) break;
      // A size such as `n - 1` is valid only if the loop runs.
      if (!alloc.operands.every((size) => provably(size, '>=', 0)) && !isEntered(loop)) break;
      rw.move(alloc, before(loop));
      if (free) rw.move(free, after(loop));
    }
  }
}

definePass('buffer-loop-hoisting', {
  summary: 'Moves allocations out of sequential loops, so that all iterations use one buffer.',
  on: func.Func,
  run: (root) => hoistFromLoops(new Rewriter(), root),
});

const runsRepeatedly = (op: Operation): boolean =>
  Loop.of(op) !== undefined ||
  (RegionFlow.of(op)
    ?.edges()
    .some(({ from, to }) => from !== op && to) ??
    true);

/** The op before which an allocation in `block` can go, to be made on more paths but no more often. */
function placeAbove(block: Block, dominance: Dominance): Operation | undefined {
  if (!block.isEntry) return block.isInCycle ? undefined : dominance.nodeOf(block)?.parent?.block.terminator;
  return block.parentOp && !runsRepeatedly(block.parentOp) ? block.parentOp : undefined;
}

definePass('buffer-hoisting', {
  summary: 'Moves each allocation up out of branches until it dominates all that may be its buffer.',
  on: func.Func,
  run(root) {
    const dominance = new Dominance();
    for (const alloc of root.findAll(memref.Alloc)) {
      const aliases = aliasesFrom(alloc.memref);
      if (usesWithin(aliases).some(isFreed)) continue;
      const dominatesAll = (block: Block): boolean =>
        aliases.every((alias) => !alias.block || dominance.blockDominates(block, alias.block));
      while (alloc.block && !dominatesAll(alloc.block)) {
        const anchor = placeAbove(alloc.block, dominance);
        if (!anchor || !alloc.operands.every((size) => dominance.valueDominates(size, anchor))) break;
        anchor.block?.insert(alloc, anchor);
      }
    }
  },
});

/** A stack allocation here is made at most once for each run of its scope, and all uses lie within that. */
function fitsScope(alloc: memref.AllocOp): boolean {
  let inner: Operation = alloc;
  for (; inner.parentOp && !inner.parentOp.has(AllocationScope); inner = inner.parentOp) {
    if (runsRepeatedly(inner.parentOp) || inner.block?.isInCycle) return false;
  }
  const scope = inner.parentOp;
  if (!scope || Loop.of(scope) || !inner.block || inner.block.isInCycle) return false;
  const leaves = (use: Use): boolean => nextAliases(use).some((alias) => !scope.encloses(alias));
  return !usesWithin(aliasesFrom(alloc.memref)).some((use) => isFreed(use) || isLost(use) || leaves(use));
}

definePass('promote-buffers-to-stack', {
  summary: 'Puts small buffers that nothing frees, and that stay within their function, on the stack.',
  on: func.Func,
  options: {
    maxAllocSizeInBytes: option.integer('The largest buffer to move', 1024),
    maxRankOfAllocatedMemref: option.integer('The highest rank of a buffer whose sizes are ranks of others', 1),
  },
  run(root, options) {
    const rw = new Rewriter();
    for (const alloc of root.findAll(memref.Alloc)) {
      const {
        dynamicSizes,
        symbolOperands,
        alignment,
        memref: { type },
      } = alloc;
      const isSmall = type.isStatic
        ? type.count * strideInBytes(type.element) <= options.maxAllocSizeInBytes
        : type.rank <= options.maxRankOfAllocatedMemref && dynamicSizes.every((size) => size.producer(memref.Rank));
      if (!isSmall || !fitsScope(alloc)) continue;
      rw.replace(
        alloc,
        rw.focus(alloc).create(memref.Alloca, { dynamicSizes, symbolOperands, alignment, memref: type }),
      );
    }
  },
});

/** Moves each `dealloc` that is in its allocation's block up to just after the last use of the buffer. */
export function freeEarly(rw: Rewriter, root: Operation): void {
  const moves = root.findAll(memref.Dealloc).flatMap((free) => {
    const { block, memref: buffer } = free;
    if (!block || !buffer.op || buffer.block !== block || !memref.isFreshBuffer(buffer)) return [];
    const uses = usesWithin(aliasesFrom(buffer)).filter((use) => use.op !== free);
    if (uses.some((use) => isLost(use) || isFreed(use))) return [];
    const users = uses.flatMap((use) => block.ancestorOf(use.op) ?? []);
    const last = users.reduce((a, b) => (a.isBefore(b) ? b : a), buffer.op);
    return last.isBefore(free) ? [{ free, last }] : [];
  });
  for (const { free, last } of moves.toReversed()) if (last.next !== free) rw.move(free, after(last));
}

definePass('optimize-allocation-liveness', {
  summary: 'Frees each buffer right after its last use.',
  on: func.Func,
  run: (root) => freeEarly(new Rewriter(), root),
});
