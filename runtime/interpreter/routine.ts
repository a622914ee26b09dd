/** A function's blocks in the form that is quick to run. Each is worked out when it is first entered. */
import {
  type Block,
  type Evaluator,
  evaluatorOf,
  hasMeaning,
  literalCount,
  memo,
  type Operation,
  TensorType,
  Terminator,
  type Type,
  type Value,
  VectorType,
} from '../../ir/index.ts';

interface Step {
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

interface Plan {
  readonly argSlots: readonly number[];
  readonly steps: readonly Step[];
  /** In steps. It is paid first, so that a value too large for the limit is never made. */
  readonly cost: number;
}

const statedCount = (type: Type): number =>
  type instanceof VectorType || (type instanceof TensorType && type.isStatic) ? literalCount(type) : 0;
const passOn: Evaluator = (operands) => operands;

export class Routine {
  private readonly slots = new Map<Value, number>();
  private readonly plans = new Map<Block, Plan>();

  readonly slotOf = (value: Value): number => this.slots.get(value) ?? memo(this.slots, value, () => this.slots.size);

  planOf(block: Block): Plan {
    return this.plans.get(block) ?? this.makePlan(block);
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
    const plan = { argSlots, steps, cost };
    this.plans.set(block, plan);
    return plan;
  }
}
