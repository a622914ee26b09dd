/** Moves packs up and unpacks down, so that they meet and cancel, and the ops between work on tiles. */
import { collapsedShape, groupsOfLengths, type Reassociation } from '../../../dialects/common/reassociation.ts';
import * as linalg from '../../../dialects/linalg/index.ts';
import * as tensor from '../../../dialects/tensor/index.ts';
import {
  type AffineMap,
  applyPermutation,
  type Builder,
  constantIndex,
  elementTypeOf,
  isDynamic,
  isIdentityPermutation,
  isNumberType,
  type Mixed,
  type Pattern,
  pattern,
  type Rewriter,
  range,
  staticPart,
  type TensorType,
  type Value,
} from '../../../ir/index.ts';
import { interchange } from '../forms/index.ts';
import { buildPack, buildUnpack } from './fold.ts';
import { buildPackedGeneric, checkPackable, type LoopTile, packOperand, toleratesPadding } from './pack.ts';

/** The layout of one operand, in terms of the op's loops. */
interface LoopLayout {
  readonly tiles: readonly LoopTile[];
  /** The loops of the outer dimensions in their new order; none if they stay as they are. */
  readonly outerLoops: readonly number[];
}

function loopLayoutOf(view: linalg.StructuredOp, map: AffineMap, packing: linalg.Packing): LoopLayout | string {
  const loops = map.isProjectedPermutation() ? map.asDims() : undefined;
  if (!loops) return 'the operand has a compound or repeated index';
  const tiles = packing.innerDimsPos.map((dim, i) => ({ loop: loops[dim], size: packing.innerTiles[i] }));
  const outerLoops = packing.outerDimsPerm.map((dim) => loops[dim]);
  return (
    checkPackable(
      view,
      tiles.map(({ loop }) => loop),
    ) ?? { tiles, outerLoops }
  );
}

/** The permutation that puts these items in the order given, into the places that they hold, and moves no other. */
function sortedAmong(count: number, items: readonly number[]): number[] {
  const places = [...items].sort((a, b) => a - b);
  return range(count).map((place) => items[places.indexOf(place)] ?? place);
}

/** Like `packOperand`, with the dimensions that follow `outerLoops` sorted among themselves. */
function layOut(map: AffineMap, { tiles, outerLoops }: LoopLayout): ReturnType<typeof packOperand> {
  const packed = packOperand(map, tiles);
  const sorted = outerLoops.flatMap((loop) => map.resultOfDim(loop) ?? []);
  const order = sortedAmong(packed.map.numResults, sorted);
  if (isIdentityPermutation(order)) return packed;
  return {
    packing: { ...packed.packing, outerDimsPerm: order.slice(0, map.numResults) },
    map: packed.map.subMap(order),
  };
}

const changesLayout = ({ innerDimsPos, outerDimsPerm }: linalg.Packing): boolean =>
  innerDimsPos.length + outerDimsPerm.length > 0;

/** The op in that layout. `known` gives the operands that exist in it already; `pads` fills partial tiles with zeros. */
function buildInLayout(
  rw: Rewriter,
  view: linalg.StructuredOp,
  layout: LoopLayout,
  known: (position: number) => Value | undefined,
  pads: boolean,
): linalg.GenericOp {
  const layouts = view.maps.map((map) => layOut(map, layout));
  const operands = view.op.uses.map((use) => {
    const { packing } = layouts[use.index];
    const ready = changesLayout(packing) ? known(use.index) : use.value;
    if (ready) return ready;
    const isOverwritten = view.isInit(use) && !view.reads(use) && view.mapOf(use).isPermutation();
    if (isOverwritten) return linalg.buildPackDestination(rw, use.value, packing);
    const padding = pads ? rw.constant(0, elementTypeOf(use.value.type)) : undefined;
    return buildPack(rw, use.value, packing, padding).result;
  });
  const generic = buildPackedGeneric(
    rw,
    view,
    layout.tiles,
    operands,
    layouts.map(({ map }) => map),
  );
  // The loops follow the new order in memory. Those that reduce keep theirs, which floats depend on.
  const parallel = layout.outerLoops.filter((loop) => view.iterators[loop] === 'parallel');
  interchange(rw, generic, sortedAmong(view.numLoops + layout.tiles.length, parallel));
  return generic;
}

/** pack (generic x)  =>  generic (pack x) */
const packBeforeGeneric = pattern('pack-before-generic', linalg.Pack, {
  match(op) {
    const generic = op.source.producer(linalg.Generic);
    if (generic?.results.length !== 1 || !op.source.hasOneUse) return 'the source is not the sole use of a generic';
    if (op.paddingValue) return 'the generic would change the padding';
    const view = linalg.structured(generic);
    const layout = loopLayoutOf(view, view.initMaps[0], op);
    return typeof layout === 'string' ? layout : { view, layout };
  },
  rewrite: ({ view, layout }, rw, op) =>
    tensor.castTo(rw, buildInLayout(rw, view, layout, () => undefined, false).results[0], op.result.type),
});

/** generic (unpack x)  =>  unpack (generic x) */
const unpackAfterGeneric = pattern('unpack-after-generic', linalg.Generic, {
  match(op) {
    const view = linalg.structured(op);
    const use = view.inputUses.find(({ value }) => value.producer(linalg.UnPack));
    const unpack = use?.value.producer(linalg.UnPack);
    if (!use || !unpack) return 'no input is unpacked';
    const layout = loopLayoutOf(view, view.mapOf(use), unpack);
    if (typeof layout === 'string') return layout;
    if (!changesLayout(layOut(view.mapOf(use), layout).packing)) return 'the unpack changes nothing';
    const pads = !linalg.hasFullTiles(unpack.dest.type.shape, unpack);
    const isKeptApart = layout.tiles.every(({ loop }) => view.initMaps.every((map) => map.usesDim(loop)));
    const isHarmless = isKeptApart && toleratesPadding(view) && view.body.args.every(({ type }) => isNumberType(type));
    return pads && !isHarmless ? 'the padding could reach the result' : { view, layout, use, unpack, pads };
  },
  rewrite({ view, layout, use, unpack, pads }, rw) {
    const packed = buildInLayout(
      rw,
      view,
      layout,
      (position) => (position === use.index ? unpack.source : undefined),
      pads,
    );
    return view.inits.map((init, i) => {
      const { packing } = layOut(view.initMaps[i], layout);
      return changesLayout(packing) ? buildUnpack(rw, packed.results[i], init, packing).result : packed.results[i];
    });
  },
});

function paddingAcross(pad: tensor.PadOp, { innerDimsPos }: linalg.Packing): Value | string {
  const isUnpadded = (dim: number): boolean => constantIndex(pad.low[dim]) === 0 && constantIndex(pad.high[dim]) === 0;
  if (!innerDimsPos.every(isUnpadded)) return 'a tiled dimension is padded';
  return tensor.paddingValue(pad) ?? 'the padding is not one value';
}

function padPacked(builder: Builder, pad: tensor.PadOp, value: Value, source: Value, packing: linalg.Packing): Value {
  const [low, high] = [pad.low, pad.high].map((amounts): Mixed[] => [
    ...applyPermutation(amounts, linalg.outerOrder(packing, amounts.length)),
    ...packing.innerDimsPos.map(() => 0),
  ]);
  return tensor.pad(builder, {
    source,
    low,
    high,
    value: tensor.paddingOutside(builder, pad, value),
    nofold: pad.nofold,
  }).result;
}

/** pack (pad x)  =>  pad (pack x) */
const packBeforePad = pattern('pack-before-pad', linalg.Pack, {
  match(op) {
    const pad = op.source.producer(tensor.Pad);
    if (!pad || !op.source.hasOneUse || op.paddingValue) return 'the source is not a pad that alone pads';
    const value = paddingAcross(pad, op);
    return typeof value === 'string' ? value : { pad, value };
  },
  rewrite: ({ pad, value }, rw, op) =>
    tensor.castTo(rw, padPacked(rw, pad, value, buildPack(rw, pad.source, op).result, op), op.result.type),
});

/** pad (unpack x)  =>  unpack (pad x) */
const unpackAfterPad = pattern('unpack-after-pad', tensor.Pad, {
  match(pad) {
    const unpack = pad.source.producer(linalg.UnPack);
    if (!unpack) return 'the source is not an unpack';
    const value = paddingAcross(pad, unpack);
    return typeof value === 'string' ? value : { unpack, value };
  },
  rewrite({ unpack, value }, rw, pad) {
    const padded = padPacked(rw, pad, value, unpack.source, unpack);
    const sizes = linalg.outerSizes(tensor.sizesOf(rw, padded), unpack);
    for (const dim of unpack.innerDimsPos) sizes[dim] = tensor.sizeOf(rw, unpack.dest, dim);
    const dest = tensor.empty(rw, sizes, pad.result.type.element);
    return tensor.castTo(rw, buildUnpack(rw, padded, dest, unpack).result, pad.result.type);
  },
});

interface Regrouped {
  readonly packing: linalg.Packing;
  /** From the packed form of the expanded tensor to that of the collapsed one. */
  readonly reassociation: Reassociation;
}

/** The layout of a collapsed tensor, for the expanded one: each tile must lie within the last dimension of its group. */
function expandPacking(packing: linalg.Packing, groups: Reassociation, { shape }: TensorType): Regrouped | string {
  if (groups.length === 0) return 'the collapsed tensor has no dimension';
  const lastOf = (group: readonly number[]): number => group.filter((dim) => shape[dim] !== 1).at(-1) ?? group[0];
  const ordered = applyPermutation(groups, linalg.outerOrder(packing, groups.length));
  const expanded = {
    innerDimsPos: packing.innerDimsPos.map((dim) => lastOf(groups[dim])),
    innerTiles: packing.innerTiles,
    outerDimsPerm: packing.outerDimsPerm.length > 0 ? ordered.flat() : [],
  };
  const lengths = [...ordered.map(({ length }) => length), ...packing.innerDimsPos.map(() => 1)];
  return linalg.hasFullTiles(shape, expanded)
    ? { packing: expanded, reassociation: groupsOfLengths(lengths) }
    : 'a tile may span several of the reshaped dimensions';
}

/** pack (collapse_shape x)  =>  collapse_shape (pack x) */
const packBeforeCollapse = pattern('pack-before-collapse', linalg.Pack, {
  match(op) {
    const collapse = op.source.producer(tensor.CollapseShape);
    if (!collapse || !op.source.hasOneUse) return 'the source is not the sole use of a collapse';
    const regrouped = expandPacking(op, collapse.reassociation, collapse.src.type);
    return typeof regrouped === 'string' ? regrouped : { ...regrouped, source: collapse.src };
  },
  rewrite({ source, packing, reassociation }, rw, op) {
    const src = buildPack(rw, source, packing).result;
    return tensor.castTo(rw, rw.emit(tensor.CollapseShape, { src, reassociation }), op.result.type);
  },
});

/** expand_shape (unpack x)  =>  unpack (expand_shape x) */
const unpackAfterExpand = pattern('unpack-after-expand', tensor.ExpandShape, {
  match(op) {
    const unpack = op.src.producer(linalg.UnPack);
    if (!unpack) return 'the source is not an unpack';
    const regrouped = expandPacking(unpack, op.reassociation, op.result.type);
    return typeof regrouped === 'string' ? regrouped : { ...regrouped, source: unpack.source };
  },
  rewrite({ source, packing, reassociation }, rw, op) {
    const sizes = op.result.type.shape.map((size, dim) => (isDynamic(size) ? op.outputShape[dim] : size));
    const outputShape = linalg.buildPackedSizes(rw, sizes, packing);
    const src = tensor.castTo(
      rw,
      source,
      source.type.withShape(collapsedShape(staticPart(outputShape), reassociation)),
    );
    const expanded = rw.emit(tensor.ExpandShape, { src, reassociation, outputShape });
    const dest = tensor.empty(rw, sizes, op.result.type.element);
    return tensor.castTo(rw, buildUnpack(rw, expanded, dest, packing).result, op.result.type);
  },
});

export const layoutPropagationPatterns: readonly Pattern[] = [
  packBeforeGeneric,
  packBeforePad,
  packBeforeCollapse,
  unpackAfterGeneric,
  unpackAfterPad,
  unpackAfterExpand,
];
