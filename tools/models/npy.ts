/** NumPy's files of one array. */
import { bytesOf, viewAs } from '../../frontends/onnx/feeds.ts';
import { ALL_TYPES, type DataType } from '../../frontends/onnx/file/data-types.ts';
import { quoted } from '../../frontends/onnx/file/errors.ts';
import { whyImpossible } from '../../frontends/onnx/file/tensors.ts';
import { byteWidth, counted, product, rowMajorStrides } from '../../ir/index.ts';
import { compacted, type NdArray } from '../../runtime/calling/values.ts';
import { UserError } from '../io.ts';

export interface TypedNdArray extends NdArray {
  readonly type: DataType;
}

const MAGIC = '\x93NUMPY';
const HEADER_ALIGNMENT = 64;

/** Such as `f4`. NumPy has none of the narrower types. */
export function numpyCodeOf({ name, element }: DataType): string | undefined {
  return /^(bool|float(16|32|64)|u?int(8|16|32|64))$/.test(name) ? name[0] + byteWidth(element) : undefined;
}

/** The header is a dictionary in Python's syntax. Python 2 wrote an L after a size. */
const FIELDS = {
  descr: /['"]descr['"]\s*:\s*(?:['"](?<order>[<>|=]?)(?<code>[^'"]*)['"]|\[)/,
  isFortran: /['"]fortran_order['"]\s*:\s*(?:(True)|False)/,
  shape: /['"]shape['"]\s*:\s*\(((?:\s*\d+L?\s*,)*(?:\s*\d+L?)?)\s*\)/,
};

/** Gives the array in row-major order. `name` is for messages. */
export function readNpy(file: Uint8Array, name: string): TypedNdArray {
  function refuse(reason: string): never {
    throw new UserError(`cannot read '${name}': ${reason}`);
  }
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (bytes.toString('latin1', 0, 2) === 'PK') refuse('it is an archive, as .npz is; save one array with numpy.save');
  if (bytes.toString('latin1', 0, MAGIC.length) !== MAGIC) refuse('it is no .npy file');
  if (bytes.length < 12) refuse('it is cut short');
  const version = bytes[6];
  if (version < 1 || version > 3) refuse(`it has version ${version} of the .npy format, and 1 to 3 are known`);
  const start = version === 1 ? 10 + bytes.readUInt16LE(8) : 12 + bytes.readUInt32LE(8);
  if (start > bytes.length) refuse('it is cut short');
  const header = bytes.toString('latin1', 10, Math.min(start, 1 << 16));
  const [descr, isFortran, sizes] = Object.values(FIELDS).map(
    (field) => field.exec(header) ?? refuse('its header is damaged'),
  );
  const { order, code } = descr.groups ?? {};
  const type = ALL_TYPES.find((each) => code && numpyCodeOf(each) === code);
  if (!type)
    refuse(`it holds ${code ? `the type ${quoted(code)}` : 'records'}, and not bools, integers or real floats`);
  const shape = sizes[1].match(/\d+/g)?.map(Number) ?? [];
  const [size, obstacle] = [byteWidth(type.element), whyImpossible(shape)];
  if (obstacle) refuse(obstacle);
  if (bytes.length - start !== product(shape) * size)
    refuse(
      `${type.name}[${shape.join(', ')}] takes ${counted(product(shape) * size, 'byte')}, but it has ${bytes.length - start}`,
    );
  const elements = new Uint8Array(bytes.subarray(start));
  if (order === '>') for (let at = 0; at < elements.length; at += size) elements.subarray(at, at + size).reverse();
  const strides = isFortran[1] ? rowMajorStrides(shape.toReversed()).toReversed() : rowMajorStrides(shape);
  const { data } = compacted({ data: viewAs(type, elements), shape, strides, offset: 0 }, type.element);
  return { type, shape, data: viewAs(type, type.kind === 'bool' ? bytesOf(data).map(Math.sign) : data) };
}

/** The pieces of a file as `numpy.save` writes it. */
export function writeNpy({ type, shape, data }: TypedNdArray): Uint8Array[] {
  const descr = `${byteWidth(type.element) > 1 ? '<' : '|'}${numpyCodeOf(type)}`;
  const sizes = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const text = `${MAGIC}\x01\0..{'descr': '${descr}', 'fortran_order': False, 'shape': (${sizes}), }`;
  const length = Math.ceil((text.length + 1) / HEADER_ALIGNMENT) * HEADER_ALIGNMENT;
  const header = Buffer.from(`${text.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length - 10, 8);
  return [header, bytesOf(data)];
}
