/** The parameters of `!quant.uniform`: their text, and which tensors they fit. */
import {
  anyFloat,
  counted,
  DYNAMIC,
  decodeFloat,
  FloatAttr,
  type FloatType,
  f64,
  isTensorType,
  linearize,
  type Parser,
  product,
  range,
  roundFloat,
  sameElements,
  TensorType,
  type Type,
} from '../../ir/index.ts';
import { bitsOfStorage, checkStorage, parseStorage, type Storage, spellStorage } from './storage.ts';

/** The stored integer `q` stands for `(q - zeroPoint) * scale`. */
export interface Scaling {
  readonly scale: number;
  readonly zeroPoint: bigint;
}

/** Sub-channel quantization: the length of a block along some dims, and the number of blocks along every dim. */
export interface Blocks {
  readonly lengths: readonly { readonly dim: number; readonly length: number }[];
  readonly counts: readonly number[];
}

/** The parameters of `!quant.uniform`. With neither `axis` nor `blocks`, one scaling serves the whole tensor. */
export interface Uniform {
  readonly storage: Storage;
  readonly expressed: FloatType;
  /** Each slice along this dim has its own scaling. */
  readonly axis?: number;
  readonly blocks?: Blocks;
  /** In row-major order. */
  readonly scalings: readonly Scaling[];
}

/** `0.5:3`, or such items in braces, to any depth. */
function parseScalings(p: Parser): { scalings: Scaling[]; counts: number[] } {
  const { start } = p;
  if (!p.at('{'))
    return { scalings: [{ scale: p.float(), zeroPoint: p.accept(':') ? p.bigInteger() : 0n }], counts: [] };
  const rows = p.enclosed('{', () => p.separated(() => p.nested(() => parseScalings(p))));
  if (!rows.every(({ counts }) => sameElements(counts, rows[0].counts))) p.fail('these rows differ in shape', start);
  return { scalings: rows.flatMap((row) => row.scalings), counts: [rows.length, ...rows[0].counts] };
}

function parseBlockLength(p: Parser): Blocks['lengths'][number] {
  const dim = p.integer();
  p.expect(':');
  return { dim, length: p.integer() };
}

export function parseUniform(p: Parser): Uniform {
  const storage = parseStorage(p);
  p.expect(':');
  const expressed = p.typeOfKind(anyFloat);
  const hasMany = p.accept(':');
  const lengths = hasMany && p.at('{') ? p.list('{', () => parseBlockLength(p)) : undefined;
  const axis = hasMany && !lengths ? p.integer() : undefined;
  p.expect(',');
  if (hasMany !== p.at('{')) p.expected(hasMany ? 'scales in braces' : 'one scale');
  const { scalings, counts } = parseScalings(p);
  if (!lengths) return { storage, expressed, axis, scalings };
  const held = scalings.map(({ scale, zeroPoint }) => ({
    scale: isScale(scale, expressed) ? roundFloat(expressed.format, scale) : scale,
    zeroPoint: bitsOfStorage(storage).wrap(zeroPoint),
  }));
  return { storage, expressed, blocks: { lengths, counts }, scalings: held };
}

export function spellUniform({ storage, expressed, axis, blocks, scalings }: Uniform): string {
  const head = `${spellStorage(storage)}:${expressed}`;
  // The scales of blocks are floats of the expressed type; the others are doubles.
  const scaleType = blocks ? expressed : f64;
  const items = scalings.map(
    ({ scale, zeroPoint }) => FloatAttr.get(scale, scaleType).literal + (zeroPoint === 0n ? '' : `:${zeroPoint}`),
  );
  if (!blocks) return axis === undefined ? `${head}, ${items[0]}` : `${head}:${axis}, {${items.join(',')}}`;
  const [nested] = blocks.counts.reduceRight(
    (rows, count) => range(rows.length / count).map((i) => `{${rows.slice(i * count, (i + 1) * count).join(', ')}}`),
    items,
  );
  return `${head}:{${blocks.lengths.map(({ dim, length }) => `${dim}:${length}`).join(', ')}}, ${nested}`;
}

const isScale = (scale: number, { format }: FloatType): boolean =>
  !(scale < decodeFloat(format, 1n) || scale > format.maxValue);

export function checkUniform({ storage, expressed, axis, blocks, scalings }: Uniform): string | undefined {
  const odd = scalings.find(({ scale }) => !isScale(scale, expressed));
  if (odd) return `needs scales that are positive numbers of ${expressed}, not ${odd.scale}`;
  const dims = blocks?.lengths.map(({ dim }) => dim) ?? [axis ?? 0];
  if (dims.some((dim) => dim < 0)) return 'cannot be quantized along a negative dimension';
  if (blocks?.lengths.some(({ length }) => length < 1)) return 'needs blocks of at least one element';
  const count = blocks ? product(blocks.counts) : axis === undefined ? 1 : Math.max(scalings.length, 1);
  return scalings.length === count ? checkStorage(storage) : `needs ${counted(count, 'scale')}, not ${scalings.length}`;
}

/** Says why the scalings do not cover a scalar or tensor of this type, if they do not. */
export function checkCoverage({ axis, blocks, scalings }: Uniform, type: Type): string | undefined {
  if (axis === undefined && !blocks) return undefined;
  if (!isTensorType(type)) return 'needs a tensor for a type with several scales';
  if (!(type instanceof TensorType)) return blocks && 'needs a ranked tensor for a type with blocks';
  const beyond = (blocks?.lengths.map(({ dim }) => dim) ?? [axis ?? 0]).find((dim) => dim >= type.rank);
  if (beyond !== undefined) return `is quantized along dimension ${beyond}, but the tensor has rank ${type.rank}`;
  if (blocks) return checkBlocks(blocks, type.shape);
  const size = type.shape[axis ?? 0];
  return size === DYNAMIC || size === scalings.length
    ? undefined
    : `has ${counted(scalings.length, 'scale')} for a dimension of size ${size}`;
}

/** The length of a block along a dim; undefined if one block spans it. */
export function blockLength({ lengths }: Blocks, dim: number): number | undefined {
  return lengths.findLast((entry) => entry.dim === dim)?.length;
}

function checkBlocks(blocks: Blocks, shape: readonly number[]): string | undefined {
  if (shape.includes(0)) return 'cannot cut an empty tensor into blocks';
  if (blocks.counts.length !== shape.length) return `needs scales of rank ${shape.length}, not ${blocks.counts.length}`;
  for (const [dim, size] of shape.entries()) {
    const [length, count] = [blockLength(blocks, dim), blocks.counts[dim]];
    if (length === undefined ? count !== 1 : size !== DYNAMIC && size !== length * count)
      return `has ${counted(count, 'scale')} along dimension ${dim}, which is not one for each whole block`;
  }
  return undefined;
}

/** Blocks hold their zero points as bits. This is the number. */
export function zeroPointOf({ storage, blocks }: Uniform, { zeroPoint }: Scaling): bigint {
  return blocks && !storage.isSigned ? BigInt.asUintN(storage.width, zeroPoint) : zeroPoint;
}

/** The scaling of the element at these indices, with its zero point as a number. */
export function scalingAt(uniform: Uniform, indices: readonly number[]): Scaling {
  const { axis, blocks, scalings } = uniform;
  if (!blocks) return scalings[axis === undefined ? 0 : indices[axis]];
  const block = indices.map((at, dim) => Math.floor(at / (blockLength(blocks, dim) ?? Number.POSITIVE_INFINITY)));
  const scaling = scalings[linearize(block, blocks.counts)];
  return { scale: scaling.scale, zeroPoint: zeroPointOf(uniform, scaling) };
}
