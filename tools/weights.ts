/** How commands read and write IR whose weights are in a file beside it. */
import { realpathSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import type { ModuleOp } from '../ir/builtin.ts';
import type { Operation } from '../ir/graph/operation.ts';
import { BytecodeSource, type Source } from '../ir/location.ts';
import { parseModule } from '../ir/text/parse.ts';
import type { ParseOptions } from '../ir/text/parser.ts';
import { type PrintOptions, printInPieces } from '../ir/text/printer.ts';
import { resourcesIn, WEIGHTS_FILE } from '../ir/text/resources.ts';
import { errorCode, followLinks } from '../runtime/files.ts';
import { isOutside } from '../runtime/weights/data-file.ts';
import { loadWeights } from '../runtime/weights/load.ts';
import { saveWeights } from '../runtime/weights/save.ts';
import { isStdout, writeOutput } from './files.ts';
import { flag } from './flags.ts';
import { asBuffer, attempt, type Io, UserError } from './io.ts';
import { refuseOverwrites } from './overwrites.ts';

export const weightsFlags = {
  weights: flag.string('Write large constants to this safetensors file, beside the IR', { valueName: 'file' }),
};

/** The real folder of a file of IR. A stream counts as being in the current one. */
function folderOf(path: string | undefined, io: Io): string {
  return attempt(`find the folder of '${path}'`, () => {
    const place = resolve(io.cwd, path ?? '-');
    const isNamed = !isStdout(path) && path !== '/dev/stdin';
    const isFile = isNamed && (statSync(place, { throwIfNoEntry: false })?.isFile() ?? true);
    return realpathSync(isFile ? dirname(followLinks(place)) : io.cwd);
  });
}

/** Spares the IR that has no resources a search for them. */
const mayHaveWeights = (source: Source): boolean =>
  source instanceof BytecodeSource
    ? asBuffer(source.bytes).includes(WEIGHTS_FILE.group)
    : source.text.includes('dense_resource');

/** A command's input as it was given, and its outputs by their flags. */
export interface Files {
  readonly input: string | undefined;
  readonly outputs: Readonly<Record<string, string | undefined>>;
  /** Takes the paths of the weights, for a command that learns of more outputs later. */
  readonly weights?: string[];
}

const modulesWithWeights = new WeakSet<ModuleOp>();

/** Parses IR and finds its weights, which no output may then replace. */
export function readModule(
  source: Source,
  { input, outputs, weights }: Files,
  io: Io,
  options?: ParseOptions,
): ModuleOp {
  const module = parseModule(source, options);
  const paths = mayHaveWeights(source) ? loadWeights(module, folderOf(input, io)) : [];
  if (paths.length === 0) return module;
  refuseOverwrites(paths, outputs, io);
  modulesWithWeights.add(module);
  weights?.push(...paths);
  return module;
}

/** Makes the module name the file of weights that it came with as it is seen from `-o`. */
export function pointAtWeights(module: ModuleOp, { input, outputs }: Files, io: Io): void {
  for (const resource of modulesWithWeights.has(module) ? resourcesIn(module).keys() : []) {
    if (resource.file === undefined) continue;
    const [path, folder] = [resolve(folderOf(input, io), resource.file), folderOf(outputs['-o'], io)];
    if (isOutside(folder, path) && !isStdout(outputs['-o']))
      throw new UserError(`'${outputs['-o']}' would be out of reach of its weights; give --weights to write them too`);
    resource.file = relative(folder, path);
  }
}

/** The text of a module, in pieces. Constants may make one of them longer than a string can be. */
export function printModule(module: Operation, options?: PrintOptions): string[] {
  try {
    return [...printInPieces(module, options), '\n'];
  } catch (error) {
    if (errorCode(error) !== 'ERR_STRING_TOO_LONG' && !String(error).includes('Invalid string length')) throw error;
    throw new UserError('the IR is too long to print; give --weights to keep its constants out of the text');
  }
}

export type Output = readonly (string | Uint8Array)[];
/** Turns an op into the text or the bytecode of a file. */
export type Encoder = (op: Operation) => Output;

/** Writes a module to `-o`, and with `--weights` its large constants there. If either fails, no file is replaced. */
export function writeModule(
  module: ModuleOp,
  { o, weights }: { readonly o?: string; readonly weights?: string },
  io: Io,
  encode: Encoder = printModule,
): void {
  const writeText = (): void => writeOutput(o, encode(module), io);
  if (weights === undefined) writeText();
  else if (isStdout(weights)) throw new UserError('--weights needs a file');
  else saveWeights(module, resolve(io.cwd, weights), { folder: folderOf(o, io), writeText });
}
