/** What the ops in a loop do to memory. */
import * as affine from '../../../dialects/affine/index.ts';
import { isMemRefType, type Operation, ownEffectsOf, type Value, ViewLike } from '../../../ir/index.ts';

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

/** The buffer behind any views. */
export function rootOf(buffer: Value): Value {
  let root = buffer;
  for (let view = ViewLike.of(root.op); view; view = ViewLike.of(root.op)) root = view.source;
  return root;
}

export function isAllocation(root: Value): boolean {
  const effects = root.op && ownEffectsOf(root.op);
  return effects?.some(({ kind, on }) => kind === 'allocate' && on === root) ?? false;
}

const globalOf = ({ op }: Value): unknown => (op?.name === 'memref.get_global' ? op.getAttr('name') : undefined);
const isParameter = (root: Value): boolean => root.argumentOf?.isEntry === true && affine.isTopLevel(root);

/** Something other than a view or a plain access has the buffer, and may have passed it on. */
function isCaptured(buffer: Value): boolean {
  return buffer.users.some((user) => {
    if (ViewLike.of(user)) return isCaptured(user.results[0]);
    const isStored = user.operands[0] === buffer && /\.store$/.test(user.name);
    return isStored || !ownEffectsOf(user)?.length ? user.name !== 'memref.dim' && user.name !== 'func.return' : false;
  });
}

/** As is the rule for affine code, the parameters of a function overlap neither each other nor a global. */
export function mayOverlap(a: Value | undefined, b: Value | undefined): boolean {
  if (a === b) return true;
  const [x, y] = [a && rootOf(a), b && rootOf(b)];
  if (x === y) return true;
  if (x && y && globalOf(x) && globalOf(y)) return globalOf(x) === globalOf(y);
  const isNamed = (root: Value | undefined): boolean =>
    root !== undefined && (isAllocation(root) || isParameter(root) || globalOf(root) !== undefined);
  if (isNamed(x) && isNamed(y)) return false;
  const isHidden = (root: Value | undefined): boolean =>
    root !== undefined && (isAllocation(root) || isParameter(root)) && !isCaptured(root);
  return !isHidden(x) && !isHidden(y);
}

/** The order of the two may matter. */
export function mayConflict(a: MemoryUse, b: MemoryUse): boolean {
  return (a.isWrite || b.isWrite) && mayOverlap(a.buffer, b.buffer);
}

/** Each iteration of `loop` has a buffer of its own. */
export function isPrivateTo(loop: Operation, { buffer }: MemoryUse): boolean {
  const root = buffer && rootOf(buffer);
  return root !== undefined && loop.encloses(root) && isAllocation(root);
}
