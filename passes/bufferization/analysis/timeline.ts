/** Which ops can run between the making of a value and one of its uses. */

import * as affine from '../../../dialects/affine/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import {
  anyOp,
  type Block,
  Loop,
  type Operation,
  type Region,
  RegionFlow,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { Bufferizable } from '../interface.ts';
import type { Scope } from '../scope.ts';

/** Positions in the text of the program, both ends included. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

const ParallelLoop = anyOp(scf.Forall, scf.Parallel, affine.Parallel);

function runsOnce(op: Operation): boolean {
  const loop = Loop.of(op);
  if (loop) return op.is(scf.Forall) && loop.tripCount === 1n;
  return (
    Bufferizable.of(op)?.runsOnce ??
    RegionFlow.of(op)
      ?.edges()
      .every(({ from, to }) => from === op || !to) ??
    false
  );
}

/** The innermost loop around `block` whose iterations may run at the same time. */
export function parallelLoopAround(block: Block | undefined): Operation | undefined {
  let op = block?.parentOp;
  while (op && (!op.is(ParallelLoop) || runsOnce(op))) op = op.parentOp;
  return op;
}

/** `op` and the ops around it, from the one that stands in `region` inwards. Empty if it is elsewhere. */
function pathFrom(region: Region | undefined, op: Operation): Operation[] {
  const path: Operation[] = [];
  for (let inner: Operation | undefined = op; inner; inner = inner.parentOp) {
    path.push(inner);
    if (inner.parentRegion === region) return path.reverse();
  }
  return [];
}

/** Some path of one branch or more leads from one block to the other without entering `barrier`. */
function leadsTo(from: Block | undefined, to: Block | undefined, barrier: Block): boolean {
  const reached = new Set(from?.successors);
  for (const block of reached) {
    if (block === barrier) continue;
    if (block === to) return true;
    for (const next of block.successors) reached.add(next);
  }
  return false;
}

export class Timeline {
  private readonly spans = new Map<Operation, { start: number; end: number }>();

  constructor({ topDown, bottomUp }: Scope) {
    for (const [position, op] of topDown.entries()) this.spans.set(op, { start: position, end: position });
    for (const op of bottomUp) {
      const outer = op.parentOp && this.spans.get(op.parentOp);
      if (outer) outer.end = this.spanOf(op).end;
    }
  }

  /** An op from outside the scope holds or precedes it all. */
  spanOf(op: Operation | undefined): Span {
    return (op && this.spans.get(op)) ?? { start: -1, end: this.spans.size };
  }

  /** Holds each op for which `mayIntervene` can be true. */
  lifeOf({ value, op }: Use): Span {
    const user = value.block?.ancestorOf(op);
    if (!user) return this.spanOf(ownerOfBlock(value));
    return { start: this.spanOf(value.op ?? value.block?.first).start, end: this.spanOf(user).end };
  }

  /**
   * Whether `writer` may run after the value of `use` is made and before its op is done with it.
   * 'together' means that the two are one op, which runs at most once in that time.
   */
  mayIntervene(writer: Operation, { value, op: reader }: Use): boolean | 'together' {
    const home = value.block;
    const [writers, readers] = [pathFrom(home?.region, writer), pathFrom(home?.region, reader)];
    if (!home || writers.length === 0) return false;
    if (readers.length === 0) return true;
    if (value.op && writers[0].block === home && (writers[0] === value.op || writers[0].isBefore(value.op))) {
      return writer === value.op;
    }
    for (let depth = 0; ; depth++) {
      const [write, read] = [writers[depth], readers[depth]];
      if (write.parentRegion !== read.parentRegion) return false;
      if (leadsTo(write.block, read.block, home)) return true;
      if (write !== read) return write.block === read.block && write.isBefore(read);
      if (write === writer || read === reader) return writer === reader ? 'together' : true;
      if (!runsOnce(write)) return true;
    }
  }
}

const ownerOfBlock = (value: Value): Operation | undefined => value.block?.parentOp;
