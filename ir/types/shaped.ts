import type { Attribute } from '../attributes/attribute.ts';
import { AffineMapAttr, IntegerAttr, StridedLayoutAttr } from '../attributes/builtin.ts';
import { InternTable } from '../support/caches.ts';
import { memo, type Speller } from '../support/interned.ts';
import { refuseParameters } from '../support/invalid-parameters.ts';
import { counted } from '../support/strings.ts';
import { DYNAMIC, mulSizes, shapesCompatible, spellSize } from './sizes.ts';
import { contiguousStrides, type Strided, stridesOfMap } from './strides.ts';
import { type Container, checkElement, Type } from './type.ts';
import { VectorType } from './vector.ts';

/** What ranked tensors and memrefs share. A size in `shape` may be DYNAMIC. */
abstract class RankedType extends Type {
  readonly rank: number;

  protected constructor(
    readonly shape: readonly number[],
    readonly element: Type,
  ) {
    super();
    const odd = shape.find((size) => size !== DYNAMIC && !(Number.isInteger(size) && size >= 0));
    if (odd !== undefined) refuseParameters(`a tensor or memref cannot have the size ${odd}`);
    this.rank = shape.length;
  }

  get isStatic(): boolean {
    return !this.shape.includes(DYNAMIC);
  }

  /** The number of elements, or DYNAMIC. */
  get count(): number {
    return this.shape.reduce(mulSizes, 1);
  }

  /** The positions of the dynamic sizes. */
  get dynamicDims(): number[] {
    return this.shape.flatMap((size, dim) => (size === DYNAMIC ? [dim] : []));
  }

  protected spellShape(speller: Speller): string {
    return this.shape.map((size) => `${spellSize(size)}x`).join('') + speller.spell(this.element);
  }
}

/** `tensor<4x?xf32>`: an immutable array of known rank. */
export class TensorType extends RankedType {
  private static readonly table = new InternTable<string, TensorType>();

  private constructor(
    shape: readonly number[],
    element: Type,
    readonly encoding: Attribute | undefined,
  ) {
    super(shape, element);
    refuseParameters(checkElement('tensor', element));
  }

  static get(shape: readonly number[], element: Type, encoding?: Attribute): TensorType {
    return memo(
      TensorType.table,
      `${shape}:${element.id}:${encoding?.id}`,
      () => new TensorType([...shape], element, encoding),
    );
  }

  withElement(element: Type): TensorType {
    return TensorType.get(this.shape, element, this.encoding);
  }

  withShape(shape: readonly number[]): TensorType {
    return TensorType.get(shape, this.element, this.encoding);
  }

  spell(speller: Speller): string {
    return `tensor<${this.spellShape(speller)}${this.encoding ? `, ${speller.spell(this.encoding)}` : ''}>`;
  }
}

/** `tensor<*xf32>`. */
export class UnrankedTensorType extends Type {
  private static readonly table = new InternTable<Type, UnrankedTensorType>();
  declare private readonly isUnrankedTensor: true;

  private constructor(readonly element: Type) {
    super();
    refuseParameters(checkElement('tensor', element));
  }

  static get(element: Type): UnrankedTensorType {
    return memo(UnrankedTensorType.table, element, () => new UnrankedTensorType(element));
  }

  withElement(element: Type): UnrankedTensorType {
    return UnrankedTensorType.get(element);
  }

  spell(speller: Speller): string {
    return `tensor<*x${speller.spell(this.element)}>`;
  }
}

export type MemRefLayout = StridedLayoutAttr | AffineMapAttr;

/** @internal */
export function checkLayout(layout: MemRefLayout, rank: number): string | undefined {
  const own = layout instanceof AffineMapAttr ? layout.value.numDims : layout.strides.length;
  return own === rank ? undefined : `this layout is for ${counted(own, 'dimension')}, but the memref has ${rank}`;
}

/** Space 0 is the default one, which is left unsaid. */
const namedSpace = (space: Attribute | undefined): Attribute | undefined =>
  space instanceof IntegerAttr && space.value === 0n ? undefined : space;
const spellSpace = (space: Attribute | undefined, speller: Speller): string =>
  space ? `, ${space.spellBriefly(speller)}` : '';

/** `memref<4x?xf32>`: a view of memory, of known rank. */
export class MemRefType extends RankedType {
  private static readonly table = new InternTable<string, MemRefType>();
  /** Offset and strides in elements, whichever way the layout is written. Undefined for a map that is not linear. */
  readonly strided: Strided | undefined;

  private constructor(
    shape: readonly number[],
    element: Type,
    /** Undefined for the identity layout. */
    readonly layout: MemRefLayout | undefined,
    readonly space: Attribute | undefined,
  ) {
    super(shape, element);
    refuseParameters(checkElement('memref', element) ?? (layout && checkLayout(layout, shape.length)));
    if (layout instanceof AffineMapAttr) this.strided = stridesOfMap(layout.value, shape);
    else this.strided = layout ?? { offset: 0, strides: contiguousStrides(shape) };
  }

  static get(shape: readonly number[], element: Type, layout?: MemRefLayout, space?: Attribute): MemRefType {
    const ownLayout = layout instanceof AffineMapAttr && layout.value.isIdentity() ? undefined : layout;
    const ownSpace = namedSpace(space);
    const key = `${shape}:${element.id}:${ownLayout?.id}:${ownSpace?.id}`;
    return memo(MemRefType.table, key, () => new MemRefType([...shape], element, ownLayout, ownSpace));
  }

  override fitsIn(container: Container): boolean {
    return container === 'memref';
  }

  withElement(element: Type): MemRefType {
    return MemRefType.get(this.shape, element, this.layout, this.space);
  }

  /** Another view of the same elements in the same space. Without `strided`, its layout is the identity. */
  withShape(shape: readonly number[], strided?: Strided): MemRefType {
    return MemRefType.get(
      shape,
      this.element,
      strided && StridedLayoutAttr.get(strided.offset, strided.strides),
      this.space,
    );
  }

  spell(speller: Speller): string {
    const layout = this.layout ? `, ${speller.spell(this.layout)}` : '';
    return `memref<${this.spellShape(speller)}${layout}${spellSpace(this.space, speller)}>`;
  }
}

/** `memref<*xf32>`. */
export class UnrankedMemRefType extends Type {
  private static readonly table = new InternTable<string, UnrankedMemRefType>();
  declare private readonly isUnrankedMemRef: true;

  private constructor(
    readonly element: Type,
    readonly space: Attribute | undefined,
  ) {
    super();
    refuseParameters(checkElement('memref', element));
  }

  static get(element: Type, space?: Attribute): UnrankedMemRefType {
    const ownSpace = namedSpace(space);
    return memo(
      UnrankedMemRefType.table,
      `${element.id}:${ownSpace?.id}`,
      () => new UnrankedMemRefType(element, ownSpace),
    );
  }

  override fitsIn(container: Container): boolean {
    return container === 'memref';
  }

  withElement(element: Type): UnrankedMemRefType {
    return UnrankedMemRefType.get(element, this.space);
  }

  spell(speller: Speller): string {
    return `memref<*x${speller.spell(this.element)}${spellSpace(this.space, speller)}>`;
  }
}

/** A tensor type, ranked or not. */
export type AnyTensorType = TensorType | UnrankedTensorType;
/** A memref type, ranked or not. */
export type AnyMemRefType = MemRefType | UnrankedMemRefType;
/** A tensor or memref type of known rank. */
export type ArrayType = TensorType | MemRefType;
export type ShapedType = VectorType | AnyTensorType | AnyMemRefType;

/** True of tensors, ranked or not. */
export function isTensorType(type: Type): type is AnyTensorType {
  return type instanceof TensorType || type instanceof UnrankedTensorType;
}

/** True of memrefs, ranked or not. */
export function isMemRefType(type: Type): type is AnyMemRefType {
  return type instanceof MemRefType || type instanceof UnrankedMemRefType;
}

/** A ranked tensor or memref. */
export function isArrayType(type: Type): type is ArrayType {
  return type instanceof RankedType;
}

/** True of vectors, tensors and memrefs. */
export function isShapedType(type: Type): type is ShapedType {
  return type instanceof VectorType || isTensorType(type) || isMemRefType(type);
}

/** The element type of a shaped type; any other type itself. */
export function elementTypeOf(type: Type): Type {
  return isShapedType(type) ? type.element : type;
}

/** The same shape as `type`, if it has one, around `element`. */
export function withElementType(type: Type, element: Type): Type {
  return isShapedType(type) ? type.withElement(element) : element;
}

/** Both are scalars, or both have shapes that may be equal at run time. */
export function mayHaveSameShape(a: Type, b: Type): boolean {
  if (a instanceof VectorType || b instanceof VectorType) {
    return a instanceof VectorType && b instanceof VectorType && a.withElement(b.element) === b;
  }
  if (isArrayType(a) && isArrayType(b)) return shapesCompatible(a.shape, b.shape);
  return isShapedType(a) === isShapedType(b);
}
