/** Where a buffer can go from one of its uses. */

import * as arith from '../../dialects/arith/index.ts';
import * as bufferization from '../../dialects/bufferization/index.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  anyOp,
  Branch,
  type FlowEdge,
  isMemRefType,
  type Operation,
  ownEffectsOf,
  RegionFlow,
  Terminator,
  UnrealizedCast,
  type Use,
  type Value,
} from '../../ir/index.ts';

export const isBuffer = (value: Value): boolean => isMemRefType(value.type);

/** The edges of structured control flow that start at `op`: at the op with the regions, or at one of their terminators. */
export function flowEdgesFrom(op: Operation): FlowEdge[] {
  const flow = RegionFlow.of(op.has(Terminator) ? op.parentOp : op);
  return flow?.edges().filter((edge) => edge.from === op) ?? [];
}

/** The results and block arguments that may be the used buffer, or a view of it. */
export function nextAliases(use: Use): Value[] {
  const { op } = use;
  const branch = Branch.of(op);
  if (branch) return op.successors.flatMap(({ args }, i) => args[branch.forwarded(i).indexOf(use)] ?? []);
  const edges = flowEdgesFrom(op);
  if (edges.length > 0) return edges.flatMap(({ sources, targets }) => targets[sources.indexOf(use)] ?? []);
  return op.results.filter((result) => isBuffer(result) && !memref.isFreshBuffer(result));
}

/** `buffer` and all that may be it or a view of it later on. With `within`, they are not followed out of that op. */
export function aliasesFrom(buffer: Value, within?: Operation): Value[] {
  const aliases = new Set([buffer]);
  for (const alias of aliases) {
    for (const next of alias.uses.flatMap(nextAliases)) if (within?.encloses(next) ?? true) aliases.add(next);
  }
  return [...aliases];
}

export function isFreed({ op, value }: Use): boolean {
  if (op.is(bufferization.Dealloc)) return op.memrefs.some((buffer) => buffer === value);
  return ownEffectsOf(op)?.some(({ kind, on }) => kind === 'free' && on === value) ?? false;
}

const Disguise = anyOp(bufferization.ToTensor, UnrealizedCast);

/** All that is computed from the address ends in comparisons, as in a test for overlap. */
function isOnlyCompared(address: Value): boolean {
  const derived = new Set([address]);
  for (const value of derived) {
    for (const user of value.users.filter((op) => !op.is(arith.CmpI))) {
      if (user.def.dialect?.name !== 'arith') return false;
      for (const result of user.results) derived.add(result);
    }
  }
  return true;
}

/** The buffer goes where it cannot be followed: into memory, into a value of another kind, or out of a region. */
export function isLost(use: Use): boolean {
  const { op } = use;
  if (op.has(Terminator)) return nextAliases(use).length === 0;
  if (op.is(memref.ExtractAlignedPointerAsIndex)) return !isOnlyCompared(op.results[0]);
  return op.is(Disguise) || (op.is(memref.Store) && use.index === 0);
}
