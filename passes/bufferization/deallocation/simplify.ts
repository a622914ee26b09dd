/** Decides before the program runs what `bufferization.dealloc` would find out by comparing pointers. */

import * as arith from '../../../dialects/arith/index.ts';
import * as bufferization from '../../../dialects/bufferization/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  canonicalPatternsOf,
  FunctionLike,
  memo,
  type Operation,
  type Pattern,
  pattern,
  RegionFlow,
  range,
  type Value,
} from '../../../ir/index.ts';
import { isHandedOver } from './owners.ts';

const { Dealloc } = bufferization;

/** Keeps a long chain of branches from taking quadratic time. Past it, addresses are compared when the program runs. */
const SEARCH_LIMIT = 64;

/** Buffers in one allocation have a key in common, or one of them has the key 'unknown'. */
type Key = Operation | 'outside' | 'unknown';

function keysOf(buffer: Value): Key[] {
  return memref.originsOf(buffer, SEARCH_LIMIT).map((origin) => {
    if (origin.op && (memref.isFreshBuffer(origin) || isHandedOver(origin))) return origin.op;
    const isArgument = origin.argumentOf?.isEntry && FunctionLike.of(origin.argumentOf.parentOp);
    return isArgument || origin.producer(memref.GetGlobal) ? 'outside' : 'unknown';
  });
}

/** The positions of the buffers, in groups such that no two groups can share an allocation. */
function independentGroups(buffers: readonly Value[]): number[][] {
  const keys = buffers.map(keysOf);
  if (keys.some((list) => list.includes('unknown'))) return [range(buffers.length)];
  const holders = new Map<Key, number[]>();
  for (const [position, list] of keys.entries()) for (const key of list) memo(holders, key, () => []).push(position);
  const placed = new Set<number>();
  return range(buffers.length).flatMap((first) => {
    if (placed.has(first)) return [];
    const group = new Set([first]);
    for (const position of group) {
      placed.add(position);
      for (const key of keys[position]) for (const other of holders.get(key)?.splice(0) ?? []) group.add(other);
    }
    return [[...group].sort((a, b) => a - b)];
  });
}

/** dealloc (a, b) retain (c, d)  =>  dealloc (a) retain (c); dealloc (b) retain (d) */
const splitIndependent = pattern('split-independent-deallocs', Dealloc, {
  match(op) {
    const groups = independentGroups([...op.memrefs, ...op.retained]);
    return groups.length > 1 ? groups : 'all the buffers may share an allocation';
  },
  rewrite(groups, rw, { memrefs, conditions, retained }) {
    const flags: Value[] = [];
    for (const group of groups) {
      const freed = group.filter((position) => position < memrefs.length);
      const kept = group.slice(freed.length).map((position) => position - memrefs.length);
      const { results } = rw.create(Dealloc, {
        memrefs: freed.map((i) => memrefs[i]),
        conditions: freed.map((i) => conditions[i]),
        retained: kept.map((i) => retained[i]),
      });
      for (const [i, position] of kept.entries()) flags[position] = results[i];
    }
    return flags;
  },
});

/** The value that a buffer is sure to share its allocation with: behind views, and behind loops that pass it through. */
function allocationOf(buffer: Value): Value {
  const base = memref.viewedBuffer(buffer);
  const [origin, other] = base.op && RegionFlow.of(base.op) ? memref.originsOf(base, SEARCH_LIMIT) : [];
  // An allocation within a loop is another one in each iteration.
  const outer = origin?.block?.region;
  return origin && !other && !base.op?.encloses(origin) && outer?.hasOneBlock && outer === base.block?.region
    ? origin
    : base;
}

/** dealloc (a) if (p) retain (view of a)  =>  p */
const dropRetained = pattern('drop-retained-deallocs', Dealloc, {
  match(op) {
    const [allocation, ...others] = op.retained.map(allocationOf);
    if (!allocation || others.some((other) => other !== allocation))
      return 'the retained buffers are not all one allocation';
    const position = op.memrefs.map(allocationOf).indexOf(allocation);
    return position >= 0 ? { position } : 'no buffer is sure to be retained';
  },
  rewrite({ position }, rw, { memrefs, conditions, retained }) {
    const rest = rw.create(Dealloc, {
      memrefs: memrefs.toSpliced(position, 1),
      conditions: conditions.toSpliced(position, 1),
      retained,
    });
    return rest.results.map((lhs) => rw.emit(arith.OrI, { lhs, rhs: conditions[position] }));
  },
});

export const deallocSimplifications = (): Pattern[] => [
  ...canonicalPatternsOf(Dealloc),
  splitIndependent,
  dropRetained,
];
