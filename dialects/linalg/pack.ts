import {
  allIndices,
  anyOp,
  anyType,
  constantIndex,
  counted,
  DestinationStyle,
  defineOp,
  fault,
  Grid,
  intArrayProp,
  isDynamic,
  isPermutation,
  like,
  type Mixed,
  mixed,
  NoEffects,
  type OpOf,
  optional,
  POISON,
  ResultShapes,
  type RuntimeValue,
  rankedTensor,
  sameElements,
  shapesCompatible,
  spellSize,
  type TensorType,
  type Value,
} from '../../ir/index.ts';
import * as tensor from '../tensor/index.ts';
import { hasFullTiles, outerSizes, type Packing, packedIndices, packedShape } from './packing.ts';

const packingProps = { outer_dims_perm: intArrayProp().orElse([]), inner_dims_pos: intArrayProp() };

const PACKING_FORMAT = `('outer_dims_perm' '=' $outer_dims_perm^)? 'inner_dims_pos' '=' $inner_dims_pos
  'inner_tiles' '=' $inner_tiles 'into' $dest attr-dict ':' type($source) '->' type($dest)`;

function checkPacking(plain: TensorType, packed: TensorType, packing: Packing): string | undefined {
  const { innerDimsPos, innerTiles, outerDimsPerm } = packing;
  const { rank } = plain;
  if (innerTiles.some((tile) => constantIndex(tile) === 0)) return 'has a tile of size 0';
  if (new Set(innerDimsPos).size !== innerDimsPos.length || innerDimsPos.some((dim) => dim < 0 || dim >= rank))
    return `needs distinct dimensions of ${plain} in inner_dims_pos, not [${innerDimsPos.join(', ')}]`;
  if (outerDimsPerm.length > 0 && (outerDimsPerm.length !== rank || !isPermutation(outerDimsPerm)))
    return `needs a permutation of ${counted(rank, 'dimension')} in outer_dims_perm, not [${outerDimsPerm.join(', ')}]`;
  if (innerTiles.length !== innerDimsPos.length)
    return `tiles ${counted(innerDimsPos.length, 'dimension')}, but has ${counted(innerTiles.length, 'tile size')}`;
  const wanted = packedShape(plain.shape, packing);
  const fits = shapesCompatible(wanted, packed.shape) && sameElements(wanted.slice(rank), packed.shape.slice(rank));
  return fits
    ? undefined
    : `packs ${plain} into the shape [${wanted.map(spellSize).join(', ')}], which ${packed} does not have`;
}

/** The layout at run time, once the two shapes are seen to agree with it. */
function runtimePacking(op: Packing, innerTiles: readonly number[], plain: Grid, packed: Grid): Packing<number> {
  if (innerTiles.some((tile) => tile <= 0)) fault(`the tile sizes [${innerTiles.join(', ')}] must be positive`);
  const packing = { innerDimsPos: op.innerDimsPos, outerDimsPerm: op.outerDimsPerm, innerTiles };
  const wanted = packedShape(plain.shape, packing);
  if (!sameElements(wanted, packed.shape))
    fault(`the packed shape must be [${wanted.join(', ')}], not [${packed.shape.join(', ')}]`);
  return packing;
}

export const Pack = defineOp('linalg.pack', {
  summary: 'Lays a tensor out in tiles, padding those that it does not fill.',
  operands: {
    source: rankedTensor,
    dest: rankedTensor,
    padding_value: optional(anyType),
    inner_tiles: mixed('static_inner_tiles'),
  },
  results: { result: like('dest') },
  props: packingProps,
  traits: NoEffects,
  format: `$source ('padding_value' '(' $padding_value^ ':' type($padding_value) ')')? ${PACKING_FORMAT}`,
  resultNames: () => 'pack',
  verify: (op) =>
    checkPacking(op.source.type, op.dest.type, op) ?? checkPadding(op.source.type, op.dest.type, op, op.paddingValue),
  speculatable: (op) => op.source.type.isStatic && op.dest.type.isStatic,
  evaluate({ source, dest, paddingValue, innerTiles }, op) {
    const packing = runtimePacking(op, innerTiles, source, dest);
    if (paddingValue === undefined && !hasFullTiles(source.shape, packing))
      fault('the last tile is not full, and there is no padding value');
    const data = new Array<RuntimeValue>(dest.data.length).fill(paddingValue ?? POISON);
    for (const indices of allIndices(source.shape))
      data[dest.positionOf(packedIndices(indices, packing))] = source.at(indices);
    return new Grid(dest.shape, data);
  },
});
export type PackOp = OpOf<typeof Pack>;

function checkPadding(
  plain: TensorType,
  packed: TensorType,
  packing: Packing,
  padding: Value | undefined,
): string | undefined {
  if (padding)
    return padding.type === plain.element
      ? undefined
      : `needs a padding value of type ${plain.element}, not ${padding.type}`;
  const counts = outerSizes(packed.shape, packing);
  const partial = packing.innerDimsPos.find((dim, i) => {
    // Full tiles divide the size evenly, and so does their number.
    const divisor = constantIndex(packing.innerTiles[i]) ?? counts[dim];
    return !isDynamic(plain.shape[dim]) && !isDynamic(divisor) && divisor !== 0 && plain.shape[dim] % divisor !== 0;
  });
  return partial === undefined
    ? undefined
    : `needs a padding value, since the tiles do not divide dimension ${partial} of ${plain}`;
}

export const UnPack = defineOp('linalg.unpack', {
  summary: 'Undoes a layout in tiles, dropping the padding.',
  operands: { source: rankedTensor, dest: rankedTensor, inner_tiles: mixed('static_inner_tiles') },
  results: { result: like('dest') },
  props: packingProps,
  traits: NoEffects,
  format: `$source ${PACKING_FORMAT}`,
  resultNames: () => 'unpack',
  verify: (op) => checkPacking(op.dest.type, op.source.type, op),
  speculatable: (op) => op.source.type.isStatic && op.dest.type.isStatic,
  evaluate({ source, dest, innerTiles }, op) {
    const packing = runtimePacking(op, innerTiles, dest, source);
    return Grid.generate(dest.shape, (indices) => source.at(packedIndices(indices, packing)));
  },
});
export type UnPackOp = OpOf<typeof UnPack>;

export const Relayout = anyOp(Pack, UnPack);
export type RelayoutOp = PackOp | UnPackOp;

/** What would be wrong with the op if it had these types and tiles. */
export function checkRelayoutTypes(
  op: RelayoutOp,
  source: TensorType,
  dest: TensorType,
  innerTiles: readonly Mixed[],
): string | undefined {
  const packing = { innerDimsPos: op.innerDimsPos, outerDimsPerm: op.outerDimsPerm, innerTiles };
  return op.is(Pack)
    ? (checkPacking(source, dest, packing) ?? checkPadding(source, dest, packing, op.paddingValue))
    : checkPacking(dest, source, packing);
}

DestinationStyle.implement(Relayout, (op) => ({ inits: op.usesOf('dest') }));

ResultShapes.implement(Relayout, (op) => ({ sizesOf: (builder) => tensor.sizesOf(builder, op.dest) }));
