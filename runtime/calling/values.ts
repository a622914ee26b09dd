/** How JavaScript values stand for the IR's numbers, tensors and buffers. */
import {
  type ArrayType,
  FloatType,
  f32,
  f64,
  IntegerType,
  isArrayType,
  isNumberType,
  MemRefType,
  type NumberType,
  product,
  rowMajorStrides,
  strideInBytes,
  type Type,
} from '../../ir/index.ts';

/** The arrays that can hold a tensor's or a memref's elements. */
export type TypedArray =
  | Float32Array
  | Float64Array
  | Int8Array
  | Uint8Array
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | BigInt64Array
  | BigUint64Array;

/** A tensor or a buffer. Element `[i, j]` is `data[offset + i * strides[0] + j * strides[1]]`. */
export interface NdArray<Data extends TypedArray = TypedArray> {
  readonly data: Data;
  readonly shape: readonly number[];
  /** Row-major by default. */
  readonly strides?: readonly number[];
  readonly offset?: number;
}

/** A number as it crosses between JavaScript and a program. */
export type Scalar = number | bigint | boolean;

/** A typed array needs no shape where the type and its length leave only one. */
export type Argument = Scalar | TypedArray | NdArray;

/** What a call gives: nothing, its one result, or a list of several. */
export type Returned = undefined | Scalar | NdArray | (Scalar | NdArray)[];

/** A call does not fit the function: a wrong count, type, rank or size, or a function that JavaScript cannot call. */
export class CallError extends TypeError {
  override readonly name = 'CallError';
}

export type PassedType = NumberType | ArrayType;
export type View = Required<NdArray>;
/** A value that fits its type. An integer is a bigint, wrapped as the IR holds it. */
export type Checked = number | bigint | View;

interface ArrayClass {
  readonly name: string;
  new (length: number): TypedArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): TypedArray;
}

/** By size in bytes: signed, then unsigned. */
const INTEGER_ARRAYS: Readonly<Record<number, readonly [ArrayClass, ArrayClass]>> = {
  1: [Int8Array, Uint8Array],
  2: [Int16Array, Uint16Array],
  4: [Int32Array, Uint32Array],
  8: [BigInt64Array, BigUint64Array],
};

/** The arrays that can hold such elements. Results take the first. Floats below 32 bits are held as their bits. */
export function arrayClassesOf(element: Type): readonly ArrayClass[] {
  if (!isNumberType(element) || element.width > 64) return [];
  if (element === f32 || element === f64) return [element === f32 ? Float32Array : Float64Array];
  const [signed, unsigned] = INTEGER_ARRAYS[strideInBytes(element)];
  const signedness = element instanceof IntegerType ? element.signedness : 'signless';
  if (element instanceof FloatType || element.width === 1 || signedness === 'unsigned') return [unsigned];
  return signedness === 'signed' ? [signed] : [signed, unsigned];
}

export function isPassedType(type: Type): type is PassedType {
  if (type instanceof MemRefType && !type.strided) return false;
  return arrayClassesOf(isArrayType(type) ? type.element : type).length > 0;
}

export function bytesOf({ buffer, byteOffset, byteLength }: TypedArray): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

export function newArray(element: Type, shape: readonly number[]): View {
  const [Class] = arrayClassesOf(element);
  return { data: new Class(product(shape)), shape, strides: rowMajorStrides(shape), offset: 0 };
}

/** The first position that a view reaches, and the one after the last; `[0, 0]` if it has no elements. */
export function extentOf({ shape, strides, offset }: Omit<View, 'data'>): [start: number, end: number] {
  let [start, end] = [offset, offset + 1];
  for (let dim = 0; dim < shape.length; dim++) {
    if (shape[dim] === 0) return [0, 0];
    const reach = (shape[dim] - 1) * strides[dim];
    if (reach < 0) start += reach;
    else end += reach;
  }
  return [start, end];
}

/** A row-major copy in memory of its own. */
export function compacted({ data, shape, strides, offset }: View, element: Type): View {
  const copy = newArray(element, shape);
  const [from, to, size] = [bytesOf(data), bytesOf(copy.data), data.BYTES_PER_ELEMENT];
  // The dims from `outer` on lie together, so they are copied in one piece.
  let outer = shape.length;
  while (outer > 0 && (shape[outer - 1] === 1 || strides[outer - 1] === copy.strides[outer - 1])) outer--;
  const piece = product(shape.slice(outer)) * size;
  let written = 0;
  function copyFrom(dim: number, position: number): void {
    if (dim < outer) for (let i = 0; i < shape[dim]; i++) copyFrom(dim + 1, position + i * strides[dim]);
    else {
      to.set(from.subarray(position * size, position * size + piece), written);
      written += piece;
    }
  }
  if (to.length > 0) copyFrom(0, offset);
  return copy;
}

/** `i1` is a boolean, and an integer of more than 32 bits a bigint. */
export function toScalar(value: number | bigint, type: NumberType): Scalar {
  if (typeof value === 'number' || type.width > 32) return value;
  return type.width === 1 ? value !== 0n : Number(value);
}
