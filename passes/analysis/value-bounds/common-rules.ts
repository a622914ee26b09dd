/** Reasoning that ops of several dialects share. */
import {
  type AffineExpr,
  type LoopView,
  max,
  min,
  NONE,
  type Operation,
  RegionFlow,
  type Relation,
  Value,
} from '../../../ir/index.ts';
import { type Facts, type Quantity, sizeAlong, subjectOf } from './interface.ts';

/** `result` is the least or greatest of `options`. Gives the option that always wins, if there is one. */
export function boundExtreme(
  result: Value,
  options: readonly AffineExpr[],
  kind: 'min' | 'max',
  facts: Facts,
): AffineExpr | undefined {
  const [within, beyond]: Relation[] = kind === 'min' ? ['<=', '>='] : ['>=', '<='];
  const winner = options.find((option) => options.every((other) => facts.proves(option, within, other)));
  if (winner) return winner;
  const ends = options.map((option) => facts.constantBounds(option)[kind === 'min' ? 'lower' : 'upper']);
  for (const option of options) facts.add(result, within, option);
  if (ends.every((end) => end !== undefined))
    facts.add(
      result,
      beyond,
      ends.reduce((a, b) => (kind === 'min' ? min(a, b) : max(a, b))),
    );
  return undefined;
}

/** The same dimension of another value, or for an integer that value. */
export function counterpart(quantity: Quantity, other: Value): Quantity {
  return quantity instanceof Value ? other : sizeAlong(other, quantity.dim);
}

/** A counter starts at `lower`, and stays below `upper`. */
export function boundCounter(
  counter: Value,
  lower: AffineExpr,
  upper: AffineExpr,
  step: AffineExpr,
  facts: Facts,
): void {
  facts.add(counter, '>=', lower);
  facts.add(counter, '<', upper);
  if (step.kind === 'constant' && step.value > 1n) facts.add(facts.of(counter).sub(lower).mod(step), '==', 0);
}

/** A loop-carried argument or result, from how much one iteration can change it. */
export function boundCarried(quantity: Quantity, { carried, tripCount }: LoopView, facts: Facts): Quantity | undefined {
  const value = subjectOf(quantity);
  const item = carried.find(({ arg, result }) => arg === value || result === value);
  if (!item?.yielded) return undefined;
  const init = counterpart(quantity, item.init.value);
  if (item.yielded.value === item.init.value) return init;
  const { lower, upper } = facts.growth(counterpart(quantity, item.arg), counterpart(quantity, item.yielded.value));
  if (lower === 0n && upper === 0n) return init;
  const isResult = value === item.result;
  const [fewest, most] = [
    isResult ? (tripCount ?? 0n) : 0n,
    tripCount === undefined || isResult ? tripCount : tripCount - 1n,
  ];
  const [down, up] = [
    lower !== undefined && lower >= 0n ? fewest : most,
    upper !== undefined && upper <= 0n ? fewest : most,
  ];
  if (lower !== undefined && down !== undefined) facts.add(quantity, '>=', facts.of(init).add(lower * down));
  if (upper !== undefined && up !== undefined) facts.add(quantity, '<=', facts.of(init).add(upper * up));
  return undefined;
}

/** A result of an op that runs one of its regions. */
export function boundBranches(op: Operation, quantity: Quantity, facts: Facts): undefined {
  const position = subjectOf(quantity).index;
  const exits =
    RegionFlow.of(op)
      ?.edges((value) => value.constant)
      .filter(({ to }) => !to) ?? NONE;
  facts.addChoice(
    quantity,
    exits.map(({ sources }) => counterpart(quantity, sources[position].value)),
    op,
  );
}
