/** Flags that say something of one input or output, as `name=value`. */
import { type InputPort, noSuch, spellDims, whyMisfit } from '../../frontends/onnx/feeds.ts';
import { quoted } from '../../frontends/onnx/file/errors.ts';
import { whyImpossible } from '../../frontends/onnx/file/tensors.ts';
import { UserError } from '../io.ts';

export type Dims = readonly (number | string)[];

/** A name may have `=` in it, and so may a value. Values with no name are for `names` in their order. */
export function byName(
  flag: string,
  items: readonly string[],
  role: 'input' | 'output' | 'dim',
  names: readonly string[],
): Map<string, string> {
  const values = new Map<string, string>();
  for (const [i, item] of items.entries()) {
    const named = names.filter((name) => item.startsWith(`${name}=`)).sort((a, b) => b.length - a.length)[0];
    if (named === undefined && item.includes('='))
      throw new UserError(`${flag}: ${noSuch(role, item.slice(0, item.indexOf('=')), names)}`);
    const name = named ?? names[i];
    if (name === undefined) throw new UserError(`${flag}: there is no ${role} left for '${item}'`);
    if (values.has(name)) throw new UserError(`${flag} is given twice for ${quoted(name)}`);
    values.set(name, named === undefined ? item : item.slice(name.length + 1));
  }
  return values;
}

/** Those that must be given come first. */
export const namesOf = (ports: readonly InputPort[]): string[] =>
  ports.toSorted((a, b) => Number(a.isOptional) - Number(b.isOptional)).map(({ name }) => name);

export function namedSizes(items: readonly string[], ports: readonly InputPort[]): Map<string, number> {
  const names = new Set(
    ports.flatMap(({ dims = [] }) => dims).flatMap((dim) => (dim && typeof dim === 'string' ? dim : [])),
  );
  const sizes = [...byName('--dim', items, 'dim', [...names])].map(([name, size]): [string, number] => {
    if (!/^\d{1,15}$/.test(size)) throw new UserError(`--dim takes a whole number for ${quoted(name)}, not '${size}'`);
    return [name, Number(size)];
  });
  return new Map(sizes);
}

function readShape(text: string, port: InputPort): Dims {
  const sizes = text === '' ? [] : text.replace(/^[[(]|[\])]$/g, '').split(/\s*[x,]\s*/i);
  if (!sizes.every((size) => /^(\d{1,15}|\?)$/.test(size)))
    throw new UserError(`--shape takes sizes such as 1x3x224x224, not '${text}'`);
  const dims = sizes.map((size, dim) => (size === '?' ? (port.dims?.[dim] ?? '') : Number(size)));
  const obstacle = whyMisfit(port, port.type.name, dims) ?? whyImpossible(dims);
  if (obstacle) throw new UserError(`--shape: ${obstacle}`);
  return dims;
}

export function statedShapes(items: readonly string[], ports: readonly InputPort[]): Map<string, Dims> {
  const texts = byName('--shape', items, 'input', namesOf(ports));
  const stated = ports.filter(({ name }) => texts.has(name));
  return new Map(stated.map((port) => [port.name, readShape(texts.get(port.name) ?? '', port)]));
}

export function lacksShape({ name, type, dims }: InputPort): UserError {
  const declared = dims ? `is ${type.name}${spellDims(dims)}` : 'has no rank';
  return new UserError(`the input ${quoted(name)} ${declared}; give its sizes with --shape`);
}
