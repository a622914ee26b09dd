/**
 * Which buffers the compiler must free. A function does not own its arguments, and its caller owns what it returns.
 * A buffer that the program frees itself, or that goes where it cannot be followed, is left to the program.
 */

import * as bufferization from '../../../dialects/bufferization/index.ts';
import * as func from '../../../dialects/func/index.ts';
import * as memref from '../../../dialects/memref/index.ts';
import {
  Call,
  FunctionLike,
  lookupSymbol,
  type Operation,
  ownEffectsOf,
  RegionFlow,
  symbolTableOf,
  Terminator,
  type Use,
  type Value,
} from '../../../ir/index.ts';
import { isBuffer, isFreed, isLost, nextAliases } from '../buffer-flow.ts';
import { callSitesIn } from '../call-sites.ts';

/** The function says that this result is not the caller's to free. */
export function isManualResult(callee: Operation | undefined, position: number): boolean {
  return FunctionLike.of(callee)?.resAttrs?.[position]?.has(bufferization.MANUAL_DEALLOCATION) ?? false;
}

/** On an argument: callers from outside the module can tell its buffer from a new one, so it is returned uncopied. */
export const RETURNABLE = 'terrace.returnable';

/** Where the function does not own this buffer, it is a returnable argument or a view of one. */
export function isOwnedOrReturnable(buffer: Value, { acquired }: Owners): boolean {
  const isReturnable = ({ argumentOf, index }: Value): boolean =>
    argumentOf?.isEntry === true && (FunctionLike.of(argumentOf.parentOp)?.argAttrs?.[index]?.has(RETURNABLE) ?? false);
  const origins = memref.originsOf(buffer);
  return origins.some(isReturnable) && origins.every((origin) => isReturnable(origin) || acquired.has(origin));
}

/** A result of a call that hands its buffer over. An indirect call may reach any function of its type. */
export function isHandedOver(value: Value): boolean {
  const indirect = value.producer(func.CallIndirect);
  if (indirect) {
    const funcs = symbolTableOf(indirect)?.findAll(func.Func) ?? [];
    const callees = funcs.filter(({ functionType }) => functionType === indirect.callee.type);
    return callees.length > 0 && !callees.some((callee) => isManualResult(callee, value.index));
  }
  const call = value.producer(func.Call);
  return call !== undefined && !isManualResult(lookupSymbol(call, call.callee), value.index);
}

function isHeapAllocation(value: Value): boolean {
  if (!value.op || value.op.attrs.has(bufferization.MANUAL_DEALLOCATION)) return false;
  return (
    ownEffectsOf(value.op)?.some(({ kind, on, onStack }) => kind === 'allocate' && on === value && !onStack) ?? false
  );
}

function findManualBuffers(root: Operation): Set<Value> {
  const sites = callSitesIn(root);
  const isManualUse = (use: Use): boolean =>
    use.op.is(func.Return) ? isManualResult(use.op.parentOp, use.index) : isFreed(use) || isLost(use);
  const manual = new Set<Value>();
  root.walk((op) => {
    for (const use of op.uses) if (isBuffer(use.value) && isManualUse(use)) manual.add(use.value);
  });
  for (const value of manual) {
    for (const origin of memref.originsOf(value)) manual.add(origin);
    const callers = value.argumentOf?.isEntry ? sites(value.argumentOf.parentOp).calls : [];
    for (const call of callers) manual.add(call.operands[value.index]);
    const isUnknownView = value.op && !memref.isFreshBuffer(value) && !isHandedOver(value);
    if (isUnknownView) for (const operand of value.op.operands.filter(isBuffer)) manual.add(operand);
  }
  return manual;
}

export interface Owners {
  /** Allocations and results of calls: their block owns them from the start. */
  readonly acquired: ReadonlySet<Value>;
  /** These, and all that may be one of them, or a view of one. */
  readonly mayBeOwned: ReadonlySet<Value>;
  /** The block arguments and results that ownership can be passed to. Each needs a flag that says whether it was. */
  readonly receivers: ReadonlySet<Value>;
}

/** `mayLend` picks the functions whose results can also be the buffers that they were given. */
export function findOwners(root: Operation, mayLend: (callee: Operation | undefined) => boolean): Owners {
  const manual = findManualBuffers(root);
  const acquired = new Set<Value>();
  root.walk((op) => {
    for (const result of op.results) {
      if (isBuffer(result) && !manual.has(result) && (isHeapAllocation(result) || isHandedOver(result)))
        acquired.add(result);
    }
  });
  const mayBeOwned = new Set(acquired);
  const receivers = new Set<Value>();
  for (const value of mayBeOwned) {
    for (const use of value.uses) {
      // What goes into a loop is only lent to it, but may come out again as any result.
      const isLent = RegionFlow.of(use.op) !== undefined;
      for (const alias of isLent ? use.op.results.filter(isBuffer) : nextAliases(use)) {
        if (isHandedOver(alias) && !mayLend(Call.of(use.op)?.callee)) continue;
        mayBeOwned.add(alias);
        if (use.op.has(Terminator)) receivers.add(alias);
      }
    }
  }
  return { acquired, mayBeOwned, receivers };
}
