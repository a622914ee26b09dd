/** The text that all ops of one signature share. */
import { similarOp } from '../graph/clone.ts';
import type { Operation } from '../graph/operation.ts';
import type { OpText } from '../graph/signature.ts';
import { Value } from '../graph/value.ts';

/** Stands on both sides of an operand's position. Printed IR has it escaped. */
const HOLE = '\0';

/** An op with the signature of this one, whose operands print as holes. */
export function withHoles(op: Operation): Operation {
  const holes = op.operands.map(({ type }, position) => {
    const hole = new Value(type, undefined, undefined, 0, undefined);
    hole.label = HOLE + position + HOLE;
    return hole;
  });
  return similarOp(op, holes);
}

/** Undefined for a text of several lines, which depends on the indentation. */
export function cutAtHoles(text: string): OpText | undefined {
  if (text.includes('\n')) return undefined;
  const parts = text.split(HOLE);
  return { pieces: parts.filter((_, i) => i % 2 === 0), holes: parts.filter((_, i) => i % 2 === 1).map(Number) };
}

/** Adds to `before`, since a sum of short strings would be copied. */
export function fillHoles(before: string, { pieces, holes }: OpText, operands: readonly Value[]): string {
  let text = before + pieces[0];
  for (let i = 0; i < holes.length; i++) text = text + operands[holes[i]].label + pieces[i + 1];
  return text;
}
