/** Makes accesses to views go straight to the buffers behind them. */
import * as affine from '../../dialects/affine/index.ts';
import { groupItems } from '../../dialects/common/reassociation.ts';
import {
  checkSliceInBounds,
  composeSlices,
  type IndexMaths,
  indicesInSource,
  withoutDims,
} from '../../dialects/common/slices.ts';
import * as memref from '../../dialects/memref/index.ts';
import * as vector from '../../dialects/vector/index.ts';
import {
  type AffineMap,
  anyOp,
  type Builder,
  before,
  constantInt,
  definePatternPass,
  dimExpr,
  isDynamic,
  type MemRefType,
  type Mixed,
  type OpMatcher,
  type OpOf,
  type Pattern,
  pattern,
  type Region,
  range,
  sameIndex,
  type Value,
  VectorType,
} from '../../ir/index.ts';
import {
  type AccessOp,
  AffineAccess,
  accessedBy,
  ElementAccess,
  focusOutsideMask,
  indicesOf,
  redirect,
  TransferAccess,
  WholeVectorAccess,
} from './accesses.ts';

const FoldableView = anyOp(memref.SubView, memref.ExpandShape, memref.CollapseShape);
type ViewOp = OpOf<typeof FoldableView>;

const sourceOf = (view: ViewOp): Value<MemRefType> => (view.is(memref.SubView) ? view.source : view.src);
const mathsOf =
  (builder: Builder): IndexMaths =>
  (expr, inputs) =>
    affine.applyFolded(builder, expr, inputs);

function indicesBeforeExpansion(
  builder: Builder,
  view: memref.ExpandShapeOp,
  indices: readonly Mixed[],
  disjoint: boolean,
): Mixed[] {
  const bases = groupItems(view.reassociation, view.outputShape);
  return groupItems(view.reassociation, indices).map((group, dim) => {
    if (group.length === 1) return group[0];
    const multiIndex = group.map((item) => builder.index(item));
    return builder.emit(affine.LinearizeIndex, { multiIndex, basis: bases[dim], disjoint });
  });
}

function indicesBeforeCollapse(
  builder: Builder,
  view: memref.CollapseShapeOp,
  indices: readonly Mixed[],
  access: AccessOp,
): Mixed[] {
  const { src, reassociation } = view;
  if (reassociation.length === 0) return src.type.shape.map(() => 0);
  const takeApart = (): readonly Mixed[] =>
    memref.metadataOf(builder.create(memref.ExtractStridedMetadata, { source: src })).sizes;
  let sizes: readonly Mixed[] = src.type.shape;
  // An affine subscript can only use sizes that are defined outside all loops, as the view then is.
  if (!src.type.isStatic) sizes = access.is(AffineAccess) ? builder.at(before(view), takeApart) : takeApart();
  return groupItems(reassociation, sizes).flatMap((basis, dim): readonly Mixed[] =>
    basis.length === 1
      ? [indices[dim]]
      : builder.create(affine.DelinearizeIndex, { linearIndex: builder.index(indices[dim]), basis }).results,
  );
}

/** A mask may switch the first lane off, and a whole vector may start past the end of a row. */
function startsInBounds(access: AccessOp): boolean {
  return access.is(TransferAccess) ? !access.mask && !vector.maskingOpOf(access) : !access.is(WholeVectorAccess);
}

function indicesBeforeView(builder: Builder, view: ViewOp, access: AccessOp): Mixed[] {
  const indices = indicesOf(builder, access);
  if (view.is(memref.SubView)) return indicesInSource(mathsOf(builder), view, memref.droppedDimsOf(view), indices);
  if (view.is(memref.CollapseShape)) return indicesBeforeCollapse(builder, view, indices, access);
  return indicesBeforeExpansion(builder, view, indices, startsInBounds(access));
}

/**
 * The dimension of the source in which one step is one step along `dim` of the view. With `mayWrap`, a walk along it may
 * leave its bounds for the next row.
 */
function parallelDim(view: ViewOp, dim: number, mayWrap: boolean): number | undefined {
  const { type } = sourceOf(view);
  if (view.is(memref.SubView)) {
    const kept = withoutDims(range(type.rank), memref.droppedDimsOf(view))[dim];
    return sameIndex(view.strides[kept], 1) ? kept : undefined;
  }
  if (view.is(memref.ExpandShape)) {
    const group = view.reassociation.findIndex((dims) => dims.at(-1) === dim);
    return group < 0 ? undefined : group;
  }
  const group = view.reassociation[dim];
  const last = group[group.length - 1];
  if (group.length === 1) return last;
  const stride = memref.stridedOf(type).strides[last];
  const hasSameStride =
    !type.layout || (!isDynamic(stride) && stride === memref.stridedOf(view.result.type).strides[dim]);
  return mayWrap && hasSameStride ? last : undefined;
}

/** The lanes of a vector run along the last dimensions of a buffer, so those of the view must be those of the source. */
function checkWholeVector(op: OpOf<typeof WholeVectorAccess>, view: ViewOp): string | undefined {
  const { type } = op.results[0] ?? op.usesOf('valueToStore')[0].value;
  const [from, to] = [sourceOf(view).type, view.result.type];
  if (!(type instanceof VectorType) || to.element instanceof VectorType || type.fixedCount === 1) return undefined;
  if ((memref.stridedOf(from).strides.at(-1) ?? 1) !== 1) return "the source's last dimension is not contiguous";
  const staysInPlace = type.dims.every((size, lane) => {
    const dim = to.rank - type.rank + lane;
    if (dim < 0) return size.isUnit || from.rank === to.rank || type.rank === 1;
    return size.isUnit || parallelDim(view, dim, true) === from.rank - type.rank + lane;
  });
  return staysInPlace ? undefined : 'the lanes would run along other dimensions';
}

function transferMapInSource(op: OpOf<typeof TransferAccess>, view: ViewOp): AffineMap | string {
  if (op.inBounds.includes(false)) return 'the transfer may stop at the end of the view';
  const dims = range(view.result.type.rank).map((dim) => parallelDim(view, dim, false));
  if (dims.some((found, dim) => found === undefined && op.permutationMap.usesDim(dim)))
    return 'a dimension of the transfer is none of the source';
  return op.permutationMap.replace(
    dims.map((dim) => dimExpr(dim ?? 0)),
    [],
    sourceOf(view).type.rank,
  );
}

function checkAffineSubscripts(op: AccessOp, view: ViewOp): string | undefined {
  const scope = affine.scopeOf(op);
  const needsSizes = view.is(memref.CollapseShape) && !view.src.type.isStatic;
  const isValid = needsSizes
    ? view.parentRegion === scope
    : view.operands.slice(1).every((value) => affine.isValidSymbol(value, scope) || isAffineOffset(view, value, scope));
  return isValid ? undefined : 'the subscripts would not be affine';
}

function isAffineOffset(view: ViewOp, value: Value, scope: Region | undefined): boolean {
  return (
    view.is(memref.SubView) &&
    !view.strides.includes(value) &&
    (!view.offsets.includes(value) || affine.isValidDim(value, scope))
  );
}

/** load (subview x[o] [n] [s])[i]  =>  load x[o + i * s], and likewise through reshapes and for other accesses. */
function foldViewInto(name: string, root: OpMatcher<AccessOp>): Pattern {
  return pattern(name, root, {
    match(op): { view: ViewOp; permutationMap?: AffineMap } | string {
      const view = accessedBy(op).producer(FoldableView);
      if (!view) return 'the buffer is not a subview or a reshape';
      if (!view.is(memref.SubView) && view.src.type.shape.includes(0)) return 'the buffer has no elements';
      if (op.is(WholeVectorAccess)) return checkWholeVector(op, view) ?? { view };
      if (op.is(AffineAccess)) return checkAffineSubscripts(op, view) ?? { view };
      const permutationMap = op.is(TransferAccess) ? transferMapInSource(op, view) : undefined;
      return typeof permutationMap === 'string' ? permutationMap : { view, permutationMap };
    },
    rewrite({ view, permutationMap }, rw, op) {
      focusOutsideMask(rw, op);
      redirect(rw, op, sourceOf(view), indicesBeforeView(rw, view, op));
      if (op.is(TransferAccess)) rw.update(op, { permutationMap });
    },
  });
}

/** subview (subview x)  =>  subview x */
const mergeSubViews = pattern('merge-subviews', memref.SubView, {
  match(op) {
    const outer = op.source.producer(memref.SubView);
    if (!outer) return 'the source is not a subview';
    const known = composeSlices(knownMaths(op), outer, memref.droppedDimsOf(outer), op);
    return checkSliceInBounds(known, outer.source.type.shape) ? 'the subview is out of bounds' : outer;
  },
  rewrite(outer, rw, op) {
    const outerDropped = memref.droppedDimsOf(outer);
    const kept = withoutDims(range(outer.source.type.rank), outerDropped);
    const dropped = [...outerDropped, ...memref.droppedDimsOf(op).map((dim) => kept[dim])];
    const merged = memref.subView(rw, outer.source, composeSlices(mathsOf(rw), outer, outerDropped, op), dropped);
    return memref.castTo(rw, merged, op.result.type);
  },
});

/** Works out what is constant and builds nothing. The op's result stands in for all else. */
function knownMaths(op: memref.SubViewOp): IndexMaths {
  return (expr, inputs) => {
    const known = expr.evaluate(
      [],
      inputs.map((item) => (typeof item === 'number' ? BigInt(item) : constantInt(item))),
    );
    return known === undefined ? op.result : Number(known);
  };
}

export const foldAliasPatterns: readonly Pattern[] = [
  foldViewInto('fold-view-into-access', anyOp(ElementAccess, WholeVectorAccess, TransferAccess)),
  mergeSubViews,
];

definePatternPass('affine-fold-memref-alias-ops', {
  summary: 'Makes affine loads and stores of a view go straight to the buffer behind it.',
  creates: ['affine', 'arith', 'memref'],
  patterns: () => [foldViewInto('fold-view-into-affine-access', AffineAccess)],
});

definePatternPass('fold-memref-alias-ops', {
  summary: 'Makes loads, stores and subviews of a view go straight to the buffer behind it.',
  creates: ['affine', 'arith', 'memref'],
  patterns: () => foldAliasPatterns,
});
