/** The tensors that a model file stores. */
import {
  byteWidth,
  ConstantData,
  counted,
  DenseAttr,
  linearize,
  literalShape,
  product,
  range,
  TensorType,
} from '../../../api/light.ts';
import { type DataType, dataTypeOf, FLOAT32, FLOAT64, INT64, UINT32, UINT64 } from './data-types.ts';
import { quoted, refuse } from './errors.ts';
import type { Message } from './message.ts';
import type { ExternalData } from './sources.ts';

export interface StoredTensor {
  readonly type: DataType;
  readonly elements: DenseAttr;
}

export interface Storage {
  /** Keeps what is now a view of the model's own bytes. */
  keep(view: Uint8Array): ConstantData;
  readonly external: ExternalData;
}

const TENSOR = { dims: 1, type: 2, floats: 4, int32s: 5, int64s: 7, name: 8, raw: 9, doubles: 10, uint64s: 11 };
const EXTERNAL = { entries: 13, isExternal: 14, key: 1, value: 2 };
const SPARSE = { values: 1, indices: 2, dims: 3 };

const MOST_DIMS = 64;
const MOST_ELEMENTS = 2 ** 36;
/** A sparse tensor is filled out, to no more than a model file could hold. */
const MOST_FILLED_BYTES = 2 ** 31 - 1;

export const nameOfTensor = (tensor: Message): string => tensor.string(TENSOR.name);
export const typeOfTensor = (tensor: Message): DataType | string => dataTypeOf(tensor.integer(TENSOR.type));
export const valuesOfSparse = (sparse: Message): Message =>
  sparse.message(SPARSE.values) ?? refuse('a sparse tensor has no values');

/** Why no tensor can have this shape, if none can. Sizes that are not numbers are yet to be known. */
export function whyImpossible(dims: readonly unknown[]): string | undefined {
  if (dims.length > MOST_DIMS) return `it has ${dims.length} dimensions, and the limit is ${MOST_DIMS}`;
  const sizes = dims.filter((size) => typeof size === 'number');
  const isTooLarge = product(sizes.filter((size) => size !== 0)) > MOST_ELEMENTS;
  if (!isTooLarge && sizes.every((size) => size >= 0)) return undefined;
  const shape = dims.map((size) => (typeof size === 'number' ? size : '?')).join(', ');
  return `the shape [${shape}] has ${isTooLarge ? `more than 2^${Math.log2(MOST_ELEMENTS)} elements` : 'a negative size'}`;
}

export function storedTensor(type: DataType, dims: readonly number[], bytes: Uint8Array): StoredTensor {
  return { type, elements: DenseAttr.fromBytes(TensorType.get(dims, type.element), bytes) };
}

function dimsIn(tensor: Message, field: number): number[] {
  const dims = tensor.integers(field).map(Number);
  const obstacle = whyImpossible(dims);
  return obstacle ? refuse(obstacle) : dims;
}

function externalData(tensor: Message, wanted: number, storage: Storage): ConstantData {
  const entries = tensor.messages(EXTERNAL.entries);
  const entry = (key: string): string | undefined =>
    entries.find((pair) => pair.string(EXTERNAL.key) === key)?.string(EXTERNAL.value);
  function count(key: string): number {
    const text = entry(key) ?? '0';
    return /^\d{1,15}$/.test(text) ? Number(text) : refuse(`its ${key} ${quoted(text)} is no number of bytes`);
  }
  const location = entry('location') || refuse('it is external, but names no file');
  // A length of 0 is one that is not stated.
  const [file, offset, length] = [storage.external(location), count('offset'), count('length') || wanted];
  if (offset + length > file.size)
    refuse(`it ends at byte ${offset + length} of ${quoted(location)}, which has only ${file.size}`);
  return file.part(offset, length);
}

/** Every type but float32 and float64 is listed as integers, a narrow float as its bits. */
function listedData(tensor: Message, type: DataType, storage: Storage): ConstantData {
  if (type === FLOAT32 || type === FLOAT64) {
    const chunks = tensor.chunks(type === FLOAT32 ? TENSOR.floats : TENSOR.doubles);
    return chunks.length === 1 ? storage.keep(chunks[0]) : ConstantData.of(new Uint8Array(Buffer.concat(chunks)));
  }
  const field = type === INT64 ? TENSOR.int64s : type === UINT32 || type === UINT64 ? TENSOR.uint64s : TENSOR.int32s;
  const words = new Uint8Array(BigInt64Array.from(tensor.integers(field)).buffer);
  const size = byteWidth(type.element);
  return ConstantData.of(words.filter((_, at) => at % 8 < size));
}

/** ONNX packs elements of 2 and 4 bits from the low end of each byte; the IR gives each a byte. */
export function unpack(into: Uint8Array, packed: Uint8Array, width: number): void {
  const perByte = 8 / width;
  for (let field = 0; field < perByte; field++)
    for (let to = field, from = 0; to < into.length; to += perByte)
      into[to] = (packed[from++] >> (field * width)) & ((1 << width) - 1);
}

export function readTensor(tensor: Message, storage: Storage): StoredTensor {
  const [type, dims] = [typeOfTensor(tensor), dimsIn(tensor, TENSOR.dims)];
  if (typeof type === 'string') refuse(type);
  const width = type.kind === 'bool' ? 8 : type.element.width;
  const [count, raw] = [product(dims), tensor.chunks(TENSOR.raw).at(-1)];
  const wanted = Math.ceil((count * width) / 8);
  const inFile = (): ConstantData => (raw?.length ? storage.keep(raw) : listedData(tensor, type, storage));
  let data = tensor.integer(EXTERNAL.isExternal) ? externalData(tensor, wanted, storage) : inFile();
  if (data.length !== wanted)
    refuse(`${type.name}[${dims.join(', ')}] takes ${counted(wanted, 'byte')}, but it has ${data.length}`);
  if (type.kind === 'bool') data = data.derive(count, 'truths', (into, from) => into.set(from.map(Math.sign)));
  else if (width < 8) data = data.derive(count, `unpack ${width}`, (into, from) => unpack(into, from, width));
  return { type, elements: DenseAttr.fromData(TensorType.get(dims, type.element), data) };
}

/** Zeros, but for the values at the indices. Those are row-major positions, or a row of coordinates each. */
export function readSparseTensor(sparse: Message, storage: Storage): StoredTensor {
  const dims = dimsIn(sparse, SPARSE.dims);
  const { type, elements: values } = readTensor(valuesOfSparse(sparse), storage);
  const indices = readTensor(sparse.message(SPARSE.indices) ?? refuse('it has no indices'), storage);
  const [size, count, shape] = [byteWidth(type.element), product(dims), literalShape(indices.elements.type)];
  if (count * size > MOST_FILLED_BYTES) refuse(`${type.name}[${dims.join(', ')}] is too large to fill out`);
  const limits = shape.length === 1 ? [count] : dims;
  if (indices.type.kind !== 'signed' || indices.elements.count !== values.count * limits.length)
    refuse(`its indices, ${indices.type.name}[${shape.join(', ')}], do not fit its ${counted(values.count, 'value')}`);
  const positions = range(values.count).map((i) => {
    const at = limits.map((_, dim) => Number(indices.elements.at(i * limits.length + dim)));
    if (at.some((index, dim) => index < 0 || index >= limits[dim]))
      refuse(`the index [${at.join(', ')}] is outside its shape [${dims.join(', ')}]`);
    return linearize(at, limits);
  });
  const data = ConstantData.deferred(count * size, (into) => {
    for (const [i, position] of positions.entries()) {
      const start = values.isSplat ? 0 : i * size;
      into.set(values.bytes.subarray(start, start + size), position * size);
    }
  });
  return { type, elements: DenseAttr.fromData(TensorType.get(dims, type.element), data) };
}
