/** Tensors that may share a buffer, with the reads and writes of that buffer. */
import { memo, type Use, type Value } from '../../../ir/index.ts';
import type { Span } from './timeline.ts';

/** A read lasts from the making of its value to its use. A claim is an op's sole right to a buffer while it runs. */
export interface Access extends Span {
  readonly kind: 'read' | 'write' | 'claim';
  readonly use: Use;
}

/** Accesses in a tree whose nodes know what they span, so that a search passes over those that are far away. */
export type Accesses = Access | Branching | undefined;

interface Branching extends Span {
  readonly kind: 'both';
  readonly halves: readonly [Access | Branching, Access | Branching];
  readonly count: number;
}

const countOf = (tree: Access | Branching): number => (tree.kind === 'both' ? tree.count : 1);

/** Trees of like size are paired first, which keeps a long series of joins from making a list. */
export function join(a: Accesses, b: Accesses): Accesses {
  if (!a || !b) return a ?? b;
  const [large, small] = countOf(a) < countOf(b) ? [b, a] : [a, b];
  const isLopsided = large.kind === 'both' && countOf(large.halves[1]) + countOf(small) <= countOf(large.halves[0]);
  const halves = isLopsided
    ? ([large.halves[0], join(large.halves[1], small) ?? small] as const)
    : ([large, small] as const);
  return {
    kind: 'both',
    halves,
    count: countOf(a) + countOf(b),
    start: Math.min(a.start, b.start),
    end: Math.max(a.end, b.end),
  };
}

/** Some access of `a` and some of `b` have spans that meet, and pass the test. */
export function someMeet(a: Accesses, b: Accesses, test: (a: Access, b: Access) => boolean): boolean {
  if (!a || !b || a.end < b.start || b.end < a.start) return false;
  if (a.kind === 'both' && countOf(a) >= countOf(b)) return a.halves.some((half) => someMeet(half, b, test));
  if (b.kind === 'both') return b.halves.some((half) => someMeet(a, half, test));
  return a.kind !== 'both' && test(a, b);
}

export interface AliasSet {
  readonly members: Value[];
  /** Claims are among these, since a write is what spoils them. */
  reads: Accesses;
  writes: Accesses;
  isWritable: boolean;
}

export class AliasSets {
  private readonly sets = new Map<Value, AliasSet>();

  constructor(private readonly singleton: (value: Value) => AliasSet) {}

  of(value: Value): AliasSet {
    return memo(this.sets, value, () => this.singleton(value));
  }

  merge(sets: readonly AliasSet[]): AliasSet {
    const largest = sets.reduce((a, b) => (b.members.length > a.members.length ? b : a));
    for (const set of new Set(sets)) {
      if (set === largest) continue;
      for (const member of set.members) {
        largest.members.push(member);
        this.sets.set(member, largest);
      }
      largest.reads = join(largest.reads, set.reads);
      largest.writes = join(largest.writes, set.writes);
      largest.isWritable &&= set.isWritable;
    }
    return largest;
  }
}
