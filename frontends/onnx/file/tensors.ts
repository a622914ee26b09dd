/** The tensors that a model file stores. */
import { byteWidth, counted, DenseAttr, product, quote, TensorType } from '../../../api/index.ts';
import { type DataType, dataTypeOf, FLOAT32, FLOAT64, INT64, UINT32, UINT64 } from './data-types.ts';
import type { Message } from './message.ts';

export interface StoredTensor {
  readonly type: DataType;
  readonly elements: DenseAttr;
}

/** Gives the whole of a file that a model names as external data. */
export type ExternalData = (location: string) => Uint8Array;

const TENSOR = { dims: 1, type: 2, floats: 4, int32s: 5, int64s: 7, name: 8, raw: 9, doubles: 10, uint64s: 11 };
const EXTERNAL = { entries: 13, isExternal: 14, key: 1, value: 2 };

export const nameOfTensor = (tensor: Message): string => tensor.string(TENSOR.name);

export function storedTensor(type: DataType, dims: readonly number[], bytes: Uint8Array): StoredTensor {
  return { type, elements: DenseAttr.fromBytes(TensorType.get(dims, type.element), bytes) };
}

function externalBytes(tensor: Message, externalData: ExternalData): Uint8Array {
  const entries = tensor.messages(EXTERNAL.entries);
  const entry = (key: string): string | undefined =>
    entries.find((pair) => pair.string(EXTERNAL.key) === key)?.string(EXTERNAL.value);
  const location = entry('location') ?? '';
  const file = externalData(location);
  const start = Number(entry('offset') ?? 0);
  const end = start + Number(entry('length') ?? file.length - start);
  if (!(Number.isInteger(start) && start >= 0 && start <= end && end <= file.length))
    throw new Error(`its bytes ${start} to ${end} are not within the ${file.length} of ${quote(location)}`);
  return file.subarray(start, end);
}

function joined(chunks: readonly Uint8Array[]): Uint8Array {
  if (chunks.length === 1) return chunks[0];
  const bytes = new Uint8Array(chunks.reduce((length, chunk) => length + chunk.length, 0));
  chunks.reduce((at, chunk) => {
    bytes.set(chunk, at);
    return at + chunk.length;
  }, 0);
  return bytes;
}

/** Every type but float32 and float64 is listed as integers, a narrow float as its bits. */
function listedBytes(tensor: Message, type: DataType): Uint8Array {
  if (type === FLOAT32 || type === FLOAT64)
    return joined(tensor.chunks(type === FLOAT32 ? TENSOR.floats : TENSOR.doubles));
  const field = type === INT64 ? TENSOR.int64s : type === UINT32 || type === UINT64 ? TENSOR.uint64s : TENSOR.int32s;
  const words = new Uint8Array(BigInt64Array.from(tensor.integers(field)).buffer);
  const size = byteWidth(type.element);
  return words.filter((_, at) => at % 8 < size);
}

/** A file packs elements of 2 and 4 bits from the low end of each byte; the IR gives each a byte. */
function unpacked(bytes: Uint8Array, width: number, count: number): Uint8Array {
  const elements = new Uint8Array(count);
  for (let i = 0, perByte = 8 / width; i < count; i++)
    elements[i] = (bytes[Math.floor(i / perByte)] >> ((i % perByte) * width)) & ((1 << width) - 1);
  return elements;
}

function decode(tensor: Message, externalData: ExternalData): StoredTensor {
  const type = dataTypeOf(tensor.integer(TENSOR.type));
  if (typeof type === 'string') throw new Error(type);
  const dims = tensor.integers(TENSOR.dims).map(Number);
  if (dims.some((size) => size < 0)) throw new Error(`its shape [${dims.join(', ')}] has a negative size`);
  const bytes = tensor.integer(EXTERNAL.isExternal)
    ? externalBytes(tensor, externalData)
    : (tensor.chunks(TENSOR.raw).at(-1) ?? listedBytes(tensor, type));
  const width = type.kind === 'bool' ? 8 : type.element.width;
  const wanted = Math.ceil((product(dims) * width) / 8);
  if (bytes.length !== wanted)
    throw new Error(`${type.name}[${dims.join(', ')}] takes ${counted(wanted, 'byte')}, but it has ${bytes.length}`);
  if (type.kind === 'bool') return storedTensor(type, dims, Uint8Array.from(bytes, Math.sign));
  return storedTensor(type, dims, width < 8 ? unpacked(bytes, width, product(dims)) : bytes);
}

export function readTensor(tensor: Message, externalData: ExternalData): StoredTensor {
  try {
    return decode(tensor, externalData);
  } catch (error) {
    if (error instanceof Error) error.message = `tensor ${quote(nameOfTensor(tensor))}: ${error.message}`;
    throw error;
  }
}
