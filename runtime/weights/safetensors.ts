/** The safetensors format: the length of a header in eight bytes, the header in JSON, and the tensors with no gaps. */
import { writeFileSync } from 'node:fs';
import type { ConstantData } from '../../ir/attributes/constant-data.ts';
import { type ElementsType, elementBytes, literalCount, literalShape } from '../../ir/attributes/dense.ts';
import type { Refuse } from '../files.ts';
import type { DataFile } from './data-file.ts';

export interface Description {
  readonly dtype: string;
  readonly shape: readonly number[];
}

export interface StoredTensor extends Description {
  readonly data: ConstantData;
}

/** The entry of the header that is no tensor. */
export const METADATA = '__metadata__';
const LENGTH_BYTES = 8;
/** The format's own limit. */
const MOST_HEADER_BYTES = 100_000_000;

/** The dtypes that each element type is read from. It is written as the first. */
const DTYPES = new Map<string, readonly string[]>([
  ['i1', ['BOOL']],
  ['index', ['I64']],
  ...[8, 16, 32, 64].flatMap((bits): [string, string[]][] => [
    [`i${bits}`, [`I${bits}`, `U${bits}`]],
    [`si${bits}`, [`I${bits}`]],
    [`ui${bits}`, [`U${bits}`]],
  ]),
  ['f8E4M3FN', ['F8_E4M3']],
  ['f8E4M3FNUZ', ['F8_E4M3FNUZ']],
  ['f8E5M2', ['F8_E5M2']],
  ['f8E5M2FNUZ', ['F8_E5M2FNUZ']],
  ['f8E8M0FNU', ['F8_E8M0']],
  ['f16', ['F16']],
  ['bf16', ['BF16']],
  ['f32', ['F32']],
  ['f64', ['F64']],
  ['complex<f32>', ['C64']],
]);

/** The ways to store a constant of this type. An element that the format lacks is stored as its bytes. */
export function descriptionsOf(type: ElementsType): Description[] {
  const [shape, size] = [literalShape(type), elementBytes(type)];
  const dtypes = DTYPES.get(`${type.element}`);
  if (dtypes) return dtypes.map((dtype) => ({ dtype, shape }));
  return ['U8', 'I8'].map((dtype) => ({ dtype, shape: size === 1 ? shape : [...shape, size] }));
}

const spellDescription = ({ dtype, shape }: Description): string => `${dtype} [${shape.join(', ')}]`;

/** Why a tensor is not the elements of a constant of this type, if it is not. */
export function whyMismatched(tensor: StoredTensor, type: ElementsType): string | undefined {
  const [found, wanted] = [spellDescription(tensor), descriptionsOf(type).map(spellDescription)];
  if (!wanted.includes(found)) return `is ${found}, but ${type} needs ${wanted[0]}`;
  const size = literalCount(type) * elementBytes(type);
  return tensor.data.length === size ? undefined : `has ${tensor.data.length} bytes, but ${found} takes ${size}`;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const areCounts = (value: unknown): value is number[] =>
  Array.isArray(value) && value.every((item) => Number.isSafeInteger(item) && item >= 0);

function readHeader(file: DataFile, refuse: Refuse): { header: Record<string, unknown>; start: number } {
  const head = Buffer.from(file.part(0, Math.min(file.size, 32)).read());
  if (head.toString().startsWith('version https://git-lfs')) refuse("it is a Git LFS pointer; run 'git lfs pull'");
  if (head.toString('latin1', LENGTH_BYTES, LENGTH_BYTES + 1) !== '{') refuse('it is not a safetensors file');
  const length = Number(head.readBigUInt64LE());
  if (length > MOST_HEADER_BYTES) refuse(`its header would take more than ${MOST_HEADER_BYTES / 1e6} MB`);
  if (LENGTH_BYTES + length > file.size) refuse('it ends within its header');
  const bytes = file.part(LENGTH_BYTES, length).read();
  try {
    return { header: JSON.parse(new TextDecoder().decode(bytes)), start: LENGTH_BYTES + length };
  } catch {
    return refuse('its header is not valid JSON');
  }
}

/** The tensors by name. Only the header is read for now. */
export function readSafetensors(file: DataFile, refuse: Refuse): Map<string, StoredTensor> {
  const { header, start } = readHeader(file, refuse);
  const entries = Object.entries(header).flatMap(([name, entry]) => {
    if (name === METADATA) return [];
    const { dtype, shape, data_offsets: offsets } = isRecord(entry) ? entry : refuse(`'${name}' is not a tensor`);
    if (typeof dtype !== 'string' || !/^\w+$/.test(dtype) || !areCounts(shape))
      return refuse(`the tensor '${name}' has no valid dtype and shape`);
    if (!areCounts(offsets) || offsets.length !== 2 || offsets[0] > offsets[1])
      return refuse(`the tensor '${name}' has no valid data_offsets`);
    return { name, dtype, shape, from: start + offsets[0], to: start + offsets[1] };
  });
  let end = start;
  for (const { name, from, to } of entries.sort((a, b) => a.from - b.from || a.to - b.to)) {
    if (from !== end) refuse(`the tensor '${name}' ${from < end ? 'overlaps another' : 'follows a gap'}`);
    end = to;
  }
  if (end !== file.size)
    refuse(`it is ${end > file.size ? 'cut short' : 'too long'}: its header tells of ${end} bytes, not ${file.size}`);
  return new Map(
    entries.map(({ name, dtype, shape, from, to }) => [name, { dtype, shape, data: file.part(from, to - from) }]),
  );
}

/** The widest alignment that an element of so many bytes in all may need. */
const alignmentOf = ({ data }: StoredTensor): number => [8, 4, 2].find((size) => data.length % size === 0) ?? 1;

/** Writes one tensor at a time, so that deferred ones are never in memory together. */
export function writeSafetensors(descriptor: number, tensors: ReadonlyMap<string, StoredTensor>): void {
  // The format has no padding. In this order none is needed for readers that map the file.
  const ordered = [...tensors].sort(([, a], [, b]) => alignmentOf(b) - alignmentOf(a));
  let end = 0;
  const entries = ordered.map(([name, { dtype, shape, data }]) => {
    end += data.length;
    return [name, { dtype, shape, data_offsets: [end - data.length, end] }];
  });
  const json = JSON.stringify(Object.fromEntries(entries));
  const head = Buffer.alloc(LENGTH_BYTES + 8 * Math.ceil(Buffer.byteLength(json) / 8), ' ');
  head.writeBigUInt64LE(BigInt(head.length - LENGTH_BYTES));
  head.write(json, LENGTH_BYTES);
  writeFileSync(descriptor, head);
  for (const [, { data }] of ordered) writeFileSync(descriptor, data.read());
}
