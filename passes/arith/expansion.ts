import * as arith from '../../dialects/arith/index.ts';
import { type Operation, type OpMatcher, type Pattern, pattern, type Value } from '../../ir/index.ts';

/** A pattern that replaces an op with a formula, unless `objection` gives a reason not to. */
export function expansion<O>(
  name: string,
  root: OpMatcher<O>,
  expand: (op: O & Operation, f: arith.Arithmetic) => Value,
  objection?: (op: O & Operation) => string | undefined,
): Pattern {
  return pattern(name, root, {
    match: (op) => objection?.(op) ?? true,
    rewrite: (_, rw, op) => expand(op, new arith.Arithmetic(rw, arith.fastMathOf(op))),
  });
}

export function needsConstants(op: Operation): string | undefined {
  return arith.hasConstants(op.results[0].type) ? undefined : 'a tensor of unknown shape has no constants';
}
