/** Between ONNX Runtime's `Tensor` and the arrays of a program. */
import { Tensor } from 'onnxruntime-common';
import type { NdArray } from '../../../api/index.ts';
import { product } from '../../../api/light.ts';
import type { WhyNotPassed } from '../check.ts';
import { asTruths, bytesOf, type Feed, type InputPort, spellDims, viewAs, whyMisfit } from '../feeds.ts';
import type { DataType } from '../file/data-types.ts';
import { quoted } from '../file/errors.ts';
import { unpack } from '../file/tensors.ts';

/** The types that a `Tensor` can have. */
const isTensorType = (name: string): name is Exclude<Tensor.Type, 'string'> =>
  /^(bool|float(16|32|64)|u?int(4|8|16|32|64))$/.test(name);

export const whyNoTensor: WhyNotPassed = ({ name }) =>
  isTensorType(name) ? undefined : `a Tensor cannot hold ${name}`;

export function tensorTypeOf({ name }: DataType): Exclude<Tensor.Type, 'string'> {
  if (!isTensorType(name)) throw new TypeError(`a Tensor cannot hold ${name}`);
  return name;
}

/** Not by its class, since a program may have several copies of onnxruntime-common. */
export function isTensor(value: unknown): value is Tensor {
  return typeof value === 'object' && value !== null && 'dims' in value && Array.isArray(value.dims) && 'type' in value;
}

export function feedOf(port: InputPort, tensor: unknown): Feed {
  const { name, type } = port;
  if (!isTensor(tensor))
    throw new TypeError(`the input ${quoted(name)} ${tensor === undefined ? 'is missing' : 'must be a Tensor'}`);
  const misfit = whyMisfit(port, tensor.type, tensor.dims);
  if (misfit) throw new TypeError(misfit);
  if (tensor.location === 'none') throw new TypeError(`the input ${quoted(name)} has been disposed of`);
  const [{ data }, shape] = [tensor, [...tensor.dims]];
  const [count, width] = [product(shape), type.kind === 'bool' ? 8 : type.element.width];
  if (!ArrayBuffer.isView(data) || data.byteLength !== Math.ceil((count * width) / 8))
    throw new TypeError(`the data of the input ${quoted(name)} does not fit ${type.name}${spellDims(shape)}`);
  if (type.kind === 'bool') return { name, type, shape, data: asTruths(bytesOf(data)) };
  if (width >= 8) return { name, type, shape, data: type.name === 'float16' ? viewAs(type, data) : data };
  const elements = new Uint8Array(count);
  unpack(elements, bytesOf(data), width);
  return { name, type, shape, data: elements };
}

function packedNibbles(elements: Uint8Array): Uint8Array {
  const length = Math.ceil(elements.length / 2);
  return Uint8Array.from({ length }, (_, i) => (elements[2 * i] & 15) | (elements[2 * i + 1] << 4));
}

/** A program gives each result an array of its own, so this makes no copy. */
export function tensorOf(type: DataType, { data, shape }: NdArray): Tensor {
  if (type.element.width === 4) return new Tensor(tensorTypeOf(type), packedNibbles(bytesOf(data)), shape);
  return new Tensor(tensorTypeOf(type), type.kind === 'unsigned' ? viewAs(type, data) : data, shape);
}

/** Copies an output into the tensor that the caller has made for it. */
export function copyInto(target: Tensor, output: Tensor, name: string): Tensor {
  const [given, wanted] = [target, output].map(({ type, dims }) => type + spellDims(dims));
  if (given !== wanted || Array.isArray(target.data) || Array.isArray(output.data))
    throw new TypeError(`the output ${quoted(name)} is ${wanted}, but the tensor that is to take it is ${given}`);
  bytesOf(target.data).set(bytesOf(output.data));
  return target;
}
