/** The buffers that a block allocates and frees again, and when each is in use. */
import * as func from '../../dialects/func/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  anyOp,
  type Block,
  isDynamic,
  isEffectFree,
  isNumberType,
  isPure,
  Loop,
  type MemRefType,
  type Operation,
  product,
  strideInBytes,
  type Value,
} from '../../ir/index.ts';
import { aliasesFrom, isBuffer } from '../bufferization/buffer-flow.ts';
import type { Lifetime } from './placement.ts';
import { Sequential } from './sites.ts';

/** Of the arena, and of each buffer in it. */
export const ALIGNMENT = 64;
/** A larger buffer may be on a path that is never taken, so it is not reserved beforehand. */
const MOST_STATIC_BYTES = 2 ** 31;
/** Loops over a larger buffer gain from the back end's knowing that it overlaps no other. */
const MOST_BYTES_FOR_LOOPS = 4096;

const WholeBufferOp = anyOp(func.Call, memref.Copy, memref.Dealloc);

export interface Temporary extends Lifetime {
  readonly alloc: memref.AllocOp;
  readonly free: Operation;
}

/** The bytes of a buffer, if each of its dynamic sizes is 1. */
export const staticBytesOf = ({ shape, element }: MemRefType): number =>
  product(shape.filter((size) => !isDynamic(size))) * strideInBytes(element);

/** The op that frees the buffer in its own block, if it is plain enough to be a view of bytes. */
export function plainFreeOf({ memref: buffer, alignment = 0, block }: memref.AllocOp): Operation | undefined {
  const { layout, space, element } = buffer.type;
  if (layout || space || !isNumberType(element) || alignment > ALIGNMENT) return undefined;
  if (staticBytesOf(buffer.type) > MOST_STATIC_BYTES) return undefined;
  return buffer.users.find((user) => user.is(memref.Dealloc) && user.block === block);
}

const areKnown = (values: readonly Value[], block: Block, early: ReadonlySet<Operation>): boolean =>
  values.every(({ op }) => op?.block !== block || early.has(op));

/** The ops of the block that compute numbers from what is known at its start, in their order. */
export function earlyOpsOf(block: Block): Set<Operation> {
  const early = new Set<Operation>();
  for (const op of block.ops) {
    const isPlain = op.regions.length === 0 && op.results.length > 0 && !op.results.some(isBuffer);
    if (isPlain && isPure(op) && areKnown(op.operands, block, early)) early.add(op);
  }
  return early;
}

/** Those in sequential loops and branches count too, if their sizes are static. */
export function temporariesOf(block: Block, early: ReadonlySet<Operation>): Temporary[] {
  const times = new Map<Operation | undefined, number>();
  for (const root of block.ops)
    root.walkTopDown((op) => {
      times.set(op, times.size);
      return op.is(Sequential) ? undefined : 'skip';
    });
  return [...times.keys()].flatMap((alloc): Temporary[] => {
    const free = alloc?.is(memref.Alloc) && plainFreeOf(alloc);
    if (!free) return [];
    const { memref: buffer, dynamicSizes } = alloc;
    if (dynamicSizes.length > 0 && !(alloc.block === block && areKnown(dynamicSizes, block, early))) return [];
    const users = aliasesFrom(buffer)
      .flatMap((alias) => alias.users)
      .filter((user) => !isEffectFree(user) || !user.results.some(isBuffer));
    const isLarge = dynamicSizes.length > 0 || staticBytesOf(buffer.type) > MOST_BYTES_FOR_LOOPS;
    const isAccessInLoop = (user: Operation): boolean =>
      user.enclosing(Loop) !== undefined && !isEffectFree(user) && !user.is(WholeBufferOp);
    if (isLarge && users.some(isAccessInLoop)) return [];
    const last = times.get(free) ?? 0;
    const starts = users.map((user) => times.get(alloc.block?.ancestorOf(user)) ?? times.get(alloc) ?? 0);
    return [{ alloc, free, first: starts.reduce((a, b) => Math.min(a, b), last), last }];
  });
}
