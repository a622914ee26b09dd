// Writes an ONNX model with seeded weights. The numbers of the fields are those of onnx.proto.
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';

const CODES = { Float32Array: 1n, Uint8Array: 2n, Int8Array: 3n, BigInt64Array: 7n };
const OPSET = 17n;

function encode(fields) {
  const writer = new BinaryWriter();
  for (const [number, values] of Object.entries(fields))
    for (const value of [values].flat()) {
      if (typeof value === 'bigint') writer.tag(+number, WireType.Varint).int64(value);
      else writer.tag(+number, WireType.LengthDelimited).bytes(Buffer.from(value));
    }
  return writer.finish();
}

const attribute = ([name, value]) =>
  encode(Array.isArray(value) ? { 1: name, 8: value.map(BigInt), 20: 7n } : { 1: name, 3: BigInt(value), 20: 2n });

const floatPort = (name, dims) => {
  const shape = dims ? { 2: encode({ 1: dims.map((size) => encode({ 1: BigInt(size) })) }) } : {};
  return encode({ 1: name, 2: encode({ 1: encode({ 1: CODES.Float32Array, ...shape }) }) });
};

export const countOf = (dims) => dims.reduce((count, size) => count * size, 1);

let seed = 1;
/** Numbers between -bound and bound. */
export function noise(dims, bound = 1, Elements = Float32Array) {
  const data = new Elements(countOf(dims));
  for (let i = 0; i < data.length; i++) {
    seed = (Math.imul(seed, 1664525) + 1013904223) | 0;
    data[i] = (bound * seed) / 2 ** 31;
  }
  return data;
}

export class Graph {
  shapes = {};
  #nodes = [];
  #tensors = [];

  input(dims) {
    const name = `x${Object.keys(this.shapes).length}`;
    this.shapes[name] = dims;
    return name;
  }

  constant(data, dims = [data.length]) {
    const name = `w${this.#tensors.length}`;
    this.#tensors.push(encode({ 1: dims.map(BigInt), 2: CODES[data.constructor.name], 8: name, 9: data.buffer }));
    return name;
  }

  weights = (dims, bound) => this.constant(noise(dims, bound), dims);
  scalar = (value) => this.constant(Float32Array.of(value), []);
  list = (...integers) => this.constant(BigInt64Array.from(integers, BigInt));

  op(type, inputs, attributes = {}) {
    const name = `v${this.#nodes.length}`;
    this.#nodes.push(encode({ 1: inputs, 2: name, 4: type, 5: Object.entries(attributes).map(attribute) }));
    return name;
  }

  toBytes(output) {
    const inputs = Object.entries(this.shapes).map(([name, dims]) => floatPort(name, dims));
    const graph = encode({ 1: this.#nodes, 2: 'network', 5: this.#tensors, 11: inputs, 12: floatPort(output) });
    return encode({ 1: 8n, 7: graph, 8: encode({ 2: OPSET }) });
  }
}
