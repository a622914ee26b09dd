/** The types of an op's accessors, builder arguments and run-time inputs, all inferred from its declaration. */
import type { DictionaryAttr } from '../attributes/collections.ts';
import type { Block, Region } from '../graph/block.ts';
import type { Operation } from '../graph/operation.ts';
import type { Value } from '../graph/value.ts';
import type { Location } from '../location.ts';
import type { MemRef } from '../semantics/memory.ts';
import type { Grid, RuntimeValue } from '../semantics/values.ts';
import type { CamelCase } from '../support/strings.ts';
import type { AnyMemRefType, AnyTensorType } from '../types/shaped.ts';
import type { FloatType, IntType, Type } from '../types/type.ts';
import type { VectorType } from '../types/vector.ts';
import type { Arity, Group, Like, SlotSpec, TypeConstraint, TypeIn } from './constraints.ts';
import type { Prop } from './props.ts';

/** An index that is a known number or a value. */
export type Mixed = number | Value;

/** The operands or the results of a declaration, by name. */
export type Slots = Readonly<Record<string, SlotSpec>>;
/** The properties of a declaration, by name. */
export type Props = Readonly<Record<string, Prop>>;
/** `block`: exactly one block. `any`: any number of blocks, none too. `variadic`: any number of regions. */
export type Regions = Readonly<Record<string, 'block' | 'any' | 'variadic'>>;
export type Successors = Readonly<Record<string, 'one' | 'variadic'>>;

/** Names are those of the text. Accessors and builders have them in camel case: `in_bounds` is `op.inBounds`. */
export interface Fields {
  readonly operands?: Slots;
  readonly results?: Slots;
  readonly props?: Props;
  readonly regions?: Regions;
  readonly successors?: Successors;
}

/** Stands for a part that a declaration leaves out. */
export type NoFields = Record<never, never>;
type Part<F, Key extends keyof Fields> = F extends Record<Key, infer Declared> ? Declared : NoFields;
type AllSlots<F> = Part<F, 'operands'> & Part<F, 'results'>;

type ArityOf<Spec> = Spec extends Group ? Spec['arity'] : 'one';
type ItemOf<Spec> = Spec extends Group ? Spec['item'] : Spec;
type Resolved<Spec, All> =
  ItemOf<Spec> extends Like<infer Name> ? (Name extends keyof All ? ItemOf<All[Name]> : never) : ItemOf<Spec>;
type SlotType<Spec, All> = TypeIn<Resolved<Spec, All>>;
type ElementIn<Spec> = Spec extends Type ? Spec : Spec extends TypeConstraint<Type, infer Element> ? Element : never;

type ByArity<A, Item, MixedItem> = A extends 'one'
  ? Item
  : A extends 'optional'
    ? Item | undefined
    : readonly (A extends 'mixed' ? MixedItem : Item)[];

type SlotAccessors<S, All> = {
  readonly [K in keyof S as CamelCase<K>]: ByArity<ArityOf<S[K]>, Value<SlotType<S[K], All>>, Mixed>;
};
type PropAccessors<P> = {
  readonly [K in keyof P as CamelCase<K>]: P[K] extends Prop<infer Read, infer _Write> ? Read : never;
};
type Listed<Declared, Item> = {
  readonly [K in keyof Declared as CamelCase<K>]: Declared[K] extends 'variadic' ? readonly Item[] : Item;
};

/** An op with the accessors that the fields `F` declare. */
export type Op<F> = Operation &
  SlotAccessors<Part<F, 'operands'>, AllSlots<F>> &
  SlotAccessors<Part<F, 'results'>, AllSlots<F>> &
  PropAccessors<Part<F, 'props'>> &
  Listed<Part<F, 'regions'>, Region> &
  Listed<Part<F, 'successors'>, Block> & {
    /** For the type checker alone. */
    readonly builderArgs?: Partial<Args<F>>;
  };

/** The builder arguments of an op, each optional: what `update` takes. */
export type Changes<O> = O extends { readonly builderArgs?: infer A } ? NonNullable<A> : never;

type OperandArgs<S, Wanted extends Arity> = {
  readonly [K in keyof S as ArityOf<S[K]> extends Wanted ? CamelCase<K> : never]: ByArity<ArityOf<S[K]>, Value, Mixed>;
};
type PropArgs<P, Required> = {
  readonly [K in keyof P as P[K] extends { isRequired: Required } ? CamelCase<K> : never]: P[K] extends Prop<
    unknown,
    infer Write
  >
    ? Write
    : never;
};

/** What builds an op. A result is given as its type, unless that can be inferred. A region that is left out is empty. */
export type Args<F> = OperandArgs<Part<F, 'operands'>, 'one' | 'mixed'> &
  Partial<OperandArgs<Part<F, 'operands'>, 'optional' | 'variadic'>> &
  PropArgs<Part<F, 'props'>, true> &
  Partial<PropArgs<Part<F, 'props'>, false>> &
  Partial<Listed<Part<F, 'regions'>, Region>> &
  Listed<Part<F, 'successors'>, Block> & {
    readonly [K in keyof Part<F, 'results'> as CamelCase<K>]?: ByArity<ArityOf<Part<F, 'results'>[K]>, Type, never>;
  } & { readonly attrs?: DictionaryAttr; readonly loc?: Location };

/** The value of the first declared result. */
export type FirstResult<F> = Value<SlotType<Part<F, 'results'>[keyof Part<F, 'results'>], AllSlots<F>>>;

export type RuntimeOf<T> = T extends IntType
  ? bigint
  : T extends FloatType
    ? number
    : T extends VectorType | AnyTensorType
      ? Grid
      : T extends AnyMemRefType
        ? MemRef
        : RuntimeValue;

/** What `evaluate` is given. A mixed list arrives as plain numbers. */
export type Inputs<F, S = Part<F, 'operands'>> = {
  readonly [K in keyof S as CamelCase<K>]: ByArity<ArityOf<S[K]>, RuntimeOf<SlotType<S[K], AllSlots<F>>>, number>;
};

/** What a `scalar` rule is given: one element of each operand. */
export type ScalarInputs<F, S = Part<F, 'operands'>> = {
  readonly [K in keyof S as CamelCase<K>]: RuntimeOf<ElementIn<Resolved<S[K], AllSlots<F>>>>;
};

/** The element type of an elementwise op's results. */
export type ResultElement<F, S = Part<F, 'results'>> = ElementIn<Resolved<S[keyof S], AllSlots<F>>>;
