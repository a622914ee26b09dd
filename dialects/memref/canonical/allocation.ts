/** Canonical forms of allocations and their scopes. */
import {
  AllocationScope,
  anyOp,
  before,
  canonical,
  dynamicPart,
  MemRefType,
  type Mixed,
  mergeSizes,
  type Operation,
  ownEffectsOf,
  staticPart,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { foldIndexList } from '../../common/slices.ts';
import { Store } from '../access.ts';
import { Alloc, Alloca, AllocaScope, AllocLike, allocationScopeOf, Dealloc, Realloc } from '../allocation.ts';
import { castTo } from '../casts.ts';

/** The type with its constant sizes written in, and the sizes that stay dynamic; or why nothing changes. */
export function foldConstantSizes(
  type: MemRefType,
  given: readonly Value[],
): { type: MemRefType; sizes: Value[] } | string {
  const folded: Mixed[] = foldIndexList(mergeSizes(type.shape, given), 0);
  const sizes = dynamicPart(folded);
  if (sizes.length === given.length) return 'no size is a usable constant';
  return { type: MemRefType.get(staticPart(folded), type.element, type.layout, type.space), sizes };
}

/** alloc(%c4) : memref<?xf32>  =>  cast (alloc() : memref<4xf32>) */
canonical('static-sizes-of-allocation', AllocLike, {
  match: (op) => foldConstantSizes(op.memref.type, op.dynamicSizes),
  rewrite: ({ type, sizes }, rw, op) =>
    castTo(rw, rw.recreate(op, { memref: type, dynamicSizes: sizes }).memref, op.memref.type),
});

const neverReads = ({ op, value }: Use): boolean => (op.is(Store) ? op.value !== value : op.is(Dealloc));

/** m = alloc; store x, m[i]; dealloc m  =>  nothing */
canonical('erase-unread-allocation', anyOp(Alloc, Alloca, Realloc), {
  match: (op) => op.results[0].uses.every(neverReads) || 'the buffer may be read',
  rewrite(_, rw, op) {
    for (const user of op.results[0].users) rw.erase(user);
    if (op.is(Realloc)) rw.create(Dealloc, { memref: op.source });
    rw.erase(op);
  },
});

/** The ops within `scope` whose stack allocations would end with it. */
function opsEndingWith(scope: Operation): Operation[] {
  const found: Operation[] = [];
  scope.walkTopDown((op) => {
    if (op === scope) return undefined;
    found.push(op);
    return op.has(AllocationScope) ? 'skip' : undefined;
  });
  return found;
}

const mayUseStack = (op: Operation): boolean => ownEffectsOf(op)?.some(({ onStack }) => onStack) ?? true;

/** Only the terminator of its region follows the op. */
const isLast = (op: Operation): boolean => op.next === op.block?.last && (op.parentRegion?.hasOneBlock ?? false);

/** alloca_scope { body }  =>  body, if nothing in it uses the stack, or if the scope around it ends right after */
canonical('inline-alloca-scope', AllocaScope, {
  match: (op) =>
    (op.parentOp?.has(AllocationScope) && isLast(op)) ||
    !opsEndingWith(op).some(mayUseStack) ||
    'its stack allocations would last longer',
  rewrite: (_, rw, op) => rw.inlineBody(op.bodyRegion.entry, before(op)),
});

/** for { alloca_scope { alloca } }  =>  alloca; for { alloca_scope {} }, if the enclosing scope ends with the loop. */
canonical('hoist-out-of-alloca-scope', AllocaScope, {
  match(op) {
    const outerScope = allocationScopeOf(op);
    let outermost: Operation = op;
    while (isLast(outermost) && outermost.parentOp && outermost.parentOp !== outerScope) outermost = outermost.parentOp;
    if (!outerScope || outermost === op || !isLast(outermost)) return 'its stack allocations would last longer';
    const allocas = opsEndingWith(op).filter(
      (inner) => inner.is(Alloca) && !inner.operands.some((operand) => outermost.encloses(operand)),
    );
    return allocas.length > 0 ? { allocas, outermost } : 'no stack allocation can leave';
  },
  rewrite({ allocas, outermost }, rw) {
    for (const alloca of allocas) rw.move(alloca, before(outermost));
  },
});
