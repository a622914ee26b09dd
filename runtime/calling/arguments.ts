/** Checks a JavaScript value against the type that it is passed as. Each check gives the value, or what is wrong. */
import {
  type ArrayType,
  contiguousStrides,
  FloatType,
  IntegerType,
  isArrayType,
  isDynamic,
  MemRefType,
  type NumberType,
  product,
  roundFloat,
  rowMajorStrides,
  type Strided,
  sameElements,
  sizesCompatible,
} from '../../ir/index.ts';
import { arrayClassesOf, type Checked, extentOf, type PassedType, type TypedArray, type View } from './values.ts';

/** By its tag and not its class, so that an array of another realm counts too. */
function isTypedArray(value: unknown): value is TypedArray {
  return ArrayBuffer.isView(value) && 'BYTES_PER_ELEMENT' in value;
}

function describe(value: unknown): string {
  if (isTypedArray(value)) return `a value of class ${value[Symbol.toStringTag]}`;
  if (Array.isArray(value)) return 'a plain array';
  if (typeof value === 'string') return 'a string';
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return 'an object';
  return typeof value === 'bigint' ? `${value}n` : String(value);
}

const UNIT_STRIDE = [1];
const spellList = (items: readonly number[]): string => `[${items.join(', ')}]`;
const isInteger = (value: unknown): value is number => Number.isSafeInteger(value);
const isIntegerList = (value: unknown): value is number[] => Array.isArray(value) && [...value].every(isInteger);

export function checkScalar(value: unknown, type: NumberType): number | bigint | string {
  if (type instanceof FloatType)
    return typeof value === 'number' ? roundFloat(type.format, value) : `must be a number, not ${describe(value)}`;
  const isBoolean = typeof value === 'boolean' && type.width === 1;
  if (!(isBoolean || isInteger(value) || typeof value === 'bigint'))
    return `must be ${type.width === 1 ? 'a boolean' : 'a safe integer or a bigint'}, not ${describe(value)}`;
  const integer = BigInt(value);
  const wrapped = type.wrap(integer);
  const isSignless = type instanceof IntegerType && type.signedness === 'signless';
  const fits = wrapped === integer || (isSignless && BigInt.asUintN(type.width, integer) === integer);
  return fits ? wrapped : `cannot hold ${integer}`;
}

/** The one shape of this type that has `length` elements. */
function inferShape(length: number, type: ArrayType): readonly number[] | string {
  let [unknown, known] = [0, 1];
  for (const size of type.shape) {
    if (isDynamic(size)) unknown++;
    else known *= size;
  }
  if (unknown === 0) return type.shape;
  if (unknown > 1 || known === 0) return 'needs its shape: pass { data, shape }';
  if (length % known !== 0) return `needs a multiple of ${known} elements, but has ${length}`;
  return type.shape.map((size) => (isDynamic(size) ? length / known : size));
}

/** Undefined for row-major. */
function layoutOf(type: ArrayType): Strided | undefined {
  return type instanceof MemRefType && type.layout ? type.strided : undefined;
}

function checkLayout(view: View, type: ArrayType): string | undefined {
  const wanted = layoutOf(type) ?? { offset: 0, strides: contiguousStrides(view.shape) };
  const [start, end] = extentOf(view);
  if (start === end) return undefined;
  if (!sizesCompatible(view.offset, wanted.offset)) return `needs the offset ${wanted.offset}, not ${view.offset}`;
  const dim = view.strides.findIndex((stride, i) => view.shape[i] > 1 && !sizesCompatible(stride, wanted.strides[i]));
  if (dim >= 0) return `needs the stride ${wanted.strides[dim]} in dim ${dim}, not ${view.strides[dim]}`;
  if (start < 0 || end > view.data.length)
    return `reaches from element ${start} to ${end - 1}, but its data has ${view.data.length}`;
  return undefined;
}

function checkArray(value: unknown, type: ArrayType): View | string {
  const given: { data?: unknown; shape?: unknown; strides?: unknown; offset?: unknown } = isTypedArray(value)
    ? { data: value }
    : typeof value === 'object' && value !== null && 'data' in value
      ? value
      : { data: value };
  const { data, offset = 0 } = given;
  const classes = arrayClassesOf(type.element);
  if (!isTypedArray(data) || !classes.some(({ name }) => name === data[Symbol.toStringTag]))
    return `needs data of class ${classes.map(({ name }) => name).join(' or ')}, not ${describe(data)}`;
  const shape = given.shape ?? inferShape(data.length, type);
  if (typeof shape === 'string' && given.shape === undefined) return shape;
  if (!isIntegerList(shape) || shape.some((size) => size < 0)) return 'needs a shape that is a list of sizes';
  if (shape.length !== type.rank) return `needs rank ${type.rank}, but has the shape ${spellList(shape)}`;
  if (!shape.every((size, dim) => sizesCompatible(size, type.shape[dim])))
    return `cannot have the shape ${spellList(shape)}`;
  const isRowMajor = given.strides === undefined && given.offset === undefined;
  if (isRowMajor && product(shape) !== data.length)
    return `needs ${product(shape)} elements for the shape ${spellList(shape)}, but has ${data.length}`;
  const strides = given.strides ?? rowMajorStrides(shape);
  if (!isIntegerList(strides) || strides.length !== shape.length) return 'needs one integer stride for each dim';
  if (!isInteger(offset)) return `needs an integer offset, not ${describe(offset)}`;
  const view = { data, shape, strides, offset };
  return isRowMajor && !layoutOf(type) ? view : (checkLayout(view, type) ?? view);
}

export type Check = (value: unknown) => Checked | string;

/** A static row-major type has one view, so an array that plainly fits it needs none of the work that grows with the rank. */
function checkForStatic(type: ArrayType): Check {
  const { shape } = type;
  const [strides, length] = [rowMajorStrides(shape), product(shape)];
  const tags: readonly string[] = arrayClassesOf(type.element).map(({ name }) => name);
  return (value) => {
    const isPlain = typeof value === 'object' && value !== null && !('strides' in value) && !('offset' in value);
    if (!isPlain || !('data' in value && 'shape' in value)) return checkArray(value, type);
    const { data, shape: given } = value;
    const fits = isTypedArray(data) && data.length === length && tags.includes(data[Symbol.toStringTag]);
    return fits && Array.isArray(given) && sameElements(shape, given)
      ? { data, shape, strides, offset: 0 }
      : checkArray(value, type);
  };
}

export function checkFor(type: PassedType): Check {
  if (!isArrayType(type)) return (value) => checkScalar(value, type);
  if (!type.shape.some(isDynamic) && !layoutOf(type)) return checkForStatic(type);
  if (type.rank !== 1 || !isDynamic(type.shape[0]) || layoutOf(type)) return (value) => checkArray(value, type);
  // The commonest argument, a flat array of any length, needs only to be of the right class.
  const [signed, unsigned = signed] = arrayClassesOf(type.element).map(({ name }) => name);
  return (value) => {
    if (!isTypedArray(value)) return checkArray(value, type);
    const tag = value[Symbol.toStringTag];
    return tag === signed || tag === unsigned
      ? { data: value, shape: [value.length], strides: UNIT_STRIDE, offset: 0 }
      : checkArray(value, type);
  };
}
