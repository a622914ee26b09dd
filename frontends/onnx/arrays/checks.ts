/** Checks on the elements of a tensor. They stand apart from the loops that rely on them, which so stay free of effects. */
import { type Mixed, range, type Value } from '../../../api/index.ts';
import { BOOL, INT64 } from '../file/data-types.ts';
import { type Body, nest } from './loops.ts';
import { filled, type Operand } from './operand.ts';
import { Scalars } from './scalars.ts';

export function requireEach(x: Operand, holds: Body, message: string): void {
  const { code } = x;
  const few = code.elements.ifFew(x.value);
  const scalars = new Scalars(code.builder, x.type);
  const forAll = (): Value =>
    nest([[x, range(x.rank)]], [[filled(code, BOOL, [], -1), []]], (f, a, all) => f.and(all, holds(f, a)))[0].at([]);
  for (const flag of few?.map((element) => holds(scalars, element)) ?? [forAll()]) code.require(flag, message);
}

/** Each of `indices` names one of `size` places, from the start or, if it is negative, from the end. */
export function requireIndices(indices: Operand, size: Mixed, what: string): void {
  const { code, type } = indices;
  code.require(type.kind === 'signed', `indices must be signed integers, not ${indices}`);
  const isWithin: Body = (f, element) => {
    const i = code.size(f.to(INT64, element));
    return code.bit(code.all(code.compare(code.add(i, size), '>=', 0), code.compare(i, '<', size)));
  };
  requireEach(indices, isWithin, `an index is out of range for ${what}`);
}
