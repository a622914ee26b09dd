/** Moving a producer into a loop that exists already. */
import { hasUnitStrides, sameSlice } from '../../../dialects/common/slices.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  before,
  Dominance,
  isEffectFree,
  Loop,
  type Operation,
  type Rewriter,
  sameIndices,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { partitions } from './coverage.ts';
import { eraseIfDead, planSliceFusion } from './fuse-producers.ts';
import { initsOf, type Tile } from './interface.ts';
import { carryPieces } from './loops.ts';

export interface FusedInto {
  /** The tiles or copies of the producer. */
  readonly fused: readonly Operation[];
  /** The op that holds them, which is a new one if it has further results. */
  readonly container: Operation;
}

/** Lets a forall that has computed all of `result`, tile by tile, give it to the ops after the loop. */
function yieldWholeResult(rw: Rewriter, loop: scf.ForallOp, result: Value, part: Tile, tiled: Operation): Operation {
  const dominance = new Dominance();
  const later = result.uses.filter(({ op }) => !loop.contains(op) && dominance.opDominates(loop, op));
  const init = initsOf(result.op ?? loop)[result.index];
  const initSlice = initsOf(tiled)[result.index]?.producer(tensor.ExtractSlice);
  const isWhole =
    tiled.block === loop.body.entry && initSlice !== undefined && sameIndices(initSlice.sizes, part.sizes);
  if (later.length === 0 || !isWhole || !partitions([loop], part, result)) return loop;
  const [wider] = carryPieces(rw, [loop], [init], ([shared]) => {
    rw.update(initSlice, { source: shared });
    return [{ ...part, value: tiled.results[result.index] }];
  });
  for (const use of later) rw.setOperand(use, wider.results[wider.results.length - 1]);
  return wider;
}

/** The shared tensor that starts as `init`, if no other iteration writes to this slice of it. Using it saves a copy. */
function sharedView(loop: Operation, init: Value, slice: tensor.ExtractSliceOp): Value | undefined {
  const shared = Loop.of(loop.is(scf.Forall) ? loop : undefined)?.carried.find((item) => item.init.value === init)?.arg;
  const inserts = shared?.users.filter((user) => user.is(tensor.ParallelInsertSlice)) ?? [];
  return inserts.every((insert) => sameSlice(insert, slice)) && shared && partitions([loop], slice, init)
    ? shared
    : undefined;
}

/** The producer gives a forall's shared tensor, which each iteration reads and writes one slice of. */
function fuseThroughShared(rw: Rewriter, loop: scf.ForallOp, init: Use): Operation[] {
  const result = init.value;
  const shared = scf.sharedArgs(loop)[loop.usesOf('outputs').indexOf(init)];
  const slices = shared.users.filter((user) => user.is(tensor.ExtractSlice));
  const fusions = slices.map((slice) => planSliceFusion(slice, result)).filter((fusion) => typeof fusion !== 'string');
  if (fusions.length === 0 || !result.op) return [];

  // What no iteration overwrites must still come from the producer.
  const insert = shared.users.find((user) => user.is(tensor.ParallelInsertSlice));
  const inits = initsOf(result.op);
  const isOverwritten =
    insert !== undefined &&
    inits[result.index]?.type === shared.type &&
    fusions.length === slices.length &&
    shared.users.every(
      (user) => user === insert || user.is(tensor.Dim) || (user.is(tensor.ExtractSlice) && sameSlice(user, insert)),
    ) &&
    hasUnitStrides(insert) &&
    partitions([loop], insert, result);
  if (isOverwritten) rw.setOperand(init, inits[result.index]);
  return fusions.map((fusion) => fusion(rw, isOverwritten ? inits.with(result.index, shared) : inits).op);
}

/** Makes each use of the producer within `container` compute what it needs: a tile for a slice, or else a whole copy. */
export function fuseInto(rw: Rewriter, producer: Operation, container: Operation): FusedInto | string {
  if (container.contains(producer) || producer.contains(container)) return 'one of the two ops holds the other';
  if (!isEffectFree(producer)) return 'the producer has effects on memory';
  const fused: Operation[] = [];
  let current = container;
  for (const result of producer.results) {
    for (const slice of result.users) {
      if (!slice.is(tensor.ExtractSlice) || !current.contains(slice)) continue;
      const fusion = planSliceFusion(slice);
      if (typeof fusion === 'string') continue;
      const part = { offsets: slice.offsets, sizes: slice.sizes };
      const inits = initsOf(producer).map(
        (init, i) => (i === result.index && sharedView(current, init, slice)) || init,
      );
      const tiled = fusion(rw, inits).op;
      fused.push(tiled);
      if (current.is(scf.Forall) && producer.is(linalg.Generic))
        current = yieldWholeResult(rw, current, result, part, tiled);
    }
  }
  for (const use of producer.results.flatMap((result) => result.uses)) {
    if (use.op === current) {
      if (current.is(scf.Forall) && current.usesOf('outputs').includes(use))
        fused.push(...fuseThroughShared(rw, current, use));
    } else if (current.contains(use.op)) {
      const anchor = use.op.is(tensor.ParallelInsertSlice) ? (use.op.parentOp ?? use.op) : use.op;
      const copy = rw.at(before(anchor), () => rw.clone(producer));
      rw.setOperand(use, copy.results[use.value.index]);
      fused.push(copy);
    }
  }
  if (fused.length === 0) return `nothing within the '${container.name}' uses the '${producer.name}'`;
  eraseIfDead(rw, producer);
  return { fused, container: current };
}

/** Fuses producers that may feed each other, the later ones first. */
export function fuseAllInto(rw: Rewriter, producers: readonly Operation[], container: Operation): FusedInto | string {
  const pending = new Set(producers);
  let outcome: FusedInto = { fused: [], container };
  while (pending.size > 0) {
    const feeds = (op: Operation, test: (user: Operation) => boolean): boolean =>
      op.results.some(({ users }) => users.some(test));
    const used = [...pending].filter((op) => feeds(op, (user) => outcome.container.contains(user)));
    const next = used.find((op) => !feeds(op, (user) => pending.has(user))) ?? used[0] ?? [...pending][0];
    pending.delete(next);
    const step = fuseInto(rw, next, outcome.container);
    if (typeof step === 'string') return step;
    outcome = { fused: [...outcome.fused, ...step.fused], container: step.container };
  }
  return outcome;
}
