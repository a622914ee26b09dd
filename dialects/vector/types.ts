/** Constraints and small questions about vector types that many of the ops share. */
import {
  anyVector,
  type Dim,
  elementTypeOf,
  fault,
  type Grid,
  i1,
  isNumberType,
  type Machine,
  of,
  sameElements,
  type Type,
  type Value,
  VectorType,
  where,
} from '../../ir/index.ts';

export type VectorValue = Value<VectorType>;

export const vectorWithDims = where(anyVector, 'a vector of rank 1 or more', (type) => type.rank > 0);
export const fixedVector = where(anyVector, 'a vector of fixed size', (type) => !type.isScalable);
export const flatVector = where(anyVector, 'a vector of rank 1', (type) => type.rank === 1);
export const anyMask = of(anyVector, i1);
export const maskWithDims = of(vectorWithDims, i1);

/** The dims of a vector; none for a scalar. */
export function dimsOf(type: Type): readonly Dim[] {
  return type instanceof VectorType ? type.dims : [];
}

/** A vector, or with no dims the element itself. */
export function vectorOrScalar(dims: readonly (Dim | number)[], element: Type): Type {
  return dims.length > 0 ? VectorType.get(dims, element) : element;
}

export function sameDims(a: Type, b: Type): boolean {
  return sameElements(dimsOf(a), dimsOf(b));
}

/**
 * The two have the same dims when vscale is 1. MLIR asks no more of some ops, and files rely on that.
 * Where such dims turn out to differ, running the op is a fault: see `requireShape`.
 */
export function sameLeastSizes(a: VectorType, b: VectorType): boolean {
  return sameElements(a.shapeAt(1), b.shapeAt(1));
}

export function requireShape(shape: readonly number[], ...grids: Grid[]): void {
  const odd = grids.find((grid) => !sameElements(grid.shape, shape));
  if (odd)
    fault(`the sizes [${odd.shape.join(', ')}] and [${shape.join(', ')}] must be equal, but differ at this vscale`);
}

export function withoutUnitDims(dims: readonly Dim[]): Dim[] {
  return dims.filter((dim) => !dim.isUnit);
}

/** The bits in one element. An index or a pointer has 64. */
export function elementBits(type: Type): number {
  const element = elementTypeOf(type);
  return isNumberType(element) ? element.width : 64;
}

/** For verifiers: all of the values have one element type. */
export function checkElements(first: Value, ...others: Value[]): string | undefined {
  const element = elementTypeOf(first.type);
  const odd = others.find(({ type }) => elementTypeOf(type) !== element);
  return odd && `needs one element type, but has ${first.type} and ${odd.type}`;
}

/** For verifiers: `what` has the expected type. */
export function checkType(what: string, found: Type, expected: Type): string | undefined {
  return found === expected ? undefined : `needs ${what} of type ${expected}, not ${found}`;
}

/** Like `checkType`, by `sameLeastSizes`. */
export function checkSizes(what: string, found: Type, expected: VectorType): string | undefined {
  const fits = found instanceof VectorType && found.element === expected.element && sameLeastSizes(found, expected);
  return fits ? undefined : checkType(what, found, expected);
}

/** The sizes at run time. Only a scalable type asks for vscale, so that ops on fixed vectors can be folded. */
export function runtimeShape(type: VectorType, machine: Machine): readonly number[] {
  return type.fixedShape ?? type.shapeAt(machine.vscale);
}
