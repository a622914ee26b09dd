import * as llvm from '../../../dialects/llvm/index.ts';
import {
  anyOp,
  Call,
  DictionaryAttr,
  i64,
  lookupSymbol,
  NONE,
  type Operation,
  type Rewriter,
  symbolNameOf,
  type Type,
  UnitAttr,
  type Value,
} from '../../../ir/index.ts';
import { aliasedName } from '../llvm/aliases.ts';
import { ARENA_ATTR, declaresExternal } from '../llvm/names.ts';
import { addressOf, callExternal, stringAddress } from '../llvm/support.ts';
import { failureMessage } from './origins.ts';
import { ARENA_SLOT_PREFIX, FAILURES } from './runtime-names.ts';

function holdsPointers(type: Type): boolean {
  if (llvm.StructType.test(type)) return type.params.members.some(holdsPointers);
  return llvm.FixedArrayType.test(type) ? holdsPointers(type.params.element) : llvm.PointerType.test(type);
}

function isOnStack({ op }: Value): boolean {
  return op?.def === llvm.Alloca || (op?.def === llvm.GEP && isOnStack(op.operands[0]));
}

/** The name of the C function that `call` calls: none for the module's own or a callback, and empty if it is not known. */
function externalCalledBy(call: Operation): string | undefined {
  const callee = Call.of(call)?.callee;
  if (callee && !declaresExternal(callee)) return undefined;
  const name = (callee && symbolNameOf(callee)) ?? '';
  return aliasedName(name) ?? name;
}

/** The runtime's own functions, which keep no pointer. */
const ONLY_BORROWS = /^(terrace[._]|(_mlir_ciface_)?(print|verifyMemRef)|puts$|memrefCopy$)/;

const outOfMemory = (rw: Rewriter, op: Operation): Value =>
  stringAddress(rw, failureMessage(op, 'there is not enough memory'));

/** p = malloc(n); free(p)  =>  p = take(slot, n); return(slot, p), for an arena that is freed just so */
function keepArenas(rw: Rewriter, root: Operation): void {
  const arenas = root.findAll(llvm.Call).filter((op) => op.attrs.has(ARENA_ATTR) && externalCalledBy(op) === 'malloc');
  for (const [number, op] of arenas.entries()) {
    const free = op.results[0].users.find((user) => user.is(llvm.Call) && externalCalledBy(user) === 'free');
    const owner = op.enclosing(llvm.Func);
    if (!free || !owner) continue;
    const symName = `${ARENA_SLOT_PREFIX}${number}`;
    rw.focus(owner).create(llvm.Global, { symName, globalType: i64, linkage: 'external' });
    const slot = addressOf(rw.focus(op), symName);
    const [arena] = callExternal(rw, FAILURES.takeArena, [slot, op.operands[0], outOfMemory(rw, op)], llvm.ptr);
    rw.replace(free, callExternal(rw.focus(free), FAILURES.returnArena, [slot, arena]));
    rw.replace(op, arena);
  }
}

export function trackAllocations(rw: Rewriter, root: Operation): void {
  keepArenas(rw, root);
  for (const op of root.findAll(anyOp(llvm.Call, llvm.Store))) {
    rw.focus(op);
    const name = op.is(llvm.Call) ? externalCalledBy(op) : undefined;
    const [first] = op.operands;
    if (name === 'malloc' && first?.type === i64 && op.results[0]?.type === llvm.ptr) {
      rw.replace(op, callExternal(rw, FAILURES.allocate, [first, outOfMemory(rw, op)], llvm.ptr));
    } else if (name === 'free' && first?.type === llvm.ptr && op.results.length === 0)
      rw.replace(op, callExternal(rw, FAILURES.release, [first]));
    else if (
      op.is(llvm.Store)
        ? holdsPointers(op.value.type) && !isOnStack(op.addr)
        : name !== undefined && !ONLY_BORROWS.test(name) && op.operands.some(({ type }) => holdsPointers(type))
    )
      callExternal(rw, FAILURES.keep, NONE);
  }
  // LLVM knows this of `malloc`, and needs it to keep values in registers across stores to new buffers.
  const allocate = lookupSymbol(root, FAILURES.allocate);
  if (allocate?.is(llvm.Func))
    rw.update(allocate, { resAttrs: [DictionaryAttr.empty.with('llvm.noalias', UnitAttr.instance)] });
}
