/** The arrays that `terrace run` calls a function on: from files, or made up. */
import { type Feed, type InputPort, viewAs, whyMisfit } from '../../frontends/onnx/feeds.ts';
import { quoted } from '../../frontends/onnx/file/errors.ts';
import { byteWidth, FloatType, product, writeNumber } from '../../ir/index.ts';
import { readBytes } from '../files.ts';
import type { FlagValues } from '../flags.ts';
import { INPUT_LIMIT, type Io, UserError } from '../io.ts';
import type { callFlags } from './flags.ts';
import { readNpy } from './npy.ts';
import { byName, type Dims, lacksShape, namesOf, statedShapes } from './ports.ts';

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** Floats are spread between -1 and 1. Integers are 1, which will do for a token, a mask and a count alike. */
function madeUp(port: InputPort): Feed {
  const { name, type, dims } = port;
  if (!dims?.every((dim) => typeof dim === 'number')) throw lacksShape(port);
  const [{ element }, size, count] = [type, byteWidth(type.element), product(dims)];
  if (count * size > INPUT_LIMIT)
    throw new UserError(`the input ${quoted(name)} would be larger than the limit of ${INPUT_LIMIT / 1e6} MB`);
  const view = new DataView(new ArrayBuffer(count * size));
  for (let i = 0; i < count; i++)
    writeNumber(view, i * size, element, element instanceof FloatType ? ((2 * i * GOLDEN_RATIO) % 2) - 1 : 1n);
  return { name, type, shape: dims, data: viewAs(type, view) };
}

function read(port: InputPort, path: string, io: Io): Feed {
  const { type, shape, data } = readNpy(readBytes(path, io), path);
  const misfit = whyMisfit(port, type.name, shape);
  if (misfit) throw new UserError(`${misfit} in '${path}'`);
  return { name: port.name, type, shape, data };
}

export interface Inputs {
  readonly feeds: Feed[];
  /** The files that were read. */
  readonly paths: string[];
}

/** An input that has no file is made up only for a measurement, or if the flags give its shape. */
export function gatherInputs(
  ports: readonly InputPort[],
  flags: FlagValues<typeof callFlags> & { readonly profile: boolean },
  io: Io,
): Inputs {
  const paths = byName('--input', flags.input, 'input', namesOf(ports));
  const shapes: ReadonlyMap<string, Dims> = statedShapes(flags.shape, ports);
  const feeds = ports.flatMap((declared) => {
    const { name } = declared;
    const [port, path] = [{ ...declared, dims: shapes.get(name) ?? declared.dims }, paths.get(name)];
    if (path !== undefined) return read(port, path, io);
    if (port.isOptional && !shapes.has(name)) return [];
    if (!flags.bench && !flags.profile && !shapes.has(name))
      throw new UserError(`the input ${quoted(name)} is missing; give it with --input, or its shape with --shape`);
    const feed = madeUp(port);
    io.stderr(`terrace run: note: the values of ${quoted(name)} are made up\n`);
    return feed;
  });
  return { feeds, paths: [...paths.values()] };
}
