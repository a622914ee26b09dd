/** What fusing a slice costs in repeated work, and saves in storage. */

import * as affine from '../../../dialects/affine/index.ts';
import type { Operation } from '../../../ir/index.ts';
import type { Callers } from '../../analysis/memory/index.ts';
import { firstDependence } from '../analysis/dependences.ts';
import { type RangeOverrides, rangeOf } from '../analysis/point.ts';
import { boxAround, bytesOf, touchOf } from '../analysis/regions.ts';
import { constantTripCount } from '../analysis/trip-count.ts';
import { hostPoint, innermostHost, iterationsOf, type Slice } from './slice.ts';

/** How many ops a loop runs; NaN if that is not known. `extra` gives the cost that each iteration of a loop gains. */
function costOf(loop: affine.ForOp, ranges?: RangeOverrides, extra?: (loop: affine.ForOp) => number): number {
  const costs = affine.bodyOf(loop).bodyOps.map((op) => (op.is(affine.For) ? costOf(op, ranges, extra) : 1));
  const trips = constantTripCount(ranges?.get(loop) ?? rangeOf(loop)) ?? Number.NaN;
  return trips * costs.reduce((sum, cost) => sum + cost, extra?.(loop) ?? 0);
}

/** The work of the fused nest beyond that of the two nests, as a fraction; NaN if that is not known. */
function addedWork(slice: Slice): number {
  const [{ source, hosts, ranges }, host] = [slice, innermostHost(slice)];
  // The loads of what a single iteration has just stored will be forwarded.
  const stored = new Set(iterationsOf(slice) === 1 ? source.findAll(affine.AnyStore).map((store) => store.memref) : []);
  const isForwarded = (op: Operation): boolean => op.is(affine.AnyLoad) && stored.has(op.memref);
  const extra = (loop: affine.ForOp): number => {
    if (loop === host) return costOf(source, ranges);
    return host.contains(loop) ? -affine.bodyOf(loop).bodyOps.filter(isForwarded).length : 0;
  };
  return costOf(hosts[0], undefined, extra) / (costOf(source) + costOf(hosts[0])) - 1;
}

/** How many bytes `access` touches in one slice. */
function bytesTouched(slice: Slice, access: affine.AccessOp): number | undefined {
  const host = hostPoint(slice);
  const box = boxAround(host, [touchOf(host, access, slice.ranges)]);
  return box && bytesOf(box.shape, access.memref.type);
}

/** Of the slices, deepest first, the one that needs least storage for what `accesses` share, within the tolerance. */
function mostProfitable<Plan extends { readonly slice: Slice }>(
  plans: readonly Plan[],
  accesses: readonly affine.AccessOp[],
  tolerance: number,
): Plan | undefined {
  const isAffordable = (plan: Plan): boolean => addedWork(plan.slice) <= tolerance;
  if (accesses.length > 1) return plans.slice(0, 1).find(isAffordable);
  let [best, least]: [Plan | undefined, number] = [undefined, Number.POSITIVE_INFINITY];
  for (const plan of plans.filter(isAffordable)) {
    const size = bytesTouched(plan.slice, accesses[0]) ?? least;
    if (size < least) [best, least] = [plan, size];
  }
  return best;
}

export interface CostOptions {
  /** Fuses as deep as is legal, whatever that costs. */
  readonly maximal: boolean;
  readonly computeTolerance: number;
}

/** Picks among legal plans, deepest first. A source that carries a dependence is never worth running twice. */
export function choosePlan<Plan extends { readonly slice: Slice }>(
  plans: readonly Plan[],
  accesses: readonly affine.AccessOp[],
  callers: Callers,
  { maximal, computeTolerance }: CostOptions,
): Plan | undefined {
  if (plans.length === 0) return undefined;
  const isSequential = firstDependence(plans[0].slice.loops, callers) !== undefined;
  if (maximal) return isSequential && addedWork(plans[0].slice) > 0 ? undefined : plans[0];
  return mostProfitable(plans, accesses, isSequential ? 0 : computeTolerance);
}
