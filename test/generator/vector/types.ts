/** The types of generated values. A dim is a number, or a text such as `[2]` if it is scalable. */
import { product } from '../../../ir/index.ts';

export const LARGEST_VSCALE = 2;

export const isScalable = (dim) => typeof dim === 'string';
export const leastOf = (dim) => (isScalable(dim) ? Number(dim.slice(1, -1)) : dim);
export const mostOf = (dim) => leastOf(dim) * (isScalable(dim) ? LARGEST_VSCALE : 1);
/** A dim of another size that is scalable if `dim` is. */
export const resized = (dim, size) => (isScalable(dim) ? `[${size}]` : size);

export const widthOf = (element) => (element === 'index' ? 64 : Number(element.slice(1)));

/** Floats are whole and small, so that no order of the terms rounds a sum. An input needs this many bits. */
export const INPUT_BITS = 3;
const EXACT_BITS = { f16: 11, f32: 24, f64: 53 };

export class Type {
  /** A scalar has no `dims`. A float's magnitude stays below 2 to the power of `room`. */
  constructor(
    public dims,
    public element,
    public room = EXACT_BITS[element] ?? Infinity,
  ) {}

  get isVector() {
    return this.dims !== undefined;
  }

  get rank() {
    return this.dims?.length ?? 0;
  }

  get isFloat() {
    return this.element in EXACT_BITS;
  }

  get isFixed() {
    return !this.dims?.some(isScalable);
  }

  /** The lanes at the largest vscale. */
  get count() {
    return product(this.dims?.map(mostOf) ?? []);
  }

  get scalar() {
    return this.withDims(undefined);
  }

  get mask() {
    return new Type(this.dims, 'i1');
  }

  withDims(dims) {
    return new Type(dims, this.element, this.room);
  }

  /** With no dims, the scalar. */
  withAnyDims(dims) {
    return this.withDims(dims.length > 0 ? dims : undefined);
  }

  withElement(element) {
    return new Type(this.dims, element, this.isFloat && element in EXACT_BITS ? INPUT_BITS : undefined);
  }

  /** The type of the factors in a sum of `terms` products that has to fit this one; undefined if inputs are too large. */
  operand(terms, factors = 1) {
    if (!this.isFloat) return this;
    const room = Math.floor((this.room - Math.ceil(Math.log2(terms))) / factors);
    return room >= INPUT_BITS ? new Type(this.dims, this.element, room) : undefined;
  }

  /** For values that go round a loop or through memory, where nothing limits how often they are used. */
  get small() {
    return this.isFloat ? new Type(this.dims, this.element, INPUT_BITS) : this;
  }

  toString() {
    return this.isVector ? `vector<${[...this.dims, this.element].join('x')}>` : this.element;
  }
}
