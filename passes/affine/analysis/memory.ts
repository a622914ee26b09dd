/** What the ops in a loop do to memory. */
import * as affine from '../../../dialects/affine/index.ts';
import * as func from '../../../dialects/func/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import { anyOp, isMemRefType, type Operation, ownEffectsOf, type Value, ViewLike } from '../../../ir/index.ts';

export interface MemoryUse {
  readonly op: Operation;
  /** Undefined stands for globals and the world outside, which calls and output act on. */
  readonly buffer: Value | undefined;
  readonly isWrite: boolean;
}

function ownUses(op: Operation): MemoryUse[] {
  if (op.is(affine.Prefetch)) return [];
  const effects = ownEffectsOf(op)?.filter((effect) => effect.kind !== 'allocate');
  if (effects) return effects.map(({ kind, on }) => ({ op, buffer: on, isWrite: kind !== 'read' }));
  const buffers = op.operands.filter((operand) => isMemRefType(operand.type));
  // An unregistered op is taken to reach no memory but its operands.
  return [...buffers, ...(op.def.isRegistered ? [undefined] : [])].map((buffer) => ({ op, buffer, isWrite: true }));
}

/** The uses of `root` and of the ops within it, in the order of the text. */
export function memoryUsesOf(root: Operation): MemoryUse[] {
  const uses: MemoryUse[] = [];
  root.walkTopDown((op) => void uses.push(...ownUses(op)));
  return uses;
}

const isParameter = (origin: Value): boolean => origin.argumentOf?.isEntry === true && affine.isTopLevel(origin);
const isOwned = (origin: Value): boolean => memref.isFreshBuffer(origin) || isParameter(origin);
const isGlobal = (origin: Value | undefined): boolean => origin?.producer(memref.GetGlobal) !== undefined;

/** Something other than a view or an access has the buffer, and may have passed it on. */
function isCaptured(buffer: Value): boolean {
  return buffer.users.some((user) => {
    if (ViewLike.of(user)) return isCaptured(user.results[0]);
    if (user.def === memref.Dim || user.def === func.Return) return false;
    return !ownEffectsOf(user)?.length || (user.is(anyOp(affine.Store, memref.Store)) && user.value === buffer);
  });
}

function originsMayShareMemory(a: Value | undefined, b: Value | undefined): boolean {
  if (a === b) return true;
  if (a && b && !memref.mayAlias(a, b)) return false;
  const isApart = (own: Value | undefined, other: Value | undefined): boolean =>
    own !== undefined && isOwned(own) && ((other && isOwned(other)) || isGlobal(other) || !isCaptured(own));
  return !isApart(a, b) && !isApart(b, a);
}

/** Like `memref.mayAlias`, under the rule of affine code that parameters overlap neither each other nor a global. */
export function mayShareMemory(a: Value | undefined, b: Value | undefined): boolean {
  if (a === b) return true;
  const [first, second] = [a, b].map((buffer) => (buffer ? memref.originsOf(buffer) : [undefined]));
  return first.some((origin) => second.some((other) => originsMayShareMemory(origin, other)));
}

/** The order of the two may matter. */
export function mayConflict(a: MemoryUse, b: MemoryUse): boolean {
  return (a.isWrite || b.isWrite) && mayShareMemory(a.buffer, b.buffer);
}

/** Each iteration of `loop` has a buffer of its own. */
export function isPrivateTo(loop: Operation, { buffer }: MemoryUse): boolean {
  const root = buffer && memref.viewedBuffer(buffer);
  return root !== undefined && loop.encloses(root) && memref.isFreshBuffer(root);
}
