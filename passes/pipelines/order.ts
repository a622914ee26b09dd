/** Which pass lowers an op, and when. All of it follows from what the passes declare. */
import { type AnyPass, dialectNameOf, memo, PipelineError, passes } from '../../ir/index.ts';

const dialectOf = (name: string): string => dialectNameOf(name) || name;

/** The names of what a pass is run for. */
export const triggersOf = ({ spec }: AnyPass): readonly string[] => spec.standard?.for ?? spec.removes ?? [];

export function passesRemoving(names: readonly string[]): AnyPass[] {
  return [...passes.values()].filter(({ spec }) => spec.removes?.some((name) => names.includes(name)));
}

/** These dialects, and all that lowering them may bring in. */
export function dialectsBelow(names: readonly string[]): Set<string> {
  const reached = new Set(names.map(dialectOf));
  for (const dialect of reached)
    for (const { spec } of passesRemoving([dialect]))
      for (const name of spec.creates ?? []) reached.add(dialectOf(name));
  return reached;
}

/** Why `first` must run before `second`, if one of them says so. */
const statedReason = (first: AnyPass, second: AnyPass): string | undefined =>
  first.spec.before?.[second.name] ?? second.spec.after?.[first.name];

/** `first` makes work for `second`, or takes single ops out of the dialect that `second` takes whole. */
function feeds(first: AnyPass, second: AnyPass): boolean {
  const taken = triggersOf(second);
  // A pass whose whole job the other also does is an alternative to it.
  if (!first.spec.standard && first.spec.removes?.every((name) => second.spec.removes?.includes(name))) return false;
  const isTaken = (name: string): boolean => taken.includes(name) || taken.includes(dialectOf(name));
  const singleOps = triggersOf(first).filter((name) => name.includes('.'));
  return (first.spec.creates ?? []).some(isTaken) || singleOps.some((name) => taken.includes(dialectOf(name)));
}

/** Passes in the order that they should run. Of those that could be next, the one that is given first is. */
export class PassOrder {
  readonly passes: readonly AnyPass[];

  constructor(given: readonly AnyPass[]) {
    for (const { name, spec } of given)
      for (const other of Object.keys({ ...spec.before, ...spec.after }))
        if (!passes.has(other))
          throw new PipelineError(`the pass '${name}' is ordered by '${other}', which is no pass`);
    const waiting = new Set(given);
    const isFree = (pass: AnyPass, holds: (first: AnyPass, second: AnyPass) => unknown): boolean =>
      ![...waiting].some((other) => other !== pass && holds(other, pass));
    const ordered: AnyPass[] = [];
    while (waiting.size > 0) {
      // Lowerings may make work for each other, and then take turns. What is stated must hold all the same.
      const next =
        [...waiting].find((pass) => isFree(pass, PassOrder.precedes)) ??
        [...waiting].find((pass) => isFree(pass, statedReason)) ??
        PassOrder.refuse([...waiting]);
      waiting.delete(next);
      ordered.push(next);
    }
    this.passes = ordered;
  }

  private static precedes(first: AnyPass, second: AnyPass): boolean {
    return (
      statedReason(first, second) !== undefined || (feeds(first, second) && statedReason(second, first) === undefined)
    );
  }

  private static refuse(stuck: readonly AnyPass[]): never {
    const path = [stuck[0]];
    while (!path.slice(1).includes(path[0]))
      path.unshift(stuck.find((other) => statedReason(other, path[0]) !== undefined) ?? path[0]);
    const cycle = path.slice(0, path.indexOf(path[0], 1) + 1);
    const reasons = cycle
      .slice(1)
      .map((second, i) => `'${cycle[i].name}' before '${second.name}': ${statedReason(cycle[i], second)}`);
    throw new PipelineError(`the passes cannot be put in order\n${reasons.join('\n')}`);
  }

  /** These passes, and all that must wait for one of them. */
  withFollowers(leaders: readonly AnyPass[]): Set<AnyPass> {
    const found = new Set(leaders);
    for (const pass of this.passes) if ([...found].some((first) => PassOrder.precedes(first, pass))) found.add(pass);
    return found;
  }
}

/** The lowerings of what no standard one takes, as the ops of a user's dialect: for each, the first that was declared. */
function addedLowerings(standard: readonly AnyPass[]): AnyPass[] {
  const known = new Set(standard.flatMap(triggersOf));
  const taken = new Set(known);
  return [...passes.values()].filter((pass) => {
    const own = triggersOf(pass).filter((name) => !taken.has(name) && !known.has(dialectOf(name)));
    for (const name of own) taken.add(name);
    return own.length > 0;
  });
}

const orders = new Map<number, PassOrder>();

/** The lowerings that pipelines choose. Added ones come as early as they can, so that the others see known ops only. */
export function loweringOrder(): PassOrder {
  return memo(orders, passes.size, () => {
    const standard = [...passes.values()]
      .filter(({ spec }) => spec.standard)
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    return new PassOrder([...addedLowerings(standard), ...standard]);
  });
}

/** Every pass that removes one of `names`, in order, with those that pipelines choose ahead of their alternatives. */
export function rankPasses(names: readonly string[]): readonly AnyPass[] {
  const candidates = passesRemoving(names);
  const chosen = loweringOrder().passes.filter((pass) => candidates.includes(pass));
  return new PassOrder([...new Set([...chosen, ...candidates])]).passes;
}
