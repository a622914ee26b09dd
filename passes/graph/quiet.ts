import * as cf from '../../dialects/cf/index.ts';
import { type Operation, ownEffectsOf } from '../../ir/index.ts';

const touchesNoMemory = (root: Operation): boolean =>
  root.walkTopDown((op) => (op.is(cf.Assert) || ownEffectsOf(op)?.length === 0 ? undefined : 'stop'));

/**
 * What `first` reads may be read at `last` instead, which follows it in its block. A tensor may stand for a buffer that the
 * program writes or frees in between.
 */
export function isQuietBetween(first: Operation, last: Operation): boolean {
  let op: Operation | undefined = first;
  while (op && op !== last && touchesNoMemory(op)) op = op.next;
  return op === last;
}
