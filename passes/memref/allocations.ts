/** Moves buffers to cheaper memory, and removes those that nothing reads. */
import * as memref from '../../dialects/memref/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  before,
  endOf,
  freshSymbolName,
  type Operation,
  ownEffectsOf,
  type Pattern,
  pattern,
  type Rewriter,
  strideInBytes,
  symbolTableOf,
  Terminator,
  type Value,
  ViewLike,
} from '../../ir/index.ts';

/** alloc ... dealloc, in one block  =>  alloca. With a limit, only buffers of fewer bytes than that. */
export function allocToAlloca(sizeLimit?: number): Pattern {
  return pattern('alloc-to-alloca', memref.Alloc, {
    match(op) {
      const { type, users } = op.memref;
      if (sizeLimit && !(type.isStatic && type.count * strideInBytes(type.element) < sizeLimit))
        return 'it may be too large';
      if (!memref.allocationScopeOf(op)) return 'there is no stack here';
      return (
        users.find((user) => user.is(memref.Dealloc) && user.block === op.block) ?? 'it is not freed in its own block'
      );
    },
    rewrite(dealloc, rw, { memref: buffer, dynamicSizes, symbolOperands, alignment }) {
      rw.erase(dealloc);
      return rw.create(memref.Alloca, { memref: buffer.type, dynamicSizes, symbolOperands, alignment });
    },
  });
}

/** Gives a stack buffer a global of its own, which every run of the op then shares. */
export function allocaToGlobal(
  rw: Rewriter,
  op: memref.AllocaOp,
): { getGlobal: Operation; global: Operation } | string {
  const block = op.parentOp && symbolTableOf(op.parentOp)?.regions[0].first;
  if (!block) return 'no symbol table is around the allocation';
  if (op.operands.length > 0) return 'the size or layout of the buffer is dynamic';
  const {
    memref: { type },
    alignment,
  } = op;
  const symName = freshSymbolName(op, 'alloca');
  const point = block.last?.has(Terminator) ? before(block.last) : endOf(block);
  const global = rw.at(point, () => rw.create(memref.Global, { symName, symVisibility: 'private', type, alignment }));
  const getGlobal = rw.focus(op).create(memref.GetGlobal, { symbol: symName, result: type });
  rw.replace(op, getGlobal);
  return { getGlobal, global };
}

/** The ops that use a buffer, inner views' users first, if all of them only view, write or free it. */
function usersIfUnread(buffer: Value): Operation[] | undefined {
  const found: Operation[] = [];
  for (const user of buffer.users) {
    if (ViewLike.of(user)?.source === buffer && user.results.length === 1) {
      const inner = usersIfUnread(user.results[0]);
      if (!inner) return undefined;
      found.push(...inner);
    } else if (!onlyOverwrites(user, buffer)) return undefined;
    found.push(user);
  }
  return found;
}

function onlyOverwrites(op: Operation, buffer: Value): boolean {
  const effects = op.results.length === 0 && op.regions.length === 0 ? ownEffectsOf(op) : undefined;
  const changesBuffer = effects?.some(({ kind, on }) => kind !== 'read' && on === buffer) ?? false;
  const isStored = op.is(memref.Store) && op.value === buffer;
  return changesBuffer && !isStored && (effects ?? []).every(({ kind, on }) => (kind === 'read') !== (on === buffer));
}

/** Erases each allocation within `root` that is never read, with its views and all that writes to it. */
export function eraseDeadAllocations(rw: Rewriter, root: Operation): void {
  // Last first, since erasing a copy into a later buffer may leave an earlier one unread.
  for (const allocation of root.findAll(memref.AllocLike).reverse()) {
    const users = usersIfUnread(allocation.memref);
    if (!users) continue;
    for (const user of new Set(users)) rw.erase(vector.maskingOpOf(user) ?? user);
    rw.erase(allocation);
  }
}
