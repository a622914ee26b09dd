/** A function's blocks in the form that is quick to run. Each is worked out when it is first entered. */
import {
  type Block,
  type Evaluator,
  evaluatorOf,
  fault,
  hasMeaning,
  type Jump,
  literalCount,
  type Machine,
  memo,
  type Operation,
  type RuntimeValue,
  TensorType,
  Terminator,
  type Type,
  type Value,
  VectorType,
} from '../../ir/index.ts';

export interface Step {
  readonly op: Operation;
  readonly operandSlots: readonly number[];
  readonly resultSlots: readonly number[];
  readonly evaluate: Evaluator;
  readonly endsBlock: boolean;
  /** Nobody declared the op, and it has no control flow. */
  readonly isOpaque: boolean;
  /** A result's elements are not part of its block's cost. */
  readonly hasDynamicSize: boolean;
}

export type HotBlock = (
  args: readonly RuntimeValue[],
  values: RuntimeValue[],
  machine: Machine & { running: Operation | undefined },
) => readonly RuntimeValue[] | Jump;

export interface Plan {
  readonly block: Block;
  readonly argSlots: readonly number[];
  readonly steps: readonly Step[];
  /** In steps. It is paid first, so that a value too large for the limit is never made. */
  readonly cost: number;
  runs: number;
  hot: HotBlock | undefined;
}

const statedCount = (type: Type): number =>
  type instanceof VectorType || (type instanceof TensorType && type.isStatic) ? literalCount(type) : 0;
export const passOn: Evaluator = (operands) => operands;
export const missingOperand = (): never => fault('an operand has not been computed');

export class Routine {
  private readonly slots = new Map<Value, number>();
  private readonly plans = new Map<Block, Plan>();
  private latest: Plan | undefined = undefined;

  readonly slotOf = (value: Value): number => this.slots.get(value) ?? memo(this.slots, value, () => this.slots.size);

  planOf(block: Block): Plan {
    if (this.latest?.block !== block) this.latest = this.plans.get(block) ?? this.makePlan(block);
    return this.latest;
  }

  private makePlan(block: Block): Plan {
    const { ops } = block;
    const argSlots = block.args.map(this.slotOf);
    const steps = ops.map((op) => ({
      op,
      operandSlots: op.operands.map(this.slotOf),
      resultSlots: op.results.map(this.slotOf),
      evaluate: op.has(Terminator) && !hasMeaning(op) ? passOn : evaluatorOf(op),
      endsBlock: op.has(Terminator),
      isOpaque: !op.def.isRegistered && op.next !== undefined && op.regions.length === 0,
      hasDynamicSize: op.results.some(({ type }) => type instanceof TensorType && !type.isStatic),
    }));
    const cost = ops.flatMap((op) => op.results).reduce((sum, { type }) => sum + statedCount(type), ops.length);
    const plan = { block, argSlots, steps, cost, runs: 0, hot: undefined };
    this.plans.set(block, plan);
    return plan;
  }
}
