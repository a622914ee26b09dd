import {
  canonical,
  constantInt,
  effectsOf,
  i1,
  type Operation,
  type Rewriter,
  sameElements,
  type Value,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import * as memref from '../../memref/index.ts';
import { Clone, Dealloc, type DeallocOp } from '../ownership.ts';

/** Leaves the op with the buffers and conditions at the positions that pass. */
function keepBuffers(rw: Rewriter, op: DeallocOp, keep: (position: number) => boolean): void {
  rw.update(op, { memrefs: op.memrefs.filter((_, i) => keep(i)), conditions: op.conditions.filter((_, i) => keep(i)) });
}

/** dealloc (a, a) if (p, q)  =>  dealloc (a) if (p | q) */
canonical('merge-repeated-deallocs', Dealloc, {
  match: ({ memrefs }) => new Set(memrefs).size < memrefs.length || 'no buffer comes twice',
  rewrite(_, rw, op) {
    const merged = new Map<Value, Value>();
    for (const [i, buffer] of op.memrefs.entries()) {
      const [lhs, rhs] = [merged.get(buffer), op.conditions[i]];
      merged.set(buffer, lhs && lhs !== rhs ? rw.emit(arith.OrI, { lhs, rhs }) : rhs);
    }
    rw.update(op, { memrefs: [...merged.keys()], conditions: [...merged.values()] });
  },
});

/** dealloc ... retain (a, a)  =>  dealloc ... retain (a) */
canonical('merge-repeated-retained', Dealloc, {
  match: ({ retained }) => new Set(retained).size < retained.length || 'no retained buffer comes twice',
  rewrite(_, rw, { memrefs, conditions, retained }) {
    const distinct = [...new Set(retained)];
    const { results } = rw.create(Dealloc, { memrefs, conditions, retained: distinct });
    return retained.map((buffer) => results[distinct.indexOf(buffer)]);
  },
});

/** dealloc retain (a)  =>  false */
canonical('drop-empty-dealloc', Dealloc, {
  match: (op) => op.memrefs.length === 0 || 'there are buffers to free',
  rewrite: (_, rw, op) => op.results.map(() => rw.constant(0, i1)),
});

/** dealloc (a, b) if (false, p)  =>  dealloc (b) if (p) */
canonical('drop-false-deallocs', Dealloc, {
  match: (op) => op.conditions.some((condition) => constantInt(condition) === 0n) || 'no condition is false',
  rewrite: (_, rw, op) => keepBuffers(rw, op, (i) => constantInt(op.conditions[i]) !== 0n),
});

/** dealloc (base of alloc)  =>  dealloc (alloc) */
canonical('dealloc-allocation-itself', Dealloc, {
  match(op) {
    const memrefs = op.memrefs.map(
      (buffer) => buffer.producer(memref.ExtractStridedMetadata)?.source.producer(memref.Alloc)?.memref ?? buffer,
    );
    return sameElements(memrefs, op.memrefs) ? 'no buffer is the base of an allocation' : memrefs;
  },
  rewrite: (memrefs, rw, op) => rw.update(op, { memrefs }),
});

const isUnusedAllocation = (buffer: Value): boolean => buffer.hasOneUse && buffer.producer(memref.Alloc) !== undefined;

/** a = alloc; dealloc (a, b)  =>  dealloc (b) */
canonical('drop-unused-allocations', Dealloc, {
  match: (op) => op.memrefs.some(isUnusedAllocation) || 'each buffer has other uses',
  rewrite(_, rw, op) {
    const unused = op.memrefs.filter(isUnusedAllocation);
    keepBuffers(rw, op, (i) => !unused.includes(op.memrefs[i]));
    for (const buffer of unused) if (buffer.op) rw.erase(buffer.op);
  },
});

/** The one op that frees a buffer, if it stands after `op` in its block. */
function freeAfter(op: Operation, buffer: Value): Operation | undefined {
  const [free, ...others] = buffer.users.filter((user) => user.is(memref.Dealloc));
  return others.length === 0 && free?.block === op.block && op.isBefore(free) ? free : undefined;
}

const mayFree = (op: Operation): boolean => effectsOf(op)?.some(({ kind }) => kind === 'free') ?? true;

/** b = clone a; dealloc a  =>  a, and likewise with dealloc b */
canonical('drop-needless-clone', Clone, {
  match(op) {
    const { input, output } = op;
    if (input.type !== output.type && memref.checkCast(input.type, output.type)) return 'the types do not cast';
    const candidates = [freeAfter(op, output), freeAfter(op, memref.viewedBuffer(input))];
    for (let next = op.next; next && candidates.some(Boolean); next = next.next) {
      if (candidates.includes(next)) return next;
      if (mayFree(next)) return 'something else may be freed first';
    }
    return 'neither buffer is freed in this block';
  },
  rewrite(free, rw, op) {
    rw.erase(free);
    return memref.castTo(rw, op.input, op.output.type);
  },
});
