/** Folds and canonical forms of pack and unpack. */
import {
  canonical,
  constantSplat,
  type DenseAttr,
  DestinationStyle,
  isDynamic,
  Mapping,
  type Mixed,
  type Rewriter,
  sameElements,
  TensorType,
  type Value,
} from '../../../ir/index.ts';
import { hasUnitStrides, hasZeroOffsets } from '../../common/slices.ts';
import * as tensor from '../../tensor/index.ts';
import { checkRelayoutTypes, Pack, Relayout, type RelayoutOp, UnPack, type UnPackOp } from '../pack.ts';
import { hasFullTiles, outerOrder, packedShape, samePacking, tileOf } from '../packing.ts';

/** A splat is the same in any layout. */
function relaidSplat({ source, dest }: RelayoutOp): DenseAttr | undefined {
  const isFoldable = dest.type.isStatic && dest.type.element === source.type.element;
  return isFoldable ? constantSplat(source)?.withType(dest.type) : undefined;
}

Pack.extend({
  fold(op) {
    const splat = relaidSplat(op);
    return !op.paddingValue || (splat && !splat.isComplex && op.paddingValue.constant === splat.attrAt(0))
      ? splat
      : undefined;
  },
});

UnPack.extend({ fold: relaidSplat });

/** pack (unpack x)  =>  x */
canonical('pack-of-unpack', Pack, {
  match(op) {
    const unpack = op.source.producer(UnPack);
    if (!unpack) return 'the source is not an unpack';
    if (op.paddingValue) return 'the padding may differ from what was dropped';
    return unpack.source.type === op.dest.type && samePacking(op, unpack) ? unpack.source : 'the layouts differ';
  },
  rewrite: (source) => source,
});

/** unpack (pack x)  =>  x */
canonical('unpack-of-pack', UnPack, {
  match(op) {
    const pack = op.source.producer(Pack);
    if (!pack) return 'the source is not a pack';
    if (pack.paddingValue) return 'some padding may be kept';
    return pack.source.type === op.dest.type && samePacking(op, pack) ? pack.source : 'the layouts differ';
  },
  rewrite: (source) => source,
});

/** pack x padding_value(v)  =>  pack x, where all tiles are full */
canonical('drop-unused-padding', Pack, {
  match(op) {
    if (!op.paddingValue) return 'there is no padding value';
    return hasFullTiles(op.source.type.shape, op) || 'a tile may not be full';
  },
  rewrite: (_, rw, op) => rw.update(op, { paddingValue: undefined }),
});

/** unpack x into (op outs(y))  =>  unpack x into y, since every element is overwritten */
canonical('unpack-over-dead-result', UnPack, {
  match: ({ dest }) =>
    DestinationStyle.of(dest.op)?.inits[dest.index]?.value ??
    'the destination does not come from a destination-style op',
  rewrite: (dest, rw, op) => rw.update(op, { dest }),
});

/** Why unpacking into a smaller tensor would not give this slice of the result, if it would not. */
export function checkTrimsPadding(op: UnPackOp, slice: tensor.ExtractSliceOp): string | undefined {
  const { shape, rank } = slice.result.type;
  if (rank !== op.dest.type.rank || !hasZeroOffsets(slice) || !hasUnitStrides(slice))
    return 'the slice does more than trim the ends';
  const packed = op.source.type;
  const keepsEveryTile =
    packed.isStatic && slice.result.type.isStatic && sameElements(packedShape(shape, op), packed.shape);
  return keepsEveryTile ? undefined : 'the slice may drop whole tiles';
}

function sliceOfPadding(op: UnPackOp): tensor.ExtractSliceOp | string {
  const [slice] = op.result.users;
  if (!op.result.hasOneUse || !slice.is(tensor.ExtractSlice)) return 'the only user is not an extract_slice';
  return checkTrimsPadding(op, slice) ?? slice;
}

/** extract_slice (unpack x into y)  =>  unpack x into (extract_slice y) */
canonical('unpack-into-slice', UnPack, {
  match: sliceOfPadding,
  rewrite(slice, rw, op) {
    rw.focus(slice);
    const dest = rw.clone(slice, new Mapping([op.result], [op.dest])).result;
    rw.replace(slice, rw.recreate(op, { dest, result: dest.type }));
    rw.erase(op);
  },
});

/** The op on other operands, whose types may tell the sizes of more tiles. Its result keeps its type. */
function onOperands(rw: Rewriter, op: RelayoutOp, source: Value, dest: Value): Value {
  const innerTiles = tilesFor(op, (op.is(Pack) ? dest : source).as(TensorType).type);
  return tensor.castTo(rw, rw.recreate(op, { source, dest, innerTiles, result: dest.type }).result, op.result.type);
}

function tilesFor({ innerTiles }: RelayoutOp, { shape, rank }: TensorType): Mixed[] {
  const sizes = shape.slice(rank - innerTiles.length);
  return innerTiles.map((tile, i) => (isDynamic(sizes[i]) ? tile : sizes[i]));
}

/**
 * pack x : 4x? into y : ?x?x8  =>  cast (pack x into (cast y : 4x?x8))
 * A dimension that is not tiled has one size on both sides.
 */
canonical('spread-static-sizes-across-packing', Relayout, {
  match(op) {
    const isPack = op.def === Pack;
    const [plain, packed] = (isPack ? [op.source, op.dest] : [op.dest, op.source]).map(({ type }) => [...type.shape]);
    for (const [outer, dim] of outerOrder(op, plain.length).entries()) {
      if (tileOf(op, dim) !== undefined) continue;
      if (isDynamic(plain[dim])) plain[dim] = packed[outer];
      else packed[outer] = plain[dim];
    }
    const [source, dest] = [
      op.source.type.withShape(isPack ? plain : packed),
      op.dest.type.withShape(isPack ? packed : plain),
    ];
    return source === op.source.type && dest === op.dest.type ? 'no more sizes are known' : { source, dest };
  },
  rewrite: ({ source, dest }, rw, op) =>
    onOperands(rw, op, tensor.castTo(rw, op.source, source), tensor.castTo(rw, op.dest, dest)),
});

/** pack (cast x) into (cast y)  =>  cast (pack x into y), and the same for unpack */
canonical('absorb-casts-into-packing', Relayout, {
  match(op) {
    const [source, dest] = [op.source, op.dest].map((operand) => tensor.uncast(operand) ?? operand);
    if (source === op.source && dest === op.dest) return 'no operand is a cast that forgets sizes';
    const innerTiles = tilesFor(op, (op.def === Pack ? dest : source).type);
    return checkRelayoutTypes(op, source.type, dest.type, innerTiles) ?? { source, dest };
  },
  rewrite: ({ source, dest }, rw, op) => onOperands(rw, op, source, dest),
});
