/** Loops whose steps rest on those before, as `scf` ops that update tensors one element at a time. */
import * as scf from '../../../api/dialects/scf.ts';
import * as tensor from '../../../api/dialects/tensor.ts';
import type { Mixed, Value } from '../../../api/index.ts';
import { INT64 } from '../file/data-types.ts';
import type { Code, Flag } from './code.ts';
import { slice } from './layout.ts';
import { empty, type Operand } from './operand.ts';

/** Updates `start` once for all the indices of these sizes, in row-major order. */
export function walk(
  sizes: readonly Mixed[],
  start: Operand,
  step: (x: Operand, at: readonly Value[]) => Operand,
): Operand {
  if (sizes.includes(0)) return start;
  const bounds = sizes.map((upper) => ({ lower: 0, upper, step: 1 }));
  const { results } = scf.loopNest(start.code.builder, bounds, [start.value], (at, [x]) => [
    step(start.with(x), at).value,
  ]);
  return start.with(results[0]);
}

/** Runs `step` so many times, each on the results of the last. Their sizes stay as they are. */
export function carry(
  count: Mixed,
  first: readonly Operand[],
  step: (counter: Value, carried: Operand[]) => readonly Operand[],
): Operand[] {
  if (count === 0) return [...first];
  const operands = (values: readonly Value[]): Operand[] => first.map((x, i) => x.with(values[i]));
  const valuesOf = (all: readonly Operand[]): Value[] => all.map(({ value }) => value);
  const bounds = { lower: 0, upper: count, step: 1, inits: valuesOf(first) };
  const { builder } = first[0].code;
  const loop = scf.forLoop(builder, bounds, (i, values) =>
    step(i, operands(values)).map(({ value }, at) => tensor.castTo(builder, value, first[at].value.type)),
  );
  return operands(loop.results);
}

/** A list that is filled from the front, in a tensor that has room for all of it. */
export interface Stack {
  readonly items: Operand;
  readonly length: Mixed;
}

/** Updates a stack `count` times. */
export function stacking(count: Mixed, { items, length }: Stack, step: (stack: Stack, i: Value) => Stack): Stack {
  const { builder } = items.code;
  const stackOf = (values: readonly Value[]): Stack => ({ items: items.with(values[0]), length: values[1] });
  const inits = [items.value, builder.index(length)];
  const loop = scf.forLoop(builder, { lower: 0, upper: count, step: 1, inits }, (i, carried) => {
    const next = step(stackOf(carried), i);
    return [next.items.value, builder.index(next.length)];
  });
  return stackOf(loop.results);
}

export const contentsOf = ({ items, length }: Stack): Operand => slice(items, { 0: { offset: 0, size: length } });

/** The positions below `count` at which something holds, in rising order. */
export function positionsWhere(code: Code, count: Mixed, holds: (i: Value) => Flag): Operand {
  // Every position is written, and one that does not count is overwritten, so there is no branch to mispredict.
  const found = stacking(count, { items: empty(code, INT64, [count]), length: 0 }, ({ items, length }, i) => ({
    items: items.set([length], code.integer(i)),
    length: code.add(length, code.select(holds(i), 1, 0)),
  }));
  return contentsOf(found);
}

/** The first position from `start` on at which something holds, or else `end`. It is not asked about `end`. */
export function firstWhere(code: Code, start: Mixed, end: Mixed, holds: (i: Value) => Value): Value {
  const { builder } = code;
  const test = ([i]: readonly Value[]): { condition: Value; args: Value[] } => {
    const isWithin = code.bit(code.compare(i, '<', end));
    const fails = (): Value[] => [code.bit(code.not(holds(i)))];
    return { condition: scf.ifThenElse(builder, isWithin, fails, () => [code.bit(false)]).results[0], args: [i] };
  };
  return scf.whileLoop(builder, [builder.index(start)], test, ([i]) => [builder.index(code.add(i, 1))]).results[0];
}
