/** What ops do to memory. */
import * as affine from '../../../dialects/affine/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { isMemRefType, type Operation, ownEffectsOf, type Value } from '../../../ir/index.ts';
import type { Callers } from './callers.ts';
import { mayOverlap } from './overlap.ts';

/** One op's use of one buffer. */
export interface MemoryUse {
  readonly op: Operation;
  /** Undefined stands for globals and the world outside, which calls and output act on. */
  readonly buffer: Value | undefined;
  readonly isRead: boolean;
  readonly isWrite: boolean;
}

/** The uses of `op` itself. Freeing a buffer counts as writing it. */
export function ownUsesOf(op: Operation): MemoryUse[] {
  if (op.is(affine.Prefetch)) return [];
  const effects = ownEffectsOf(op)?.filter((effect) => effect.kind !== 'allocate');
  if (effects)
    return effects.map(({ kind, on }) => ({ op, buffer: on, isRead: kind === 'read', isWrite: kind !== 'read' }));
  const buffers = op.operands.filter((operand) => isMemRefType(operand.type));
  // An unregistered op is taken to reach no memory but its operands.
  return [...buffers, ...(op.def.isRegistered ? [undefined] : [])].map((buffer) => ({
    op,
    buffer,
    isRead: true,
    isWrite: true,
  }));
}

/** The uses of `root` and of the ops within it, in the order of the text. */
export function memoryUsesOf(root: Operation): MemoryUse[] {
  const uses: MemoryUse[] = [];
  root.walkTopDown((op) => void uses.push(...ownUsesOf(op)));
  return uses;
}

/** The order of the two may matter. */
export function mayConflict(a: MemoryUse, b: MemoryUse, callers?: Callers): boolean {
  return (a.isWrite || b.isWrite) && mayOverlap(a.buffer, b.buffer, callers);
}

/** Each iteration of `loop` has a buffer of its own. */
export function isPrivateTo(loop: Operation, { buffer }: MemoryUse): boolean {
  const root = buffer && memref.viewedBuffer(buffer);
  return root !== undefined && loop.encloses(root) && memref.isFreshBuffer(root);
}

export function describeUse({ op, isWrite }: MemoryUse): string {
  const position = op.loc.position;
  return `the ${isWrite ? 'write' : 'read'} by '${op.name}'${position ? ` on line ${position.line}` : ''}`;
}
