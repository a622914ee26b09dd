import * as scf from '../../../dialects/scf/index.ts';
import { after, before, type Rewriter, startOf, typesOf, type Value } from '../../../ir/index.ts';

/** Two conversions that undo each other. Each builds at the rewriter's insertion point. */
export interface Encoding {
  encode(value: Value): Value;
  decode(value: Value): Value;
  /** For the result of the loop, where that needs more than `decode`. */
  decodeResult?(value: Value): Value;
}

/** Replaces the loop with one that carries the value at `position` in another form. */
export function carryAs(rewriter: Rewriter, loop: scf.ForOp, position: number, encoding: Encoding): scf.ForOp {
  const { encode, decode, decodeResult = decode } = encoding;
  const initArgs = loop.initArgs.with(
    position,
    rewriter.at(before(loop), () => encode(loop.initArgs[position])),
  );
  const changed = rewriter.at(before(loop), () => rewriter.recreate(loop, { initArgs, results: typesOf(initArgs) }));
  const body = changed.body.entry;
  const arg = scf.iterArgs(changed)[position];
  const { uses } = arg;
  arg.setType(initArgs[position].type);
  const decoded = rewriter.at(startOf(body), () => decode(arg));
  for (const use of uses) rewriter.setOperand(use, decoded);
  const yielded = body.terminator.uses[position];
  rewriter.setOperand(
    yielded,
    rewriter.at(before(body.terminator), () => encode(yielded.value)),
  );
  const result = rewriter.at(after(changed), () => decodeResult(changed.results[position]));
  rewriter.replace(loop, changed.results.with(position, result));
  return changed;
}
