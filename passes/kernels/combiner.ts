/** Recognises reductions whose terms can be gathered in parts, to be merged at the end. */
import * as arith from '../../dialects/arith/index.ts';
import type { Builder, Value } from '../../ir/index.ts';
import type { Nest } from './nest.ts';

export interface Combiner {
  /** What a part holds before its first term. */
  readonly identity: number | bigint;
  /** The order of the terms can change the rounding, or the sign of a zero. */
  readonly mindsOrder: boolean;
  merge(builder: Builder, earlier: Value, later: Value): Value;
}

/** `term > old ? term : old`, or the same with `<`. On x86 that is one instruction, and `maxnumf` three. */
function selection(old: Value, next: Value): Combiner | undefined {
  const select = next.producer(arith.Select);
  const test = select?.condition.producer(arith.CmpF);
  if (!select || !test?.result.hasOneUse || old.uses.length !== 2) return undefined;
  const { predicate, lhs, rhs } = test;
  if (lhs !== select.trueValue || rhs !== old || select.falseValue !== old) return undefined;
  if (predicate !== 'ogt' && predicate !== 'olt') return undefined;
  return {
    identity: predicate === 'ogt' ? -Infinity : Infinity,
    mindsOrder: true,
    merge: (builder, earlier, later) => selectIf(builder, later, predicate, earlier),
  };
}

/** `lhs` if it compares so with `rhs`, else `rhs`. */
export function selectIf(builder: Builder, lhs: Value, predicate: arith.FloatPredicate, rhs: Value): Value {
  const condition = builder.emit(arith.CmpF, { predicate, lhs, rhs });
  return builder.emit(arith.Select, { condition, trueValue: lhs, falseValue: rhs });
}

/** How the body combines a new term into an output, if that is all it does with the output. */
export function combinerOf({ view }: Nest, operand: number): Combiner | undefined {
  const old = view.body.args[operand];
  const next = view.yielded[operand - view.inputs.length];
  if (!next.op || !next.hasOneUse) return undefined;
  const kind = old.hasOneUse && old.users[0] === next.op ? arith.kindOfOp(next.op) : undefined;
  if (!kind) return selection(old, next);
  return {
    identity: kind === 'addf' ? -0 : (arith.identityOf(kind, old.type) ?? 0),
    mindsOrder: kind === 'addf' || kind === 'mulf',
    merge: (builder, earlier, later) => arith.combine(builder, kind, earlier, later),
  };
}
