/** The tensors that a model is run on. */
import type { NdArray } from '../../api/index.ts';
import { byteWidth, didYouMean } from '../../api/light.ts';
import type { DataType } from './file/data-types.ts';
import { printable, quoted } from './file/errors.ts';
import type { Model, Port } from './file/graph.ts';
import { type StoredTensor, storedTensor } from './file/tensors.ts';

/** An input as a program takes it. */
export interface Feed extends NdArray {
  readonly name: string;
  readonly type: DataType;
}

/** An input of a model that has been checked. */
export interface InputPort extends Port {
  readonly type: DataType;
  /** It has an initializer, which a feed overrides. */
  readonly isOptional: boolean;
}

/** Fixes dims by their names. */
export function withSizes(port: Port, sizes: ReadonlyMap<string, number>): Port {
  return { ...port, dims: port.dims?.map((dim) => (typeof dim === 'string' ? (sizes.get(dim) ?? dim) : dim)) };
}

export function inputPorts({ graph }: Model, sizes: ReadonlyMap<string, number>): InputPort[] {
  return graph.inputs.flatMap((port) => {
    const { name, type, dims } = withSizes(port, sizes);
    return typeof type === 'string' ? [] : { name, type, dims, isOptional: graph.initializers.has(name) };
  });
}

export const spellDims = (dims: readonly (number | string)[]): string =>
  printable(`[${dims.map((dim) => (dim === '' ? '?' : dim)).join(', ')}]`);

/** How a tensor differs from what a port declares, if it does. */
export function whyMisfit(port: InputPort, type: string, shape: readonly (number | string)[]): string | undefined {
  const { dims = shape } = port;
  const fits = dims.length === shape.length && dims.every((dim, i) => typeof dim === 'string' || dim === shape[i]);
  if (fits && type === port.type.name) return undefined;
  const wanted = port.type.name + (port.dims ? spellDims(dims) : '');
  return `the input ${quoted(port.name)} must be ${wanted}, but is ${type}${spellDims(shape)}`;
}

export function noSuch(role: 'input' | 'output' | 'dim', name: string, known: readonly string[]): string {
  const hint = didYouMean(name, known) || `; it has ${known.map(quoted).join(', ') || 'none'}`;
  return `the model has no ${role} ${quoted(name)}${hint}`;
}

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export const storedCopyOf = ({ type, shape, data }: Feed): StoredTensor =>
  storedTensor(type, shape, bytesOf(data).slice());

type ArrayClass = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => NdArray['data'];

const UNSIGNED = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array };
/** By the bytes of an element. A narrow float is held as its bits. */
const ARRAYS: Readonly<Record<DataType['kind'], Readonly<Record<number, ArrayClass>>>> = {
  float: { ...UNSIGNED, 4: Float32Array, 8: Float64Array },
  signed: { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array },
  unsigned: UNSIGNED,
  bool: UNSIGNED,
};

/** The same bytes, in the class of array that holds such elements. */
export function viewAs({ kind, element }: DataType, view: ArrayBufferView): NdArray['data'] {
  const size = byteWidth(element);
  return new ARRAYS[kind][size](view.buffer, view.byteOffset, view.byteLength / size);
}

/** Programs read only the lowest bit of a bool, and any byte but 0 is true. */
export function asTruths(bytes: Uint8Array): Uint8Array {
  for (let i = 0; i < bytes.length; i++) if (bytes[i] > 1) return bytes.map(Math.sign);
  return bytes;
}
