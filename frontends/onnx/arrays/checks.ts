/** Checks on the elements of a tensor. They stand apart from the loops that rely on them, which so stay free of effects. */
import { type Mixed, range, type Value } from '../../../api/index.ts';
import { BOOL, INT64 } from '../file/data-types.ts';
import { broadcastAccess } from './broadcasting.ts';
import type { Code } from './code.ts';
import { type Body, nest } from './loops.ts';
import { filled, type Operand, spellSizes } from './operand.ts';
import { Scalars } from './scalars.ts';

/** `x`, known from here on to have these sizes. One that is undefined may be any. */
export function requireSizes(x: Operand, sizes: readonly (Mixed | undefined)[], what: string): Operand {
  const { code } = x;
  const message = `${what} must have the shape ${spellSizes(sizes)}, unlike ${x}`;
  code.require(x.rank === sizes.length, message);
  const wanted = sizes.map((size, dim) => size ?? x.sizes[dim]);
  code.require(code.all(...wanted.map((size, dim) => code.compare(x.sizes[dim], '==', size))), message);
  return x.with(x.value, wanted);
}

/** `x`, which can be broadcast to these sizes without adding to them. */
export function requireFitting(x: Operand, sizes: readonly Mixed[], what: string): Operand {
  const { code } = x;
  const message = `${what}, ${x}, cannot be broadcast to ${spellSizes(sizes)}`;
  code.require(x.rank <= sizes.length, message);
  const last = sizes.slice(sizes.length - x.rank);
  const fits = x.sizes.map((size, dim) => code.any(code.compare(size, '==', 1), code.compare(size, '==', last[dim])));
  code.require(code.all(...fits), message);
  return broadcastAccess(x, sizes)[0];
}

/** `size / parts`, which must leave nothing over. */
export function evenShare(code: Code, size: Mixed, parts: Mixed, what: string): Mixed {
  const message = `${what} cannot be split into ${typeof parts === 'number' ? `${parts} ` : ''}equal parts`;
  code.require(code.compare(parts, '>', 0), message);
  const share = code.floorDiv(size, parts);
  code.require(code.compare(code.mul(share, parts), '==', size), message);
  return share;
}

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

/** Each of `x` is an integer from 0 up to, but not including, `limit`. */
export function requireBelow(x: Operand, limit: Mixed, message: string): void {
  x.code.require(x.type.kind === 'signed', `it needs signed integers, not ${x}`);
  const wide = new Scalars(x.code.builder, INT64);
  requireEach(x, (f, i) => f.and(f.is(i, '>=', 0), wide.is(f.to(INT64, i), '<', wide.ofSize(limit))), message);
}
