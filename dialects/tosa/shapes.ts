/** What the rules for shapes are written with. One rule serves the verifier, builders, inference and the interpreter. */
import {
  type AnyTensorType,
  DYNAMIC,
  isDynamic,
  type Operation,
  shapesCompatible,
  sizesCompatible,
  spellSize,
  TensorType,
  type Type,
  toDense,
  type Value,
} from '../../ir/index.ts';
import { ShapeType } from './types.ts';

export type Shape = readonly number[];
export type Tensor = Value<AnyTensorType>;

/** What is known of an op's operands: their types and constants, or at run time all. */
export interface Known {
  /** Undefined if even the rank is unknown. A `!tosa.shape<n>` has the shape [n]. */
  shapeOf(value: Value): Shape | undefined;
  /** The elements of a `!tosa.shape` or another short list. */
  entriesOf(value: Value): readonly number[] | undefined;
}

export function shapeOfType(type: Type): Shape | undefined {
  return type instanceof TensorType ? type.shape : ShapeType.test(type) ? [type.params.rank] : undefined;
}

/** The shape in the type of an op's first result, which an op that is being built does not have yet. */
export const declaredShape = ({ results }: Operation): Shape | undefined =>
  results.length > 0 ? shapeOfType(results[0].type) : undefined;

export const fromTypes: Known = {
  shapeOf: ({ type }) => shapeOfType(type),
  entriesOf({ type, constant }) {
    const entries = toDense(constant);
    return entries?.values().slice(0, shapeOfType(type)?.[0]).map(Number);
  },
};

class Objection extends Error {}

/** Stops a rule. The message follows the op's name. */
export function object(message: string): never {
  throw new Objection(message);
}

/** Runs rules, and gives their result or what one of them objects to. */
export function orObjection<Result>(rules: () => Result): Result | string {
  try {
    return rules();
  } catch (error) {
    if (error instanceof Objection) return error.message;
    throw error;
  }
}

export const spellShape = (shape: Shape): string => `[${shape.map(spellSize).join(', ')}]`;

export const unknownShape = (rank: number): number[] => new Array<number>(rank).fill(DYNAMIC);

/** The shape of an operand whose rank the op's declaration fixes. */
export const sizesOf = (known: Known, value: Value, rank: number): Shape => known.shapeOf(value) ?? unknownShape(rank);

/** `compute` of the sizes if they are all known. */
export function ifKnown(sizes: Shape, compute: (...sizes: number[]) => number): number {
  return sizes.some(isDynamic) ? DYNAMIC : compute(...sizes);
}

/** The one size that several operands must have. */
export function agreed(what: string, ...sizes: number[]): number {
  const size = sizes.find((candidate) => !isDynamic(candidate)) ?? DYNAMIC;
  const other = sizes.find((candidate) => !sizesCompatible(candidate, size));
  return other === undefined ? size : object(`has operands that disagree on ${what}: ${size} and ${other}`);
}

/** The one shape that several operands must have. */
export function agreedShape(...shapes: (Shape | undefined)[]): Shape | undefined {
  return shapes.reduce((a, b) => {
    if (!a || !b) return a ?? b;
    if (!shapesCompatible(a, b)) object(`needs one shape, but has ${spellShape(a)} and ${spellShape(b)}`);
    return a.map((size, dim) => (isDynamic(size) ? b[dim] : size));
  });
}

/** The shape that operands of one rank spread to, each along its dimensions of size 1. */
export function broadcast(known: Known, ...operands: Value[]): Shape | undefined {
  const shapes = operands.map((operand) => known.shapeOf(operand));
  const ranked = shapes.filter((shape) => shape !== undefined);
  if (ranked.some(({ length }) => length !== ranked[0].length))
    object(`needs operands of one rank, but they have the shapes ${ranked.map(spellShape).join(' and ')}`);
  return ranked[0]?.map((_, dim) => {
    const sizes = shapes.map((shape) => shape?.[dim] ?? DYNAMIC).filter((size) => size !== 1);
    return sizes.length === 0 ? 1 : agreed(`dimension ${dim}`, ...sizes);
  });
}

export function checkAxis(axis: number, shape: Shape | undefined): void {
  if (axis < 0 || (shape && axis >= shape.length))
    object(`has the axis ${axis}, which ${shape ? `the shape ${spellShape(shape)} does not have` : 'is negative'}`);
}

export function checkSame(what: string, first: Type, ...others: Type[]): void {
  const other = others.find((type) => type !== first);
  if (other) object(`needs one element type for ${what}, but has ${first} and ${other}`);
}

export function checkSameElements(...tensors: Tensor[]): void {
  checkSame('its inputs and result', tensors[0].type.element, ...tensors.map(({ type }) => type.element));
}

export function checkAtLeast(least: number, what: string, values: readonly number[]): void {
  if (values.some((value) => value < least))
    object(`needs ${what} of at least ${least}, but has [${values.join(', ')}]`);
}
