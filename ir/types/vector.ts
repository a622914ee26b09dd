import { memo, type Speller } from '../support/interned.ts';
import { refuseParameters } from '../support/invalid-parameters.ts';
import { type Container, checkElement, Type } from './type.ts';

/**
 * A dimension of a vector: `4`, or `[4]` for four times vscale. It is no number, so that `[1]` cannot be taken for 1.
 * Dims are interned: compare them with `===`.
 */
export class Dim {
  private static readonly table = new Map<number | string, Dim>();
  static readonly unit = Dim.get(1);

  private constructor(
    /** The size when vscale is 1. */
    readonly min: number,
    readonly scalable: boolean,
  ) {}

  static get(min: number, scalable = false): Dim {
    return memo(Dim.table, scalable ? `[${min}]` : min, () => new Dim(min, scalable));
  }

  /** The size, unless it depends on vscale. */
  get fixed(): number | undefined {
    return this.scalable ? undefined : this.min;
  }

  get isUnit(): boolean {
    return this.min === 1 && !this.scalable;
  }

  sizeAt(vscale: number): number {
    return this.scalable ? this.min * vscale : this.min;
  }

  toString(): string {
    return this.scalable ? `[${this.min}]` : `${this.min}`;
  }
}

/** `vector<4x[8]xf32>`: lanes that are worked on together. */
export class VectorType extends Type {
  private static readonly table = new Map<string, VectorType>();
  readonly rank: number;
  /** The sizes as numbers, unless a dimension is scalable. */
  readonly fixedShape: readonly number[] | undefined;

  private constructor(
    readonly dims: readonly Dim[],
    readonly element: Type,
  ) {
    super();
    const odd = dims.find(({ min }) => !(Number.isInteger(min) && min > 0));
    refuseParameters(odd ? `a vector cannot have the size ${odd}` : checkElement('vector', element));
    this.rank = dims.length;
    this.fixedShape = dims.some((dim) => dim.scalable) ? undefined : this.shapeAt(1);
  }

  /** A number among `dims` is a fixed size. */
  static get(dims: readonly (Dim | number)[], element: Type): VectorType {
    const make = (): VectorType =>
      new VectorType(
        dims.map((dim) => (typeof dim === 'number' ? Dim.get(dim) : dim)),
        element,
      );
    return memo(VectorType.table, `${dims.join('x')}:${element.id}`, make);
  }

  get isScalable(): boolean {
    return this.fixedShape === undefined;
  }

  /** The number of elements, unless it depends on vscale. */
  get fixedCount(): number | undefined {
    return this.fixedShape?.reduce((count, size) => count * size, 1);
  }

  shapeAt(vscale: number): number[] {
    return this.dims.map((dim) => dim.sizeAt(vscale));
  }

  override fitsIn(container: Container): boolean {
    return container !== 'vector';
  }

  withElement(element: Type): VectorType {
    return element === this.element ? this : VectorType.get(this.dims, element);
  }

  withDims(dims: readonly (Dim | number)[]): VectorType {
    return VectorType.get(dims, this.element);
  }

  spell(speller: Speller): string {
    return `vector<${this.dims.map((dim) => `${dim}x`).join('')}${speller.spell(this.element)}>`;
  }
}
