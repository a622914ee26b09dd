import { alternatives } from '../support/strings.ts';
import {
  type AnyMemRefType,
  type AnyTensorType,
  type ArrayType,
  elementTypeOf,
  isArrayType,
  isMemRefType,
  isShapedType,
  isTensorType,
  MemRefType,
  type ShapedType,
  TensorType,
} from '../types/shaped.ts';
import { FloatType, IndexType, IntegerType, type IntType, index, isIntType, Type } from '../types/type.ts';
import { VectorType } from '../types/vector.ts';

/** The types that an operand or result may have. `Element` is the type of the scalars that a `scalar` rule sees. */
export interface TypeConstraint<T extends Type = Type, Element extends Type = Type> {
  /** Completes "must be ...". */
  readonly summary: string;
  test(type: Type): boolean;
  /** The only type that passes, which parsers and builders then fill in. */
  readonly only?: Type;
  /** The type follows from that of another operand or result. */
  readonly derivation?: Derivation;
  /** Only integers and floats pass. `evaluate` never sees poison in such an operand. */
  readonly isNumber?: boolean;
  /** For the type checker alone. */
  readonly types?: [T, Element];
}

export interface Derivation {
  readonly from: string;
  derive(type: Type): Type | undefined;
}

export interface Like<Name extends string> extends TypeConstraint {
  readonly like: Name;
}

export type Arity = 'one' | 'optional' | 'variadic' | 'mixed';

export interface Group<Item extends TypeSpec = TypeSpec, A extends Arity = Arity> {
  readonly item: Item;
  readonly arity: A;
  /** For a mixed list: the property that holds its numbers. */
  readonly statics?: string;
}

/** A type stands for the constraint that only it passes. */
export type TypeSpec = TypeConstraint | Type;
export type SlotSpec = TypeSpec | Group;

export type TypeIn<Spec> = Spec extends Type ? Spec : Spec extends TypeConstraint<infer T> ? T : never;

/** A constraint on types. `summary` completes "it must be ...". */
export function constraint<T extends Type, Element extends Type = T>(
  summary: string,
  test: (type: Type) => type is T,
): TypeConstraint<T, Element> {
  return { summary, test };
}

export function toConstraint(spec: TypeSpec): TypeConstraint {
  if (!(spec instanceof Type)) return spec;
  const isNumber = isIntType(spec) || spec instanceof FloatType;
  return { summary: `${spec}`, test: (type) => type === spec, only: spec, isNumber };
}

/** Narrows a constraint by a further test. */
export function where<T extends Type, Element extends Type>(
  base: TypeConstraint<T, Element>,
  summary: string,
  test: (type: T) => boolean,
): TypeConstraint<T, Element> {
  const passesBase = (type: Type): type is T => base.test(type);
  return { summary, test: (type) => passesBase(type) && test(type), isNumber: base.isNumber };
}

/** Passes what any of these does. */
export function anyOf<Specs extends TypeSpec[]>(
  ...specs: Specs
): TypeConstraint<TypeIn<Specs[number]>, TypeIn<Specs[number]>> {
  const options = specs.map(toConstraint);
  return {
    summary: alternatives(options.map((option) => option.summary)),
    test: (type) => options.some((option) => option.test(type)),
    isNumber: options.every((option) => option.isNumber),
  };
}

/** A shaped type whose elements pass too: `of(anyVector, anyFloat)`. */
export function of<T extends ShapedType, Spec extends TypeSpec>(
  container: TypeConstraint<T>,
  element: Spec,
): TypeConstraint<T, TypeIn<Spec>> {
  const inner = toConstraint(element);
  return {
    summary: `${container.summary} whose elements are each ${inner.summary}`,
    test: (type) => container.test(type) && inner.test(elementTypeOf(type)),
  };
}

/** The scalar, or a vector or tensor of it: what an elementwise op takes. */
export function scalarOrShaped<Spec extends TypeSpec>(scalar: Spec): TypeConstraint<Type, TypeIn<Spec>> {
  const inner = toConstraint(scalar);
  return {
    summary: `${inner.summary}, or a vector or tensor of that`,
    test: (type) =>
      inner.test(type) || ((type instanceof VectorType || isTensorType(type)) && inner.test(type.element)),
  };
}

/** Passes every type. */
export const anyType: TypeConstraint = { summary: 'any type', test: () => true };
/** Passes an integer type of any signedness, but not `index`. */
export const anyInteger: TypeConstraint<IntegerType, IntegerType> = {
  summary: 'an integer',
  test: (type) => type instanceof IntegerType,
  isNumber: true,
};
/** Passes `i1`, `i32` and the like. */
export const signlessInteger = where(anyInteger, 'a signless integer', (type) => type.signedness === 'signless');
/** Passes the types of arith's integer ops. */
export const signlessIntegerOrIndex: TypeConstraint<IntType, IntType> = {
  summary: 'a signless integer or index',
  test: (type) => type instanceof IndexType || (type instanceof IntegerType && type.signedness === 'signless'),
  isNumber: true,
};
/** Passes every float type. */
export const anyFloat: TypeConstraint<FloatType, FloatType> = {
  summary: 'a float',
  test: (type) => type instanceof FloatType,
  isNumber: true,
};
/** Passes every vector type. */
export const anyVector = constraint<VectorType, Type>('a vector', (type) => type instanceof VectorType);
/** Passes a tensor of known rank. */
export const rankedTensor = constraint<TensorType, Type>('a ranked tensor', (type) => type instanceof TensorType);
/** Passes a tensor, ranked or not. */
export const anyTensor = constraint<AnyTensorType, Type>('a tensor', isTensorType);
/** Passes a memref of known rank. */
export const rankedMemRef = constraint<MemRefType, Type>('a ranked memref', (type) => type instanceof MemRefType);
/** Passes a memref, ranked or not. */
export const anyMemRef = constraint<AnyMemRefType, Type>('a memref', isMemRefType);
/** Passes a tensor or a memref of known rank. */
export const rankedArray = constraint<ArrayType, Type>('a ranked tensor or memref', isArrayType);
/** Passes a vector, a tensor or a memref. */
export const anyShaped = constraint<ShapedType, Type>('a vector, tensor or memref', isShapedType);

const itself = (type: Type): Type => type;

/** The same type as another operand or result. Between two variadic groups, member by member. */
export function like<Name extends string>(name: Name): Like<Name> {
  return {
    summary: `the type of '${name}'`,
    test: anyType.test,
    derivation: { from: name, derive: itself },
    like: name,
  };
}

/** A type computed from that of another operand or result. `derive` gives undefined for a type that it cannot take. */
export function derived<T extends Type>(
  from: string,
  summary: string,
  derive: (type: Type) => T | undefined,
): TypeConstraint<T> {
  return { summary, test: anyType.test, derivation: { from, derive } };
}

/** The element type of another operand or result. */
export function elementOf(name: string): TypeConstraint {
  return derived(name, `the element type of '${name}'`, elementTypeOf);
}

/** An operand or result that may be missing. */
export function optional<Item extends TypeSpec>(item: Item): Group<Item, 'optional'> {
  return { item, arity: 'optional' };
}

/** Any number of operands or results. */
export function variadic<Item extends TypeSpec>(item: Item): Group<Item, 'variadic'> {
  return { item, arity: 'variadic' };
}

/**
 * A list of numbers and index values, such as `[%i, 4]`, which accessors and builders handle as one list.
 * The numbers are stored in the property `statics`, with DYNAMIC in the place of each value.
 */
export function mixed(statics: string, item: TypeSpec = index): Group<TypeSpec, 'mixed'> {
  return { item, arity: 'mixed', statics };
}
