/** Loops over whole tensors, which carry some from step to step and stack up others. */
import * as scf from '../../../api/dialects/scf.ts';
import { index, type Mixed, type Value } from '../../../api/index.ts';
import type { Code, Flag } from './code.ts';
import { overwrite, slice, unsqueeze } from './layout.ts';
import { empty, type Operand } from './operand.ts';
import { Outline } from './outline.ts';

export interface Step {
  /** Whether another step may follow. */
  readonly proceeds: Flag;
  readonly carried: readonly Operand[];
  readonly emitted: readonly Operand[];
}

type Body = (i: Value, carried: readonly Operand[]) => Step;

/** What holds of every step. */
interface Plan {
  readonly mayStop: boolean;
  readonly carried: readonly Outline[];
  readonly emitted: readonly Outline[];
}

/** Builds the body on trial, with ever fewer sizes taken for granted, until it keeps those that are left. */
function planOf(code: Code, carried: readonly Outline[], body: Body): Plan {
  const { builder } = code;
  let step: Step = { proceeds: true, carried: [], emitted: [] };
  const region = builder.region([index, ...carried.map((outline) => outline.tensorType)], ([i, ...args]) => {
    step = body(
      i,
      carried.map((outline, k) => outline.of(code, args[k])),
    );
  });
  const trial = builder.create(scf.ExecuteRegion, { body: region, results: [] });
  const next = carried.map((outline, k) => outline.sharedWith(step.carried[k], 'a carried value'));
  const emitted = step.emitted.map(
    (x) =>
      new Outline(
        x.type,
        x.sizes.map((size) => (typeof size !== 'number' && trial.encloses(size) ? undefined : size)),
      ),
  );
  const mayStop = code.decide(step.proceeds) !== true;
  trial.erase();
  return next.every((outline, k) => outline.unknowns === carried[k].unknowns)
    ? { mayStop, carried, emitted }
    : planOf(code, next, body);
}

/** A stack whose final size is not known starts with no room, and grows to `capacity` when it is full. */
function withRoom(stack: Operand, i: Value, item: Operand, capacity: Mixed, outline: Outline): Operand {
  const { code } = stack;
  for (const [dim, size] of item.sizes.entries()) {
    const isAlike = code.compare(size, '==', stack.sizes[dim + 1]);
    code.require(code.any(code.compare(i, '==', 0), isAlike), 'a scanned output changes its shape between steps');
  }
  const grown = (): Value[] => [
    outline.fit(
      overwrite(
        empty(code, item.type, [capacity, ...item.sizes]),
        stack.sizes.map(() => 0),
        stack,
      ),
    ),
  ];
  const isFull = code.bit(code.compare(i, '==', stack.sizes[0]));
  return outline.of(code, scf.ifThenElse(code.builder, isFull, grown, () => [stack.value]).results[0]);
}

/**
 * Gives the number of steps taken, the last flag and the last values. An `scf.while` copies each tensor that changes its
 * buffer, as a growing stack may, so it only counts rounds, each of which is an `scf.for` twice as long as the last.
 */
function whileProceeding(
  code: Code,
  count: Mixed,
  inits: readonly Value[],
  advance: (i: Value, values: readonly Value[]) => [Flag, Value[]],
): readonly Value[] {
  const { builder } = code;
  function step(i: Value, state: readonly Value[]): readonly Value[] {
    function taken(): Value[] {
      const [proceeds, values] = advance(i, state.slice(2));
      return [builder.index(code.add(i, 1)), code.bit(proceeds), ...values];
    }
    return scf.ifThenElse(builder, state[1], taken, () => state).results;
  }
  return scf.whileLoop(
    builder,
    [builder.index(0), code.bit(true), ...inits],
    (args) => ({ condition: code.bit(code.all(args[1], code.compare(args[0], '<', count))), args }),
    (state) => {
      const upper = code.min(code.add(code.mul(state[0], 2), 1), count);
      return scf.forLoop(builder, { lower: state[0], upper, step: 1, inits: state }, step).results;
    },
  ).results;
}

/** Takes at most `count` steps. Gives the last carried values, then the emitted ones, each stacked along a new first axis. */
export function iterate(code: Code, count: Mixed, initial: readonly Operand[], body: Body): Operand[] {
  const { builder } = code;
  const plan = planOf(
    code,
    initial.map(({ type, sizes }) => new Outline(type, sizes)),
    body,
  );
  const stacks = plan.emitted.map(
    ({ type, sizes, unknowns }) => new Outline(type, [plan.mayStop || unknowns > 0 ? undefined : count, ...sizes]),
  );
  const outlines = [...plan.carried, ...stacks];
  const operandsOf = (values: readonly Value[]): Operand[] => outlines.map((outline, k) => outline.of(code, values[k]));
  const valuesOf = (operands: readonly Operand[]): Value[] => outlines.map((outline, k) => outline.fit(operands[k]));
  const inits = valuesOf([
    ...initial,
    ...stacks.map(({ type, sizes }) =>
      empty(
        code,
        type,
        sizes.map((size) => size ?? 0),
      ),
    ),
  ]);
  // A step would write to a stack that is known to have no room.
  if (count === 0) return operandsOf(inits);

  function advance(i: Value, values: readonly Value[]): [Flag, Value[]] {
    const state = operandsOf(values);
    const { proceeds, carried, emitted } = body(i, state.slice(0, initial.length));
    const filled = emitted.map((item, k) => {
      const [stack, capacity] = [state[initial.length + k], plan.mayStop ? code.add(code.mul(i, 2), 1) : count];
      const roomy = stacks[k].unknowns > 0 ? withRoom(stack, i, item, capacity, stacks[k]) : stack;
      return overwrite(roomy, [i, ...item.sizes.map(() => 0)], unsqueeze(item, [0]));
    });
    return [proceeds, valuesOf([...carried, ...filled])];
  }

  if (!plan.mayStop) {
    const loop = scf.forLoop(builder, { lower: 0, upper: count, step: 1, inits }, (i, values) => advance(i, values)[1]);
    return operandsOf(loop.results);
  }
  const [taken, , ...results] = whileProceeding(code, count, inits, advance);
  return operandsOf(results).map((x, k) => (k < initial.length ? x : slice(x, { 0: { offset: 0, size: taken } })));
}
