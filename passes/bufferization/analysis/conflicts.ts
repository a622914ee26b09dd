/** Whether a write to a buffer would change what a read of that buffer sees. */

import { sameSlice } from '../../../dialects/common/slices.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import { memo, NONE, type Operation, type Use, type Value } from '../../../ir/index.ts';
import type { Insertion } from '../interface.ts';
import type { Access } from './alias-sets.ts';
import { aliasesIn, type TensorFacts } from './facts.ts';
import { parallelLoopAround, type Timeline } from './timeline.ts';

export class Conflicts {
  /** For each inserting op, the tensors that are known to lie in the slice that it writes. */
  private readonly inSlice = new Map<Operation, Set<Value>>();

  constructor(
    private readonly facts: TensorFacts,
    private readonly timeline: Timeline,
  ) {}

  spoils(write: Use, { kind, use: read }: Access): boolean {
    if (kind === 'claim') return write !== read && read.op.contains(write.op);
    // This write is what gives the value its contents.
    if (write.op === read.value.op && aliasesIn(this.facts.roleOf(write)).includes(read.value)) return false;
    const timing = this.timeline.mayIntervene(write.op, read);
    if (!timing || (timing === 'together' && (write === read || this.isInStep(read, write)))) return false;
    return !this.missesRead(write, read);
  }

  /** The threads of a parallel loop would all write to one buffer from outside it. */
  isRace(write: Use): boolean {
    const loop = parallelLoopAround(write.op.block);
    if (!loop) return false;
    const views = new Set([write.value]);
    for (const value of views) {
      if (!loop.encloses(value)) return true;
      for (const use of this.facts.sourcesOf(value)) if (!this.facts.roleOf(use).writes) views.add(use.value);
    }
    return false;
  }

  /** One op goes through the same buffer element by element. */
  private isInStep(read: Use, write: Use): boolean {
    if (!this.facts.viewOf(read.op)?.isElementwise?.(read, write)) return false;
    return this.isLaterVersion(read.value, write.value) || this.isLaterVersion(write.value, read.value);
  }

  private isLaterVersion(later: Value, earlier: Value): boolean {
    for (let value = later; value !== earlier; ) {
      const [source, other] = value.op ? this.facts.sourcesOf(value) : NONE;
      if (!source || other || !this.facts.roleOf(source).becomes?.includes(value)) return false;
      if (source.value.type !== value.type && !source.op.is(tensor.Cast)) return false;
      value = source.value;
    }
    return true;
  }

  /** The pair of taking a slice out and putting it back touches nothing that the read wants unchanged. */
  private missesRead(write: Use, read: Use): boolean {
    const reader = this.facts.viewOf(read.op)?.insertion;
    if (reader?.dest === read) {
      // An insertion reads only the rest of its destination. Those that end a parallel loop act as one.
      const isParallel = read.op.is(tensor.ParallelInsertSlice);
      if (isParallel && this.isLaterVersion(reader.source.value, read.value)) return true;
      const parts = isParallel ? (read.op.block?.ops ?? NONE) : [read.op];
      const insertions = parts.flatMap((op) => this.facts.viewOf(op)?.insertion ?? []);
      return insertions.some(
        (part) => part.dest.value === read.value && (part.dest === write || this.liesInSlice(write.value, part)),
      );
    }
    // An insertion of what is in its slice already changes nothing.
    const writer = this.facts.viewOf(write.op)?.insertion;
    if (writer?.dest !== write || read.value !== writer.source.value) return false;
    const isWhole = write.op.is(tensor.ParallelInsertSlice) && this.isLaterVersion(read.value, write.value);
    return isWhole || this.liesInSlice(read.value, writer);
  }

  private liesInSlice(value: Value, { dest, slice }: Insertion): boolean {
    const isTheSlice = (candidate: Value): boolean => {
      if (!slice) return candidate === dest.value;
      const extract = candidate.producer(tensor.ExtractSlice);
      return extract?.source === dest.value && sameSlice(extract, slice);
    };
    return this.facts.alwaysComesFrom(
      value,
      isTheSlice,
      memo(this.inSlice, dest.op, () => new Set()),
    );
  }
}
