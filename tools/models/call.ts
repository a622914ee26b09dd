/** `terrace run` for a function that takes and gives arrays, as a model does. */
import { type Feed, spellDims, storedCopyOf } from '../../frontends/onnx/feeds.ts';
import { printable, quoted } from '../../frontends/onnx/file/errors.ts';
import { byteWidth, counted, type ModuleOp, range, readNumber, type Timer } from '../../ir/index.ts';
import { CallError, type NdArray } from '../../runtime/calling/values.ts';
import { compile } from '../../runtime/compile.ts';
import type { CompileOptions } from '../../runtime/compile-options.ts';
import { hostTarget } from '../../runtime/host.ts';
import { isStdout, writeOutput } from '../files.ts';
import type { FlagValues } from '../flags.ts';
import { type Io, UserError } from '../io.ts';
import { refuseOverwrites } from '../overwrites.ts';
import type { Files } from '../weights.ts';
import type { callFlags } from './flags.ts';
import { gatherInputs } from './inputs.ts';
import { numpyCodeOf, type TypedNdArray, writeNpy } from './npy.ts';
import { OnnxFile } from './onnx.ts';
import { byName } from './ports.ts';
import { portsOf } from './signature.ts';

export interface Call {
  readonly files: Files;
  readonly entry: string;
  readonly flags: FlagValues<typeof callFlags> & { readonly profile: boolean };
  readonly options: CompileOptions;
  readonly timer: Timer;
}

/** The elements that are shown at each end of a long output. */
const SHOWN = 5;
const BENCH = { milliseconds: 1000, leastRuns: 5, mostRuns: 100_000 };

/** `logits: float32[1, 1000] = 0.5, 2, ..., -1` */
function summary(name: string, { type, shape, data }: TypedNdArray): string {
  const view = new DataView(data.buffer, data.byteOffset, data.byteLength);
  function spell(position: number): string {
    const value = readNumber(view, position * byteWidth(type.element), type.element);
    if (typeof value === 'number') return `${Number(value.toPrecision(type.element.width > 32 ? 16 : 7))}`;
    if (type.kind === 'bool') return `${value !== 0n}`;
    return `${(type.kind === 'signed' ? BigInt.asIntN : BigInt.asUintN)(type.element.width, value)}`;
  }
  const from = (start: number, count: number): string[] => range(count).map((i) => spell(start + i));
  const shown =
    data.length > 2 * SHOWN ? [...from(0, SHOWN), '...', ...from(data.length - SHOWN, SHOWN)] : from(0, data.length);
  return `${printable(name)}: ${type.name}${spellDims(shape)}${shown.length > 0 ? ` = ${shown.join(', ')}` : ''}\n`;
}

function timed<Result>(work: () => Result): [Result, milliseconds: number] {
  const start = performance.now();
  return [work(), performance.now() - start];
}

const spellTime = (milliseconds: number): string => `${Number(milliseconds.toPrecision(3))} ms`;

function bench(run: () => unknown): string {
  const times: number[] = [];
  const end = performance.now() + BENCH.milliseconds;
  while (times.length < BENCH.leastRuns || (performance.now() < end && times.length < BENCH.mostRuns))
    times.push(timed(run)[1]);
  times.sort((a, b) => a - b);
  return `${counted(times.length, 'run')}: best ${spellTime(times[0])}, median ${spellTime(times[times.length >> 1])}`;
}

/** The files of the outputs by their names. None may be an input. */
function outputPaths(
  module: ModuleOp,
  read: readonly string[],
  { files, entry, flags }: Call,
  io: Io,
): Map<string, string> {
  const { outputs } = portsOf(module, entry);
  const paths = byName(
    '--output',
    flags.output,
    'output',
    outputs.map(({ name }) => name),
  );
  const unfit = outputs.find(({ name, type }) => paths.has(name) && !numpyCodeOf(type));
  if (unfit) throw new UserError(`the output ${quoted(unfit.name)} is ${unfit.type.name}, which NumPy does not have`);
  const written = [...paths].map(([name, path]) => [`--output ${printable(name)}`, path]);
  refuseOverwrites([files.input, ...read], { ...files.outputs, ...Object.fromEntries(written) }, io);
  return paths;
}

function callOn(module: ModuleOp, feeds: readonly Feed[], read: readonly string[], call: Call, io: Io): void {
  const { entry, flags, options, timer } = call;
  const { threads = hostTarget().cores } = options;
  const paths = outputPaths(module, read, call, io);
  const [program, compiling] = timed(() =>
    timer.measure('compile', () => compile(module, { ...options, threads, profile: flags.profile })),
  );
  try {
    const main = program.function<NdArray | NdArray[] | undefined>(entry);
    const run = (): NdArray[] => [main(...feeds) ?? []].flat();
    const [results, first] = timed(() => timer.measure('run', run));
    const hasPipedOutput = [...paths.values()].some(isStdout);
    const print = (text: string): void => (hasPipedOutput ? io.stderr(text) : io.stdout(text));
    for (const [i, { name, type }] of portsOf(module, entry).outputs.entries()) {
      const [array, path] = [{ ...results[i], type }, paths.get(name)];
      if (path === undefined) print(summary(name, array));
      else writeOutput(path, writeNpy(array), io);
    }
    if (flags.bench) print(`compiling ${spellTime(compiling)}, first run ${spellTime(first)}; ${bench(run)}\n`);
    if (flags.profile) io.stderr(`${program.profile()}`);
  } catch (error) {
    throw error instanceof CallError ? new UserError(error.message) : error;
  } finally {
    program.dispose();
  }
}

function callFunction(module: ModuleOp, call: Call, io: Io): void {
  if (call.flags.dim.length > 0) throw new UserError('only the sizes of an ONNX model have names; give --shape');
  const { feeds, paths } = gatherInputs(portsOf(module, call.entry).inputs, call.flags, io);
  callOn(module, feeds, [...(call.files.weights ?? []), ...paths], call, io);
}

function callModel(call: Call, io: Io): void {
  const file = call.timer.measure('read the model', () => new OnnxFile(call.files, call.flags, io));
  const { feeds, paths } = gatherInputs(file.inputs, call.flags, io);
  const inputs = feeds.map((feed) => ({ ...feed, dims: feed.shape, peek: () => storedCopyOf(feed) }));
  const module = call.timer.measure('import', () => file.moduleFor(inputs, call.entry));
  callOn(module, feeds, [...file.paths, ...paths], call, io);
}

/** Without a module, the input is an ONNX file. */
export function callOnArrays(module: ModuleOp | undefined, call: Call, io: Io): void {
  if (module) callFunction(module, call, io);
  else callModel(call, io);
}
