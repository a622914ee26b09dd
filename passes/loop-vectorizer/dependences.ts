/** How many iterations may run at once. Vector code does each access for all lanes before it starts the next access. */
import { mayOverlap } from '../analysis/memory/index.ts';
import type { Access } from './accesses.ts';
import { constantStride } from './sequences.ts';
import { describeOp } from './steps.ts';

/** Two accesses in the order of the body. */
export type Pair = readonly [Access, Access];

export interface Dependences {
  readonly maxLanes: number;
  /** The pairs of which only the running program can tell whether they overlap. */
  readonly checks: readonly Pair[];
  /** For each load of what the loop stored, how many iterations ago that was. */
  readonly reloadDistances: readonly number[];
}

/** Beyond this, checking takes more code and time than most loops repay. */
const MOST_CHECKS = 48;

/** Where the two touch one element, how many iterations after `second` it is that `first` does. */
function distanceOf([first, second]: Pair): number | 'never' | 'unknown' {
  if (first.buffer !== second.buffer) return mayOverlap(first.buffer, second.buffer) ? 'unknown' : 'never';
  let distance: number | 'unknown' = 'unknown';
  for (const [dim, own] of first.subscripts.entries()) {
    const other = second.subscripts[dim];
    if (!own || !other) continue;
    const [stride, gap] = [constantStride(own), other.start.distanceFrom(own.start)];
    if (stride === undefined || stride !== constantStride(other) || gap === undefined) continue;
    if (stride === 0n ? gap !== 0n : gap % stride !== 0n) return 'never';
    if (stride !== 0n) distance = Number(gap / stride);
  }
  return distance;
}

/** Their ranges overlap for sure, so a check would always fail. */
function isBeyondChecking([first, second]: Pair): boolean {
  if (first.buffer !== second.buffer) return false;
  const isIndirect = [...first.subscripts, ...second.subscripts].includes(undefined);
  return (
    isIndirect ||
    first.subscripts.every((own, dim) => own && second.subscripts[dim]?.start.distanceFrom(own.start) === 0n)
  );
}

/** `isHandled` tells the pairs that the vector code deals with in another way. */
export function dependencesOf(accesses: readonly Access[], isHandled: (pair: Pair) => boolean): Dependences | string {
  let maxLanes = Number.POSITIVE_INFINITY;
  const checks: Pair[] = [];
  const reloadDistances: number[] = [];
  for (const [position, first] of accesses.entries()) {
    for (const second of accesses.slice(position + 1)) {
      const pair = [first, second] as const;
      const distance = (first.isStore || second.isStore) && !isHandled(pair) ? distanceOf(pair) : 'never';
      if (distance === 'never') continue;
      if (distance === 1 || (distance === 'unknown' && isBeyondChecking(pair))) {
        const verb = distance === 1 ? 'touches' : 'may touch';
        return `${describeOp(first.op)} ${verb} what ${describeOp(second.op)} touched in the iteration before`;
      }
      if (distance === 'unknown') {
        checks.push(pair);
        continue;
      }
      if (distance > 0) maxLanes = Math.min(maxLanes, distance);
      if (distance !== 0 && !(distance > 0 ? first : second).isStore) reloadDistances.push(Math.abs(distance));
    }
  }
  if (checks.length > MOST_CHECKS) return `${checks.length} pairs of accesses may overlap, which are too many to check`;
  return { maxLanes, checks, reloadDistances };
}
