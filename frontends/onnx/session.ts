import { Tensor } from 'onnxruntime-common';
import { memo, type NdArray, type Program } from '../../api/index.ts';
import { compile } from '../../api/jit.ts';
import type { DataType } from './file/data-types.ts';
import { type Model, type Port, readModel, requiredInputs } from './file/model.ts';
import { storedTensor } from './file/tensors.ts';
import { type Input, importModel } from './import.ts';

export interface SessionOptions {
  readonly executionProviders?: readonly string[];
  readonly intraOpNumThreads?: number;
}

interface Compiled {
  readonly program: Program;
  readonly outputs: readonly DataType[];
}

function arrayOf({ data, dims }: Tensor): NdArray {
  if (Array.isArray(data)) throw new TypeError('string tensors are not supported');
  return { data, shape: dims };
}

const bytesOf = ({ data }: NdArray): Uint8Array => new Uint8Array(data.buffer, data.byteOffset, data.byteLength);

/** A model that is ready to run. */
export class InferenceSession {
  readonly inputNames: readonly string[];
  readonly outputNames: readonly string[];
  private readonly ports: readonly Port[];
  private readonly programs = new Map<string, Compiled>();
  private deciding: readonly string[] = [];

  private constructor(
    private readonly model: Model,
    private readonly options: SessionOptions,
  ) {
    this.ports = requiredInputs(model.graph);
    this.inputNames = this.ports.map(({ name }) => name);
    this.outputNames = model.graph.outputs.map(({ name }) => name);
  }

  static async create(bytes: Uint8Array, options: SessionOptions = {}): Promise<InferenceSession> {
    const model = readModel(bytes, (location) => {
      throw new Error(`the external data ${location} is not given`);
    });
    return new InferenceSession(model, options);
  }

  private compiledFor(feeds: Readonly<Record<string, Tensor>>): Compiled {
    const key = (): string =>
      JSON.stringify([
        this.inputNames.map((name) => feeds[name].dims),
        this.deciding.map((name) => `${feeds[name].data}`),
      ]);
    const known = this.programs.get(key());
    if (known) return known;
    const inputs = this.ports.map(({ name, type }): Input => {
      if (typeof type === 'string') throw new TypeError(`input ${name}: ${type}`);
      const { dims } = feeds[name];
      return { name, type, dims, peek: () => storedTensor(type, dims, bytesOf(arrayOf(feeds[name])).slice()) };
    });
    const { module, outputs, deciding } = importModel(this.model, inputs);
    this.deciding = [...new Set([...this.deciding, ...deciding])];
    const engine = this.options.executionProviders?.includes('interpret') ? 'interpret' : undefined;
    const threads = this.options.intraOpNumThreads || 1;
    return memo(this.programs, key(), () => ({ program: compile(module, { engine, threads }), outputs }));
  }

  async run(feeds: Readonly<Record<string, Tensor>>): Promise<Record<string, Tensor>> {
    const { program, outputs } = this.compiledFor(feeds);
    const main = program.function<NdArray | NdArray[]>('main');
    const results = [main(...this.inputNames.map((name) => arrayOf(feeds[name])))].flat();
    return Object.fromEntries(
      results.map(({ data, shape }, i) => {
        const { kind, name } = outputs[i];
        const Unsigned = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array }[data.BYTES_PER_ELEMENT];
        const elements =
          kind === 'unsigned'
            ? Reflect.construct(Unsigned ?? Uint8Array, [data.buffer, data.byteOffset, data.length])
            : data;
        return [this.outputNames[i], Reflect.construct(Tensor, [name, elements, shape])];
      }),
    );
  }

  async release(): Promise<void> {
    for (const { program } of this.programs.values()) program.dispose();
    this.programs.clear();
  }
}
