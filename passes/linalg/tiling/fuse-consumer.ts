import { hasUnitStrides } from '../../../dialects/common/slices.ts';
import * as scf from '../../../dialects/scf/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  before,
  DestinationStyle,
  isEffectFree,
  Loop,
  type Operation,
  type Rewriter,
  type Value,
} from '../../../ir/index.ts';
import { partitions } from './coverage.ts';
import { buildDestinations, Tileable } from './interface.ts';
import { carryPieces, type TileLoop } from './loops.ts';
import { buildPieces, NOT_TILEABLE, type Tiled } from './tile.ts';

interface Origin {
  readonly loops: readonly TileLoop[];
  readonly insert: tensor.AnyInsertSliceOp;
}

/** The one insertion that makes a loop's result, and the nest around it. */
function originOf(result: Value): Origin | undefined {
  const loop = result.op;
  if (loop?.is(scf.Forall)) {
    const inserts = scf.sharedArgs(loop)[result.index].users.filter((user) => user.is(tensor.ParallelInsertSlice));
    return inserts.length === 1 ? { loops: [loop], insert: inserts[0] } : undefined;
  }
  if (!loop?.is(scf.For)) return undefined;
  const {
    arg,
    yielded: { value },
  } = scf.carriedBy(loop)[result.index];
  if (value.block !== loop.body.entry) return undefined;
  const insert = value.producer(tensor.InsertSlice);
  if (insert) return insert.dest === arg ? { loops: [loop], insert } : undefined;
  const inner = value.producer(scf.For)?.initArgs[value.index] === arg ? originOf(value) : undefined;
  return inner && { loops: [loop, ...inner.loops], insert: inner.insert };
}

/** The loop can run where the consumer is, so that it sees the consumer's other operands. */
function canSink(loop: Operation, consumer: Operation): boolean {
  const isLater = (user: Operation): boolean => {
    const anchor = loop.block?.ancestorOf(user);
    return user === consumer || !anchor || consumer.isBefore(anchor);
  };
  return loop.block === consumer.block && isEffectFree(loop) && loop.results.every(({ users }) => users.every(isLater));
}

/** op(loop { insert(tile) })  =>  loop { insert(tile), insert(op(tile)) } */
export function fuseConsumer(rw: Rewriter, consumer: Operation, loop: Operation): Tiled | string {
  const view = Tileable.of(consumer);
  if (!view?.tileOfOperand) return NOT_TILEABLE;
  if (!isEffectFree(consumer) || consumer.results.length === 0) return 'the consumer is not on tensors';
  const uses = consumer.uses.filter(({ value }) => value.op === loop);
  if (uses.length !== 1) return `the consumer needs one operand from the loop, but has ${uses.length}`;
  const [use] = uses;
  const result = use.value;
  if (DestinationStyle.of(consumer)?.inits.includes(use)) return "the loop's result is the consumer's destination";
  const origin = originOf(result);
  if (!origin) return 'the operand is not made by one insertion in each iteration';
  const { loops, insert } = origin;
  if (!hasUnitStrides(insert) || tensor.droppedDimsOf(insert).length > 0 || !partitions(loops, insert, result))
    return 'the iterations are not known to write each element of the operand once';
  if (!canSink(loop, consumer)) return 'the loop cannot move down to the consumer';
  const plan = view.tileOfOperand(use, insert);
  if (typeof plan === 'string') return plan;

  rw.move(loop, before(consumer));
  rw.focus(consumer);
  const destinations = rw.at(before(loop), () => buildDestinations(rw, consumer));
  // Within the loop its result does not exist yet. The tile asks its init for sizes, and for a slice that is replaced.
  const standIn = Loop.of(loop)?.carried[result.index].init.value ?? result;
  const stub = rw.at(before(loop), () => rw.emit(tensor.Cast, { source: standIn, dest: standIn.type }));
  rw.setOperand(use, stub);
  let tiled = consumer;
  const wider = carryPieces(rw, loops, destinations, (carried) => {
    const moved = Tileable.of(consumer) ?? view;
    const movedPlan = moved.tileOfOperand?.(use, insert);
    const built = buildPieces(rw, consumer, moved, (typeof movedPlan === 'function' ? movedPlan : plan)(rw), carried);
    tiled = built.tiled;
    return built.pieces;
  });
  for (const slice of stub.users)
    if (slice.is(tensor.ExtractSlice))
      rw.at(before(slice), () => rw.replace(slice, tensor.castTo(rw, insert.source, slice.result.type)));
  if (tiled.operands[use.index] === stub) rw.setOperand(tiled.uses[use.index], insert.source);
  rw.replace(consumer, wider[0].results.slice(-destinations.length));
  if (stub.op) rw.replace(stub.op, standIn);
  return { tiled, loops: wider };
}
