/** Writes little ONNX models, and runs them. The numbers of the fields are those of onnx.proto. */
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire';
import { expect } from 'vitest';
import { byteWidth, DenseAttr, product, range, TensorType } from '../../../api/index.ts';
import { compile } from '../../../api/jit.ts';
import { type DataType, dataTypeOf } from '../../../frontends/onnx/file/data-types.ts';
import { readModel } from '../../../frontends/onnx/file/model.ts';
import { storedTensor } from '../../../frontends/onnx/file/tensors.ts';
import { importModel } from '../../../frontends/onnx/import.ts';

/** A bigint is a varint and a number a float; a list repeats the field. */
type Field = undefined | bigint | number | string | Uint8Array | readonly Field[];

export function message(fields: Record<number, Field>): Uint8Array {
  const writer = new BinaryWriter();
  function write(number: number, value: Field) {
    if (Array.isArray(value)) for (const item of value) write(number, item);
    else if (typeof value === 'bigint') writer.tag(number, WireType.Varint).int64(value);
    else if (typeof value === 'number') writer.tag(number, WireType.Bit32).float(value);
    else if (typeof value === 'string') writer.tag(number, WireType.LengthDelimited).string(value);
    else if (value) writer.tag(number, WireType.LengthDelimited).bytes(value);
  }
  for (const [number, value] of Object.entries(fields)) write(Number(number), value);
  return writer.finish();
}

const TYPES = new Map(range(27).map((code) => [dataTypeOf(code).name, dataTypeOf(code) as DataType]));

/** The number that stands for a type in a file, and in the attribute `to` of `Cast`. */
export const codeOf = (type: string) => (type === 'string' ? 8 : TYPES.get(type).code);

/** Its values are numbers: a bool is 0 or 1, and only an integer beyond 2^53 is a bigint. */
export interface TestTensor {
  type: string;
  dims: number[];
  values: (number | bigint)[];
  /** Where the file says that the bytes are, in place of holding them. */
  external?: { location: string; offset?: number; length?: number };
}

/** `tensor('int64', [[1, 2], [3, 4]])`, `tensor('float32', 0.5)`, or `tensor('float32', [1, 2, 3, 4], [2, 2])`. */
export function tensor(type: string, nested, dims = dimsOf(nested)): TestTensor {
  return { type, dims, values: [nested].flat(Infinity) };
}

const dimsOf = (nested) => (Array.isArray(nested) ? [nested.length, ...dimsOf(nested[0])] : []);

export const floats = (nested, dims?: number[]) => tensor('float32', nested, dims);
export const ints = (nested, dims?: number[]) => tensor('int64', nested, dims);
export const bools = (nested, dims?: number[]) => tensor('bool', nested, dims);

/** 0, 1, 2 and so on. */
export const counting = (dims: number[], type = 'float32') => tensor(type, range(product(dims)), dims);

/** Each element in whole bytes. */
export function bytesOf({ type, values }: TestTensor): Uint8Array {
  const { kind, element } = TYPES.get(type);
  if (kind === 'bool') return Uint8Array.from(values, Number);
  const items = kind === 'float' ? values.map(Number) : values.map((x) => BigInt.asIntN(element.width, BigInt(x)));
  const { bytes } = DenseAttr.get(TensorType.get([items.length], element), items);
  return Uint8Array.from({ length: items.length * byteWidth(element) }, (_, at) => bytes[at % bytes.length]);
}

export function writeTensor(stored: TestTensor, name?: string) {
  const head = { 1: stored.dims.map(BigInt), 2: BigInt(codeOf(stored.type)), 8: name };
  if (stored.external) {
    const entries = Object.entries(stored.external).map(([key, value]) => message({ 1: key, 2: `${value}` }));
    return message({ ...head, 13: entries, 14: 1n });
  }
  const [bytes, { width }] = [bytesOf(stored), TYPES.get(stored.type).element];
  if (width === 1 || width >= 8) return message({ ...head, 9: bytes });
  const packed = new Uint8Array(Math.ceil((bytes.length * width) / 8));
  for (const [i, byte] of bytes.entries()) packed[(i * width) >> 3] |= (byte % 2 ** width) << ((i * width) % 8);
  return message({ ...head, 9: packed });
}

/** An attribute that is a float, or a list of them, although it is whole. */
export const float = (value: number | number[]) => ({ float: value });

/** In a function's body, the attribute of the call that has this name. */
export const reference = (name: string) => ({ reference: name });

/** Whole numbers are integers, unless they are given by `float`. Tensors and graphs are attributes too. */
function writeAttribute([name, value]) {
  const of = (kind: number, field: number, content: Field) => message({ 1: name, [field]: content, 20: BigInt(kind) });
  if (value.reference) return message({ 1: name, 21: value.reference });
  if (value.nodes) return of(5, 6, writeGraph(value));
  if (value.dims) return of(4, 5, writeTensor(value));
  const [isList, items] = [Array.isArray(value.float ?? value), [value.float ?? value].flat()];
  if (typeof items[0] === 'string') return isList ? of(8, 9, items) : of(3, 4, items);
  if (value.float !== undefined || items.some((item) => typeof item === 'number' && !Number.isInteger(item)))
    return isList ? of(6, 7, items) : of(1, 2, items);
  return isList ? of(7, 8, items.map(BigInt)) : of(2, 3, items.map(BigInt));
}

/** `com.microsoft.Gelu` is `Gelu` in that domain. */
const split = (operator: string) => [operator.split('.').slice(0, -1).join('.'), operator.split('.').at(-1)];

/** `node('Add', ['a', 'b'], 'sum')`. The name '' leaves an input or an output out. */
export function node(operator: string, inputs: string | string[], outputs: string | string[], attributes = {}, name?) {
  const [domain, type] = split(operator);
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return message({ 1: inputs, 2: outputs, 3: name, 4: type, 5: given.map(writeAttribute), 7: domain });
}

/** Names with no types, or by name a type and dims, of which a string is a dynamic one. A tensor will do. */
type Ports = string[] | Record<string, { type: string; dims?: (number | string)[] }>;

export interface TestGraph {
  nodes: Uint8Array[];
  inputs?: Ports;
  outputs: Ports;
  initializers?: Record<string, TestTensor>;
  /** More fields, by number. */
  fields?: Record<number, Field>;
}

function writePorts(ports: Ports = []) {
  if (Array.isArray(ports)) return ports.map((name) => message({ 1: name }));
  return Object.entries(ports).map(([name, { type, dims }]) => {
    const sizes = dims?.map((dim) => message(typeof dim === 'string' ? { 2: dim } : { 1: BigInt(dim) }));
    const tensorType = message({ 1: BigInt(codeOf(type)), 2: sizes && message({ 1: sizes }) });
    return message({ 1: name, 2: message({ 1: tensorType }) });
  });
}

function writeGraph({ nodes, inputs, outputs, initializers = {}, fields }: TestGraph) {
  const stored = Object.entries(initializers).map(([name, value]) => writeTensor(value, name));
  return message({ 1: nodes, 2: 'graph', 5: stored, 11: writePorts(inputs), 12: writePorts(outputs), ...fields });
}

export interface TestModel extends TestGraph {
  /** 23 by default. */
  opset?: number;
  /** By names such as `local.Twice`. */
  functions?: Record<string, { inputs: string[]; outputs: string[]; nodes: Uint8Array[]; defaults?: object }>;
}

/** The bytes of a model file. */
export function model({ opset = 23, functions = {}, ...graph }: TestModel): Uint8Array {
  const versions = { '': opset, local: 1, 'com.microsoft': 1, 'ai.onnx.ml': 3 };
  const opsets = Object.entries(versions).map(([domain, version]) => message({ 1: domain, 2: BigInt(version) }));
  const locals = Object.entries(functions).map(([operator, { inputs, outputs, nodes, defaults = {} }]) => {
    const [domain, name] = split(operator);
    const attributes = Object.entries(defaults).map(writeAttribute);
    return message({ 1: name, 4: inputs, 5: outputs, 7: nodes, 9: opsets, 10: domain, 11: attributes });
  });
  return message({ 1: 10n, 7: writeGraph(graph), 8: opsets, 25: locals });
}

export interface RunOptions {
  /** Builds the code for any sizes of these inputs, or of all that are not int64, and may not look at their values. */
  dynamic?: boolean | string[];
  /** Like `dynamic`, but says for some inputs which sizes are open, by their names. */
  dims?: Record<string, (number | string)[]>;
  /** Both by default. */
  engines?: ('interpret' | 'native')[];
}

/** The IR of a model, for inputs like these. */
export function imported(graph: TestModel, feeds: Record<string, TestTensor>, options: RunOptions = {}) {
  const { dynamic = false } = options;
  const inputs = Object.entries(feeds).map(([name, feed]) => {
    const type = TYPES.get(feed.type);
    const isOpen = Array.isArray(dynamic) ? dynamic.includes(name) : dynamic && feed.type !== 'int64';
    const dims = options.dims?.[name] ?? feed.dims.map((size) => (isOpen ? '' : size));
    return { name, type, dims, peek: () => storedTensor(type, feed.dims, bytesOf(feed)) };
  });
  const read = readModel(model({ inputs: feeds, ...graph }), () => new Uint8Array());
  return importModel(read, inputs, { peeksLeast: Boolean(dynamic || options.dims) });
}

function arrayOf(feed: TestTensor) {
  const { kind, element } = TYPES.get(feed.type);
  const integers = { 1: Uint8Array, 2: Uint16Array, 4: Int32Array, 8: BigInt64Array }[byteWidth(element)];
  const Elements = kind === 'float' ? ({ 32: Float32Array, 64: Float64Array }[element.width] ?? integers) : integers;
  return { data: new Elements(bytesOf(feed).buffer), shape: feed.dims };
}

function tensorOf({ data, shape }, type: DataType): TestTensor {
  const { elements } = storedTensor(type, shape, new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice());
  const values = range(data.length).map((i) => {
    const value = elements.at(i);
    if (typeof value === 'number') return value;
    const integer = type.kind === 'signed' ? value : BigInt.asUintN(type.element.width, value);
    return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
  });
  return { type: type.name, dims: [...shape], values };
}

/** For `toEqual`: floats may differ by this part of their size, or of 1. */
export function near({ type, dims, values }: TestTensor, tolerance = type.endsWith('16') ? 1e-2 : 1e-4) {
  const close = (value: number) => expect.closeTo(value, -Math.log10(2 * tolerance * Math.max(Math.abs(value), 1)));
  const isInexact = (value) => TYPES.get(type).kind === 'float' && Number.isFinite(value);
  return { type, dims, values: values.map((value) => (isInexact(value) ? close(value) : value)) };
}

/** The outputs on the interpreter, after a check that native code gives the same. */
export function run(graph: TestModel, feeds: Record<string, TestTensor> = {}, options: RunOptions = {}): TestTensor[] {
  const { module, outputs } = imported(graph, feeds, options);
  const [first, ...others] = (options.engines ?? ['interpret', 'native']).map((engine) => {
    const program = compile(module, { engine });
    try {
      const results = [program.function('main')(...Object.values(feeds).map(arrayOf))].flat();
      return results.map((result, i) => tensorOf(result, outputs[i]));
    } finally {
      program.dispose();
    }
  });
  for (const other of others) expect(other).toEqual(first.map((output) => near(output)));
  return first;
}

/** Runs one node, which is named `n`. An input that is undefined is left out; `outputs` says how many there are. */
export function runNode(
  operator: string,
  inputs: (TestTensor | undefined)[],
  attributes = {},
  { opset, outputs = 1, ...options }: RunOptions & { opset?: number; outputs?: number } = {},
): TestTensor[] {
  const [names, results] = [inputs.map((input, i) => (input ? `x${i}` : '')), range(outputs).map((i) => `y${i}`)];
  const feeds = Object.fromEntries(names.map((name, i) => [name, inputs[i]]).filter(([name]) => name));
  return run({ opset, nodes: [node(operator, names, results, attributes, 'n')], outputs: results }, feeds, options);
}
