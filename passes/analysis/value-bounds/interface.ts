import {
  type AffineExpr,
  type AffineMap,
  type ConstantBounds,
  defineInterface,
  type Operation,
  type OpMatcher,
  type Relation,
  Value,
} from '../../../ir/index.ts';

/** The size of a ranked shaped value along one dimension. */
export interface Size {
  readonly value: Value;
  readonly dim: number;
}

/** What the analysis reasons about: an integer value, read as signed, or a size. */
export type Quantity = Value | Size;

/** The one result of a map. Its operands are the dims, then the symbols. An `affine.apply` op is one. */
export interface Formula {
  readonly map: AffineMap;
  readonly operands: readonly Term[];
}

/** Anything whose bounds can be asked for. */
export type Term = number | bigint | Quantity | Formula;

/** One size of a shaped value, as a term. */
export const sizeAlong = (value: Value, dim: number): Size => ({ value, dim });
export const subjectOf = (quantity: Quantity): Value => (quantity instanceof Value ? quantity : quantity.value);

/** What an op's rules may state and ask. Where a side is wanted, a term or an expression from `of` will do. */
export interface Facts {
  readonly vscale: AffineExpr;
  /** The expression that stands for a term. Whatever is known of the values in it becomes known here. */
  of(term: Term | AffineExpr): AffineExpr;
  add(lhs: Term | AffineExpr, relation: Relation, rhs: Term | AffineExpr): void;
  /** For a relation without which the value would be poison. It is not taken where the value may go unused. */
  promise(lhs: Term | AffineExpr, relation: Relation, rhs: Term | AffineExpr): void;
  proves(lhs: Term | AffineExpr, relation: Relation, rhs: Term | AffineExpr): boolean;
  constantBounds(term: Term | AffineExpr): ConstantBounds;
  /** States that `quantity` equals one of `choices`, which may be defined inside `op`. */
  addChoice(quantity: Quantity, choices: readonly Quantity[], op: Operation): void;
  /** How much `to` exceeds `from` wherever both are defined, with nothing assumed of `from`. States nothing. */
  growth(from: Quantity, to: Quantity): ConstantBounds;
}

/** A rule states facts about a result or a block argument of its op. What it returns is the exact value. */
export interface BoundsRules<O> {
  integer?(op: O, value: Value, facts: Facts): Term | AffineExpr | undefined | void;
  /** Asked only for sizes that the type leaves dynamic. */
  size?(op: O, size: Size, facts: Facts): Term | AffineExpr | undefined | void;
}

type BoundsView = (quantity: Quantity, facts: Facts) => Term | AffineExpr | undefined | void;

export const HasBounds = defineInterface<BoundsView>('HasBounds');

/** Lets ops of a kind join the analysis. Destination-style ops need no rule for their sizes. */
export function defineBounds<O>(kind: OpMatcher<O>, rules: BoundsRules<O & Operation>): void {
  HasBounds.implement(
    kind,
    (op) => (quantity, facts) =>
      quantity instanceof Value ? rules.integer?.(op, quantity, facts) : rules.size?.(op, quantity, facts),
  );
}
