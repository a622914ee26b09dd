/** What a loop tells the back end, whichever that is. */
import { type Operation, UnitAttr } from '../../ir/index.ts';

const ROLLED = 'terrace.rolled';

export function forbidUnrolling(loop: Operation): void {
  loop.setAttr(ROLLED, UnitAttr.instance);
}

export const forbidsUnrolling = ({ attrs }: Operation): boolean => attrs.has(ROLLED);
