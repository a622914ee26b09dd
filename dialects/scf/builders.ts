/** Builders that take each region as a function, and add its terminator. */
import {
  type ArrayAttr,
  type Builder,
  before,
  dynamicPart,
  endOf,
  index,
  type Mixed,
  NONE,
  type Region,
  startOf,
  typesOf,
  type Value,
} from '../../ir/index.ts';
import { For, type ForOp } from './for.ts';
import { Forall, type ForallOp, InParallel } from './forall.ts';
import { If, type IfOp } from './if.ts';
import { Parallel, type ParallelOp, Reduce } from './parallel.ts';
import { Condition, While, type WhileOp } from './while.ts';
import { Yield } from './yield.ts';

/** What a region yields. Nothing stands for no values. */
export type Yielded = readonly Value[] | undefined | void;

export interface LoopBounds {
  readonly lower: Mixed;
  readonly upper: Mixed;
  readonly step: Mixed;
}

type NestBody = (counters: readonly Value[], carried: readonly Value[]) => Yielded;

function endWithYield(builder: Builder, yielded: Yielded): void {
  builder.create(Yield, { operands: yielded ?? NONE });
}

/**
 * The loop is in place before `body` runs, so that folds and analyses in there can see it.
 * Numbers among the bounds become constants of the type of the other bounds, or of `index`.
 */
export function forLoop(
  builder: Builder,
  {
    lower,
    upper,
    step,
    inits = NONE,
    unsigned = false,
  }: LoopBounds & { readonly inits?: readonly Value[]; readonly unsigned?: boolean },
  body: (counter: Value, carried: readonly Value[]) => Yielded,
): ForOp {
  const type = dynamicPart([lower, upper, step])[0]?.type ?? index;
  const asValue = (bound: Mixed): Value => (typeof bound === 'number' ? builder.constant(bound, type) : bound);
  const loop = builder.create(For, {
    lowerBound: asValue(lower),
    upperBound: asValue(upper),
    step: asValue(step),
    initArgs: inits,
    unsignedCmp: unsigned,
    body: builder.region([type, ...typesOf(inits)]),
  });
  const block = loop.body.entry;
  const [counter, ...carried] = block.args;
  // Analyses may look at the terminator while the body is being built.
  const exit = builder.at(endOf(block), () => builder.create(Yield, { operands: carried }));
  exit.setOperands(builder.at(before(exit), () => body(counter, carried)) ?? NONE);
  return loop;
}

export interface LoopNest {
  /** Outermost first. */
  readonly loops: readonly ForOp[];
  readonly results: readonly Value[];
}

/** One `scf.for` for each of `bounds`. With none, `body` is built in place. */
export function loopNest(
  builder: Builder,
  bounds: readonly LoopBounds[],
  inits: readonly Value[],
  body: NestBody,
): LoopNest {
  const loops: ForOp[] = [];
  function nest(counters: readonly Value[], carried: readonly Value[]): readonly Value[] {
    if (counters.length === bounds.length) return body(counters, carried) ?? NONE;
    const loop = forLoop(builder, { ...bounds[counters.length], inits: carried }, (counter, inner) =>
      nest([...counters, counter], inner),
    );
    loops.unshift(loop);
    return loop.results;
  }
  return { results: nest(NONE, inits), loops };
}

/** The result types are those of what `whenTrue` yields. */
export function ifThenElse(
  builder: Builder,
  condition: Value,
  whenTrue: () => Yielded,
  whenFalse?: () => Yielded,
): IfOp {
  const branch = (build: () => Yielded): Region => builder.region(NONE, () => endWithYield(builder, build()));
  const thenRegion = branch(whenTrue);
  const results = typesOf(thenRegion.entry.terminator.operands);
  return builder.create(If, { condition, results, thenRegion, elseRegion: whenFalse && branch(whenFalse) });
}

/** `test` gives the condition, and the values that go to `body` or become the results. */
export function whileLoop(
  builder: Builder,
  inits: readonly Value[],
  test: (carried: readonly Value[]) => { readonly condition: Value; readonly args: readonly Value[] },
  body: (args: readonly Value[]) => Yielded,
): WhileOp {
  const first = builder.region(typesOf(inits), (carried) => builder.create(Condition, test(carried)));
  const results = typesOf(first.entry.terminator.operands.slice(1));
  const second = builder.region(results, (args) => endWithYield(builder, body(args)));
  return builder.create(While, { inits, results, before: first, after: second });
}

/** A parallel loop with no reductions. */
export function parallelLoop(
  builder: Builder,
  bounds: readonly LoopBounds[],
  body: (counters: readonly Value[]) => unknown,
): ParallelOp {
  const loop = builder.create(Parallel, {
    lowerBound: bounds.map(({ lower }) => builder.index(lower)),
    upperBound: bounds.map(({ upper }) => builder.index(upper)),
    step: bounds.map(({ step }) => builder.index(step)),
    body: builder.region(
      bounds.map(() => index),
      () => builder.create(Reduce, {}),
    ),
  });
  builder.at(startOf(loop.body.entry), () => body(loop.body.args));
  return loop;
}

/** `body` may give a function that builds the `tensor.parallel_insert_slice` ops, which is called inside the terminator. */
export function forallLoop(
  builder: Builder,
  {
    bounds,
    outputs = NONE,
    mapping,
  }: { readonly bounds: readonly LoopBounds[]; readonly outputs?: readonly Value[]; readonly mapping?: ArrayAttr },
  body: (counters: readonly Value[], shared: readonly Value[]) => (() => unknown) | undefined | void,
): ForallOp {
  const inserts = builder.region(NONE);
  const loop = builder.create(Forall, {
    lowerBound: bounds.map(({ lower }) => lower),
    upperBound: bounds.map(({ upper }) => upper),
    step: bounds.map(({ step }) => step),
    outputs,
    mapping,
    body: builder.region([...bounds.map(() => index), ...typesOf(outputs)], () =>
      builder.create(InParallel, { body: inserts }),
    ),
  });
  const { args } = loop.body;
  const insert = builder.at(startOf(loop.body.entry), () =>
    body(args.slice(0, bounds.length), args.slice(bounds.length)),
  );
  if (insert) builder.at(endOf(inserts.entry), insert);
  return loop;
}
