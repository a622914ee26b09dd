/** The ES module that `terrace compile` writes beside a `.wasm` file. */
import { decodeFloat, encodeFloat } from '../../../ir/numbers/float-bits.ts';
import { FLOAT_FORMATS } from '../../../ir/numbers/float-formats.ts';
import { product, rowMajorStrides } from '../../../ir/support/permutations.ts';
import type { OwnArrays } from '../../back-end.ts';
import type { NdArray, View } from '../../calling/views.ts';
import { consoleWriter } from '../../console-lines.ts';
import type { Write } from '../../interpreter/printing.ts';
import { arraysIn } from './arrays.ts';
import { Caller, type Passed, type Port, type Ports } from './caller.ts';
import { MANIFEST_SECTION } from './conventions.ts';
import { type Compiled, wasm } from './engine.ts';
import { nodeModules } from './node.ts';
import type { Team } from './pool.ts';
import { Process, type ProcessOptions } from './process.ts';
import { Room } from './room.ts';

export interface Described extends Ports {
  readonly name: string;
  /** Of the export, or for a callback of the import. */
  readonly symbol: string;
}

export interface Manifest extends Pick<ProcessOptions, 'parallelImports' | 'threads'> {
  /** The end of the globals. */
  readonly heapStart: number;
  readonly entries: readonly Described[];
  readonly hosts: readonly Described[];
  /** For the instructions that trap on purpose or call: their offsets, and a message that lacks the problem if that varies. */
  readonly sites: readonly (readonly [start: number, end: number, head: string, problem?: string])[];
}

interface Options {
  readonly wasm?: Uint8Array | ArrayBuffer;
  readonly externals?: Readonly<Record<string, (...args: unknown[]) => unknown>>;
  readonly output?: Write;
}

interface Loaded extends OwnArrays {
  function(name: string): (...args: unknown[]) => unknown;
}

function toWord(value: unknown, { element, width }: Port): bigint | string {
  const format = FLOAT_FORMATS.get(element);
  if (format) return typeof value === 'number' ? encodeFloat(format, value) : 'must be a number';
  const isInteger = typeof value === 'bigint' || (typeof value === 'number' && Number.isSafeInteger(value));
  if (!isInteger && !(typeof value === 'boolean' && width === 1)) return 'must be an integer';
  const integer = BigInt(value);
  return [BigInt.asIntN, BigInt.asUintN].some((wrap) => wrap(width, integer) === integer)
    ? integer
    : `cannot hold ${integer}`;
}

function toView(value: unknown, { className, shape: sizes = [] }: Port): View | string {
  const given: Partial<NdArray> = ArrayBuffer.isView(value) ? Object({ data: value }) : Object(value);
  const { data } = given;
  const signless = (name: string | undefined): string | undefined => name?.replace('Uint', 'Int');
  if (!data || signless(data[Symbol.toStringTag]) !== signless(className)) return `needs data of class ${className}`;
  if (given.strides !== undefined || given.offset) return 'must be row-major';
  const open = data.length / product(sizes.map((size) => size ?? 1));
  if (!given.shape && sizes.filter((size) => size === null).length > 1) return 'needs its shape: pass { data, shape }';
  const shape = [...(given.shape ?? sizes.map((size) => size ?? open))];
  const fits =
    shape.length === sizes.length &&
    shape.every((size, i) => Number.isInteger(size) && size >= 0 && size === (sizes[i] ?? size));
  if (!fits || product(shape) !== data.length)
    return `cannot have ${data.length} elements in the shape [${shape.join(', ')}]`;
  return { data, shape, strides: rowMajorStrides(shape), offset: 0 };
}

function checked(values: readonly unknown[], ports: readonly Port[], what: string, name: string): Passed[] {
  if (values.length !== ports.length)
    throw new TypeError(`@${name} has ${ports.length} ${what}s, not ${values.length}`);
  return ports.map((port, i) => {
    const passed = (port.shape ? toView : toWord)(values[i], port);
    if (typeof passed === 'string') throw new TypeError(`${what} ${i} of @${name}, of type ${port.type}, ${passed}`);
    return passed;
  });
}

function toScalar(word: bigint, { element, width }: Port): unknown {
  const format = FLOAT_FORMATS.get(element);
  if (format) return decodeFloat(format, BigInt.asUintN(width, word));
  const integer = (element.startsWith('u') ? BigInt.asUintN : BigInt.asIntN)(width, word);
  return width === 1 ? integer !== 0n : width > 32 ? integer : Number(integer);
}

const writerTo = (stream: 'stdout' | 'stderr'): Write =>
  nodeModules ? (text) => void process[stream].write(text) : consoleWriter();

async function bytesAt(url: URL): Promise<Uint8Array | ArrayBuffer> {
  if (nodeModules && url.protocol === 'file:') return nodeModules.getBuiltinModule('node:fs/promises').readFile(url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url}: status ${response.status}`);
  return response.arrayBuffer();
}

/** It lies in the `.wasm` file, so it fits the code even where a cache serves the two files at different ages. */
function manifestOf(module: Compiled): Manifest {
  const [section] = wasm().Module.customSections(module, MANIFEST_SECTION);
  if (!section)
    throw new TypeError(`the .wasm file lacks the section ${MANIFEST_SECTION}, which terrace compile writes`);
  return JSON.parse(new TextDecoder().decode(section));
}

/** Workers keep a program until they are told that it is gone. */
const abandoned = new FinalizationRegistry((team: Team | undefined) => team?.dispose());

export async function load(url: URL, host: string, options: Options = {}): Promise<Loaded> {
  const { externals = {}, output = writerTo('stdout') } = options;
  const module = await wasm().compile(options.wasm ?? (await bytesAt(url)));
  const manifest = manifestOf(module);
  const callbacks = manifest.hosts.map((ports) => {
    const { name, symbol, inputs, results } = ports;
    if (typeof externals[name] !== 'function') throw new TypeError(`the module needs a function in externals.${name}`);
    const call = (args: Passed[]): Passed[] => {
      const returned = externals[name](
        ...args.map((arg, i) => (typeof arg === 'bigint' ? toScalar(arg, inputs[i]) : arg)),
      );
      return checked(results.length > 0 ? [returned].flat() : [], results, 'result', name);
    };
    return [symbol, (frame: number) => caller.answer(frame, ports, call)];
  });
  const room = Room.create(manifest.heapStart);
  const running = new Process(room, module, {
    ...manifest,
    ...{ host, output, errorOutput: writerTo('stderr'), callbacks: Object.fromEntries(callbacks) },
    blame(offset, problem) {
      const site = manifest.sites.find(([start, end]) => start <= offset && offset < end);
      return site && site[2] + (site[3] ?? problem);
    },
  });
  const caller: Caller = new Caller(running);
  abandoned.register(running, running.team);
  return {
    ...arraysIn(room),
    function(name) {
      const entry = manifest.entries.find((each) => each.name === name);
      if (!entry) throw new TypeError(`there is no function @${name}`);
      return (...args) => {
        const results = caller
          .call(entry.symbol, entry, checked(args, entry.inputs, 'argument', name))
          .map((value, i) =>
            typeof value === 'bigint' ? toScalar(value, entry.results[i]) : { data: value.data, shape: value.shape },
          );
        return results.length > 1 ? results : results[0];
      };
    },
  };
}
