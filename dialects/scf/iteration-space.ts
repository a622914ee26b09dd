/** What the two loops of many dimensions, `scf.parallel` and `scf.forall`, share. */
import {
  type Carried,
  fault,
  index,
  type LoopView,
  type Mixed,
  type Operation,
  type Region,
  type RegionFlowView,
  type Rewriter,
  range,
  sameElements,
  type Type,
  typesOf,
  type Value,
} from '../../ir/index.ts';
import { type CountedRange, tripCountOf } from './trip-count.ts';
import { plainEdge } from './yield.ts';

export interface IterationSpace {
  readonly lowerBound: readonly Mixed[];
  readonly upperBound: readonly Mixed[];
  readonly step: readonly Mixed[];
  readonly body: Region;
}

export function rangesOf({ lowerBound, upperBound, step }: IterationSpace): CountedRange[] {
  return lowerBound.map((lower, i) => ({ lowerBound: lower, upperBound: upperBound[i], step: step[i] }));
}

export function inductionVars({ body, step }: IterationSpace): readonly Value[] {
  return body.args.slice(0, step.length);
}

export function loopViewOf(space: IterationSpace, carried: readonly Carried[]): LoopView {
  const ranges = rangesOf(space);
  const counts = ranges.map((dimension) => tripCountOf(dimension));
  const isKnown = counts.every((count) => count !== undefined);
  return {
    bodies: [space.body],
    inductions: ranges.map(({ lowerBound: lower, upperBound: upper, step }, i) => ({
      variable: space.body.args[i],
      lower,
      upper,
      step,
    })),
    carried,
    tripCount: isKnown ? counts.reduce((total, count) => total * count, 1n) : undefined,
  };
}

/** The iterations are independent, so no value flows along these edges: results are combined, not passed. */
export function flowOf(op: Operation): RegionFlowView {
  const [body] = op.regions;
  return {
    edges: () => [op, body.entry.terminator].flatMap((from) => [plainEdge(from, body), plainEdge(from, undefined)]),
  };
}

export function checkSpace(
  { lowerBound, upperBound, step, body }: IterationSpace,
  extraArgs: readonly Type[],
): string | undefined {
  if (lowerBound.length !== step.length || upperBound.length !== step.length)
    return `needs as many lower bounds, upper bounds and steps, but has ${lowerBound.length}, ${upperBound.length} and ${step.length}`;
  const [wanted, found] = [[...step.map(() => index), ...extraArgs], typesOf(body.args)];
  return sameElements(wanted, found)
    ? undefined
    : `needs its body to take (${wanted.join(', ')}), not (${found.join(', ')})`;
}

type Bounds = Readonly<Record<'lowerBound' | 'upperBound' | 'step', readonly (number | bigint)[]>>;

/** Every point in row-major order. */
export function* pointsOf(bounds: Bounds, outer: readonly bigint[] = []): Generator<readonly bigint[]> {
  const depth = outer.length;
  if (depth === bounds.step.length) return yield outer;
  const [end, step] = [BigInt(bounds.upperBound[depth]), BigInt(bounds.step[depth])];
  for (let counter = BigInt(bounds.lowerBound[depth]); counter < end; counter += step) {
    if (step <= 0n) fault(`the step is ${step}, but must be positive`);
    yield* pointsOf(bounds, [...outer, counter]);
  }
}

/** The dimensions of one iteration; `empty` if some dimension has none. */
export function unitDimsOf(space: IterationSpace): number[] | 'empty' {
  const counts = rangesOf(space).map((dimension) => tripCountOf(dimension));
  return counts.includes(0n) ? 'empty' : range(counts.length).filter((dim) => counts[dim] === 1n);
}

/** Takes the counters of these dimensions out of the body, with their lower bounds in their place. */
export function eraseCounters(rw: Rewriter, { body, lowerBound }: IterationSpace, dims: readonly number[]): void {
  const counters = dims.map((dim) => body.args[dim]);
  for (const counter of counters) rw.replaceUses(counter, rw.index(lowerBound[counter.index]));
  body.entry.eraseArguments((arg) => counters.includes(arg));
}
