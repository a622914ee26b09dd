import { DefinesSymbol, NoEffects, RecursiveEffects, Speculatable, Terminator } from '../define/traits.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import { isMemRefType } from '../types/shaped.ts';

/** One thing that an op does to memory. */
export interface Effect {
  readonly kind: 'read' | 'write' | 'allocate' | 'free';
  /** The buffer or pointer; undefined for any memory at all. */
  readonly on: Value | undefined;
  /** For an allocation: it ends with its scope. */
  readonly onStack?: boolean;
}

/** The effect of reading a buffer; without one, any memory. */
export const reads = (on?: Value): Effect => ({ kind: 'read', on });
/** The effect of writing a buffer; without one, any memory. */
export const writes = (on?: Value): Effect => ({ kind: 'write', on });
/** The effect of ending a buffer's life. */
export const frees = (on: Value): Effect => ({ kind: 'free', on });
/** The effect of making a buffer. */
export const allocates = (on: Value, onStack = false): Effect => ({ kind: 'allocate', on, onStack });

/** For ops that take tensors or buffers: the effect on each of the values that is a buffer. */
export function onBuffers(effect: (on: Value) => Effect, ...values: Value[]): Effect[] {
  const effects: Effect[] = [];
  for (const value of values) if (isMemRefType(value.type)) effects.push(effect(value));
  return effects;
}

const NO_EFFECTS: readonly Effect[] = [];

/** The op's effects without those of nested ops; undefined if it may do anything. */
export function ownEffectsOf(op: Operation): readonly Effect[] | undefined {
  return op.def.spec.effects?.(op) ?? (op.def.traits & (NoEffects | RecursiveEffects) ? NO_EFFECTS : undefined);
}

function everyNested(op: Operation, test: (nested: Operation) => boolean): boolean {
  if (!op.has(RecursiveEffects)) return true;
  for (let i = 0; i < op.regions.length; i++) {
    for (let block = op.regions[i].first; block; block = block.next) {
      for (let nested = block.first; nested; nested = nested.next) if (!test(nested)) return false;
    }
  }
  return true;
}

/** All that running the op may do, nested ops included; undefined if it may do anything. */
export function effectsOf(op: Operation): Effect[] | undefined {
  const all: Effect[] = [];
  const collect = (next: Operation): boolean => {
    const own = ownEffectsOf(next);
    all.push(...(own ?? []));
    return own !== undefined && everyNested(next, collect);
  };
  return collect(op) ? all : undefined;
}

/** Neither the op nor any within it touches memory. */
export function isEffectFree(op: Operation): boolean {
  return ownEffectsOf(op)?.length === 0 && everyNested(op, isEffectFree);
}

/** The op may run where the program would not have run it. */
export function isSpeculatable(op: Operation): boolean {
  const own = op.def.spec.speculatable?.(op) ?? (op.def.traits & (Speculatable | RecursiveEffects)) !== 0;
  return own && everyNested(op, isSpeculatable);
}

/** The op can be moved, copied or dropped freely. */
export function isPure(op: Operation): boolean {
  return isEffectFree(op) && isSpeculatable(op);
}

/** It only reads, or works on memory that it allocates itself. */
function leavesNoTrace(op: Operation): boolean {
  const effects = ownEffectsOf(op);
  if (!effects) return false;
  return (effects.length === 0 || areHarmless(effects, op)) && everyNested(op, leavesNoTrace);
}

function areHarmless(effects: readonly Effect[], op: Operation): boolean {
  const isOwn = (value: Value | undefined): boolean =>
    value?.op === op && effects.some((effect) => effect.kind === 'allocate' && effect.on === value);
  return effects.every((effect) => effect.kind === 'read' || isOwn(effect.on));
}

/** Nothing but its results keeps the op alive. */
export function isRemovableIfUnused(op: Operation): boolean {
  return !(op.def.traits & (Terminator | DefinesSymbol)) && leavesNoTrace(op);
}

/** The op may be erased as it stands. */
export function isDead(op: Operation): boolean {
  return op.isUnused && isRemovableIfUnused(op);
}
