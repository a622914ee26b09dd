// The ops are found by name.
import '../index.ts';
import {
  type AnyOpDef,
  type Evaluated,
  elementTypeOf,
  fitToType,
  Grid,
  giveUp,
  inputNamer,
  type Machine,
  MovesBits,
  OpDef,
  type Operation,
  opDefNamed,
  Poison,
  type RuntimeValue,
  type Type,
  withNaNOf,
  withoutBits,
} from '../../../ir/index.ts';
// `means` finds the ops by name, so they must be declared first.
import '../index.ts';

export type Meaning = (operands: readonly RuntimeValue[], op: Operation, machine: Machine) => Evaluated;
/** One lane of the result, from one lane of each operand. `type` is that of the result's elements. */
export type LaneRule = (lanes: readonly RuntimeValue[], type: Type, op: Operation, machine: Machine) => RuntimeValue;

/** Gives `llvm.NAME` its meaning, for each of the names. */
export function means(names: string, meaning: Meaning): void {
  for (const name of names.split(' ')) {
    const def = opDefNamed(`llvm.${name}`);
    if (!(def instanceof OpDef)) throw new Error(`there is no op llvm.${name}`);
    def.extend({
      evaluate: (_, op, machine) =>
        meaning(
          op.operands.map((operand) => machine.valueOf(operand)),
          op,
          machine,
        ),
    });
  }
}

/** Calls `compute` for each lane, or once if all operands are scalars. A scalar goes to every lane. */
export function mapLanes(
  operands: readonly RuntimeValue[],
  compute: (lanes: readonly RuntimeValue[]) => RuntimeValue,
): RuntimeValue {
  const model = operands.find((operand) => operand instanceof Grid);
  if (!model) return compute(operands);
  const lanesAt = (i: number): RuntimeValue[] => operands.map((item) => (item instanceof Grid ? item.data[i] : item));
  return new Grid(
    model.shape,
    model.data.map((_, i) => compute(lanesAt(i))),
  );
}

/** Poison in gives poison out, and the result is wrapped or rounded. */
export const strictly =
  (rule: LaneRule): LaneRule =>
  (lanes, type, op, machine) =>
    lanes.find((lane) => lane instanceof Poison) ?? fitToType(rule(lanes, type, op, machine), type);

export function lanewise(names: string, rule: LaneRule): void {
  const strict = strictly(rule);
  means(names, (operands, op, machine) => {
    const type = elementTypeOf(op.results[0].type);
    return mapLanes(operands, (lanes) => strict(lanes, type, op, machine));
  });
}

/** The rule of an op of another dialect. The flags that it reads must have the same names on the llvm op. */
export function ruleOf(def: AnyOpDef): (lanes: readonly RuntimeValue[], type: Type, op: Operation) => RuntimeValue {
  let name: ReturnType<typeof inputNamer> | undefined;
  return (lanes, type, op) => {
    name ??= inputNamer(def.layout.operands.slots.map(({ key }) => key));
    const inputs = def.traits & MovesBits ? lanes : lanes.map(withoutBits);
    const outcome = def.spec.scalar?.(name(inputs), type, op) ?? giveUp(`'${def.name}' has no rule for one element`);
    return typeof outcome === 'object' ? [outcome].flat()[0] : withNaNOf(inputs === lanes ? [] : lanes, outcome, type);
  };
}
