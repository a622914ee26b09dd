/** One-line questions. For several about the same values, keep a `ValueBounds`. */

import type { Slice } from '../../../dialects/common/slices.ts';
import {
  type AffineExpr,
  AffineMap,
  type ConstantBounds,
  constantExpr,
  Dim,
  dimExpr,
  type Mixed,
  NONE,
  type Relation,
  symbolExpr,
} from '../../../ir/index.ts';
import type { Formula, Quantity, Term } from './interface.ts';
import { type BoundsOptions, ValueBounds, type VscaleRange } from './value-bounds.ts';

/** All bounds are inclusive. */
export type BoundKind = 'lower' | 'upper' | 'equal';

/** False means not proved, which is not to say untrue. */
export function provably(lhs: Term, relation: Relation, rhs: Term, options?: BoundsOptions): boolean {
  return new ValueBounds(options).proves(lhs, relation, rhs);
}

/** The two are equal whenever the program runs. */
export function provablyEqual(lhs: Term, rhs: Term): boolean {
  return lhs === rhs || provably(lhs, '==', rhs);
}

const OPPOSITES: Readonly<Record<Relation, readonly Relation[]>> = {
  '==': ['<', '>'],
  '<': ['>='],
  '<=': ['>'],
  '>': ['<='],
  '>=': ['<'],
};

/** Whether the relation always holds or never does; undefined if neither is proved. */
export function decide(lhs: Term, relation: Relation, rhs: Term): boolean | undefined {
  const bounds = new ValueBounds();
  if (bounds.proves(lhs, relation, rhs)) return true;
  return OPPOSITES[relation].some((opposite) => bounds.proves(lhs, opposite, rhs)) ? false : undefined;
}

function pick({ lower, upper }: ConstantBounds, kind: BoundKind): bigint | undefined {
  if (kind === 'equal') return lower === upper ? lower : undefined;
  return kind === 'lower' ? lower : upper;
}

/** Undefined if there is none, or it is too large for a number. */
export function constantBound(term: Term, kind: BoundKind, options?: BoundsOptions): number | undefined {
  const bound = Number(pick(new ValueBounds(options).constantBounds(term), kind));
  return Number.isSafeInteger(bound) ? bound : undefined;
}

/** `lhs - rhs`, if that is a constant. */
export function constantDifference(lhs: Term, rhs: Term): number | undefined {
  return constantBound({ map: AffineMap.get(2, 0, [dimExpr(0).sub(dimExpr(1))]), operands: [lhs, rhs] }, 'equal');
}

/** Of several bounds, none of which is always the tightest, the constant one. */
function bestBound(
  bounds: ValueBounds,
  term: Term,
  kind: BoundKind,
  extra?: readonly AffineExpr[],
): AffineExpr | undefined {
  const found = bounds.symbolicBounds(term, extra);
  const candidates = kind !== 'equal' ? found[kind] : found.equal ? [found.equal] : [];
  if (candidates.length === 1) return candidates[0];
  const constant = pick(bounds.constantBounds(term), kind);
  return constant === undefined ? candidates[0] : constantExpr(constant);
}

export interface SymbolicBound extends Formula {
  /** One for each dim of the map. */
  readonly operands: readonly Quantity[];
}

/** A bound in terms of the nearest quantities that `mayUse` accepts. */
export function symbolicBound(
  term: Term,
  kind: BoundKind,
  mayUse: (quantity: Quantity) => boolean,
): SymbolicBound | undefined {
  const bounds = new ValueBounds({ stopAt: mayUse });
  const bound = bestBound(bounds, term, kind);
  if (!bound) return undefined;
  const used = bounds.quantitiesIn(bound);
  const dims = new Map(used.map(([symbol], i) => [symbol, dimExpr(i)]));
  const map = AffineMap.get(used.length, 0, [bound.substitute((part) => dims.get(part))]);
  return { map, operands: used.map(([, quantity]) => quantity) };
}

/** A bound that is constant or depends on vscale alone, which is its symbol 0. */
export function scalableBound(term: Term, kind: BoundKind, vscale?: VscaleRange): AffineExpr | undefined {
  const bounds = new ValueBounds({ vscale });
  return bestBound(bounds, term, kind, [bounds.vscale]);
}

/** A `scalableBound` as the size of a vector dimension, if it is `n` or `n * vscale`. */
export function asVectorDim(bound: AffineExpr | undefined): Dim | undefined {
  const size = Number(bound?.evaluate(NONE, [1n]));
  if (!Number.isSafeInteger(size) || size <= 0) return undefined;
  if (bound?.kind === 'constant') return Dim.get(size);
  return bound === symbolExpr(0).mul(size) ? Dim.get(size, true) : undefined;
}

/** The two slices have equal offsets, sizes and strides whenever the program runs. */
export function provablySameSlice(a: Slice, b: Slice): boolean {
  const bounds = new ValueBounds();
  const same = (x: readonly Mixed[], y: readonly Mixed[]): boolean =>
    x.length === y.length && x.every((item, i) => bounds.proves(item, '==', y[i]));
  return same(a.offsets, b.offsets) && same(a.sizes, b.sizes) && same(a.strides, b.strides);
}

/** Two slices of one source share no element: along some dimension, one ends before the other starts. */
export function provablyDisjointSlices(a: Slice, b: Slice): boolean {
  const bounds = new ValueBounds();
  const ends = ({ offsets, sizes, strides }: Slice, dim: number): AffineExpr[] => {
    const first = bounds.of(offsets[dim]);
    return [first, first.add(bounds.of(sizes[dim]).sub(1).mul(bounds.of(strides[dim])))];
  };
  // Both ends are compared, since a stride may be negative.
  const precedes = (x: readonly AffineExpr[], y: readonly AffineExpr[]): boolean =>
    x.every((end) => y.every((other) => bounds.proves(end, '<', other)));
  return a.offsets.some((_, dim) => precedes(ends(a, dim), ends(b, dim)) || precedes(ends(b, dim), ends(a, dim)));
}
