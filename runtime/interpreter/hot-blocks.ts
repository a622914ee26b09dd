/**
 * Writes a JavaScript function for a block that runs often. It calls the same rules as the plain loop does, but each from
 * a call site of its own, with literal inputs, so that the engine can inline them. An op that meets poison takes the
 * plain way. No text of the program gets into the source: it holds numbers and the names of declared operands.
 */
import {
  DYNAMIC,
  FloatType,
  f32,
  f64,
  fitToType,
  isIntType,
  isNumberType,
  type Operation,
  Poison,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { type HotBlock, missingOperand, type Plan, passOn, type Step } from './routine.ts';

/** Engines do not optimize long functions. */
const MOST_STEPS = 400;

const local = (slot: number): string => `v${slot}`;

/** The op works on single numbers, and reads them from its inputs alone. */
function isScalar({ def, operands, results }: Operation): boolean {
  const { scalar, evaluate } = def.spec;
  return scalar && !evaluate && results.length === 1 ? operands.every(({ type }) => isNumberType(type)) : false;
}

/** `{ lhs: v1, rhs: v2 }`, as the op's rule takes it. */
function spellInputs({ op, operandSlots }: Step): string {
  const fields = op.def.layout.operands.slots.map((slot) => {
    const operands = slot.partOf(op, operandSlots).map(local);
    const items =
      slot.arity === 'mixed'
        ? slot.numbers(op).map((number) => (number === DYNAMIC ? `Number(${operands.shift()})` : number))
        : operands;
    const isList = slot.arity === 'mixed' || slot.arity === 'variadic';
    return `${JSON.stringify(slot.key)}: ${isList ? `[${items}]` : items[0]}`;
  });
  return `{ ${fields.join(', ')} }`;
}

class BlockWriter {
  /** What the source refers to, as `k0`, `k1` and so on. */
  readonly captured: unknown[] = [];
  readonly lines: string[] = [];
  private readonly defined = new Set<number>();

  constructor(private readonly plan: Plan) {
    for (const [i, slot] of plan.argSlots.entries()) this.define(plan.block.args[i], slot, `args[${i}]`);
    for (const step of plan.steps) this.write(step);
    this.lines.push('return [];');
  }

  private capture(thing: unknown): string {
    if (!this.captured.includes(thing)) this.captured.push(thing);
    return `k${this.captured.indexOf(thing)}`;
  }

  /** A value goes to its slot unless only this block's arithmetic uses it: other ops may ask the machine for it. */
  private define(value: Value, slot: number, expression: string): void {
    const isPrivate = value.users.every((user) => user.block === this.plan.block && isScalar(user));
    this.lines.push(`const ${local(slot)} = ${isPrivate ? '' : `values[${slot}] = `}${expression};`);
    this.defined.add(slot);
  }

  private write(step: Step): void {
    const { op, operandSlots, resultSlots } = step;
    this.lines.push(`machine.running = ${this.capture(op)};`);
    for (const slot of operandSlots) {
      if (this.defined.has(slot)) continue;
      this.lines.push(`const ${local(slot)} = values[${slot}] ?? ${this.capture(missingOperand)}();`);
      this.defined.add(slot);
    }
    const operands = `[${operandSlots.map(local)}]`;
    const plain = step.evaluate === passOn ? operands : `${this.capture(step.evaluate)}(${operands}, machine)`;
    if (step.endsBlock) this.lines.push(`return ${plain};`);
    else if (resultSlots.length === 1) this.define(op.results[0], resultSlots[0], this.spellResult(step, plain));
    else if (resultSlots.length === 0) this.lines.push(`${this.spellEvaluation(step, plain)};`);
    else {
      this.lines.push(`outcome = ${plain};`);
      for (const [i, slot] of resultSlots.entries()) this.define(op.results[i], slot, `outcome[${i}]`);
    }
  }

  /** Poison and `NaNBits` are rare, and go the plain way. */
  private unlessSpecial({ op, operandSlots }: Step, direct: string, plain: string): string {
    const tests = operandSlots.map((slot, i) =>
      op.operands[i].type instanceof FloatType
        ? `typeof ${local(slot)} === 'object'`
        : `${local(slot)} instanceof ${this.capture(Poison)}`,
    );
    return tests.length > 0 ? `${tests.join(' || ')} ? ${plain} : ${direct}` : direct;
  }

  private spellEvaluation(step: Step, plain: string): string {
    const { evaluate, constant } = step.op.def.spec;
    if (!evaluate || constant) return plain;
    const direct = `${this.capture(evaluate)}(${spellInputs(step)}, ${this.capture(step.op)}, machine)`;
    return this.unlessSpecial(step, direct, plain);
  }

  private spellResult(step: Step, plain: string): string {
    const { op } = step;
    if (!isScalar(op))
      return `(outcome = ${this.spellEvaluation(step, plain)}, Array.isArray(outcome) ? outcome[0] : outcome)`;
    const { type } = op.results[0];
    const exact = `${this.capture(op.def.spec.scalar)}(${spellInputs(step)}, ${this.capture(type)}, ${this.capture(op)})`;
    const direct = `(outcome = ${exact}, typeof outcome === 'object' ? [outcome].flat()[0] : ${this.spellFit(type)})`;
    return this.unlessSpecial(step, direct, `${plain}[0]`);
  }

  /** `fitToType`, in the forms that engines turn into one instruction. */
  private spellFit(type: Type): string {
    if (type === f64) return 'outcome';
    if (type === f32) return 'Math.fround(outcome)';
    if (isIntType(type) && type.wrap(-1n) < 0n) return `BigInt.asIntN(${type.width}, outcome)`;
    return `${this.capture(fitToType)}(outcome, ${this.capture(type)})`;
  }
}

/** Undefined if the block is better left to the plain loop, or a browser's policy forbids making code. */
export function compileBlock(plan: Plan): HotBlock | undefined {
  if (plan.steps.length > MOST_STEPS || plan.steps.some(({ isOpaque }) => isOpaque)) return undefined;
  const { captured, lines } = new BlockWriter(plan);
  const constants = captured.map((_, i) => `const k${i} = captured[${i}];`).join('\n');
  const source = `${constants}\nreturn (args, values, machine) => {\nlet outcome;\n${lines.join('\n')}\n};`;
  try {
    return new Function('captured', source)(captured);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
