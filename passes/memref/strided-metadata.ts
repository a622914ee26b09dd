/** Spells out the arithmetic that views do on offsets, sizes and strides. */
import * as affine from '../../dialects/affine/index.ts';
import * as arith from '../../dialects/arith/index.ts';
import { groupItems } from '../../dialects/common/reassociation.ts';
import { type Slice, sliceOf, withoutDims } from '../../dialects/common/slices.ts';
import * as memref from '../../dialects/memref/index.ts';
import {
  anyOp,
  type Builder,
  canonicalPatternsOf,
  definePass,
  isDynamic,
  lowering,
  MemRefType,
  type Mixed,
  mergeSizes,
  type Operation,
  type OpOf,
  option,
  type Pattern,
  pattern,
  range,
  rewriteGreedily,
  rewriteOps,
  symbolExpr,
  type Value,
  ViewLike,
} from '../../ir/index.ts';

/** A buffer taken apart. It has one offset. */
interface Metadata extends Slice {
  readonly base: Value;
}

function takeApart(builder: Builder, source: Value): Metadata {
  const parts = builder.create(memref.ExtractStridedMetadata, { source });
  return { base: parts.baseBuffer, ...memref.metadataOf(parts) };
}

function ofSubView(builder: Builder, op: memref.SubViewOp, source: Metadata): Slice {
  const dims = range(op.source.type.rank);
  const strides = dims.map((dim) => affine.productFolded(builder, [op.strides[dim], source.strides[dim]]));
  const sum = dims.reduce((expr, dim) => expr.add(symbolExpr(2 * dim + 1).mul(symbolExpr(2 * dim + 2))), symbolExpr(0));
  const terms = dims.flatMap((dim) => [op.offsets[dim], source.strides[dim]]);
  const offset = affine.applyFolded(builder, sum, [...source.offsets, ...terms]);
  const dropped = memref.droppedDimsOf(op);
  return { offsets: [offset], sizes: withoutDims(op.sizes, dropped), strides: withoutDims(strides, dropped) };
}

function ofExpansion(builder: Builder, op: memref.ExpandShapeOp, source: Metadata): Slice {
  const sizes = op.outputShape;
  const strides = groupItems(op.reassociation, sizes).flatMap((group, dim) =>
    group.map((_, i) => affine.productFolded(builder, [...group.slice(i + 1), source.strides[dim]])),
  );
  return { offsets: source.offsets, sizes, strides: sizes.map((_, dim) => strides[dim] ?? 1) };
}

/** The stride of a group's innermost dimension that is not a unit one, which dynamic sizes may leave open until run time. */
function mergedStride(builder: Builder, type: MemRefType, { sizes, strides }: Slice, group: readonly number[]): Mixed {
  const inner = memref.innermostOfGroup(type.shape, group);
  const outer = group.filter((dim) => dim < inner && type.shape[dim] !== 1);
  if (!type.layout || !isDynamic(type.shape[inner]) || outer.length === 0) return strides[inner];
  const condition = builder.emit(arith.CmpI, {
    predicate: 'eq',
    lhs: builder.index(sizes[inner]),
    rhs: builder.index(1),
  });
  const trueValue = builder.index(mergedStride(builder, type, { offsets: [], sizes, strides }, outer));
  return builder.emit(arith.Select, { condition, trueValue, falseValue: builder.index(strides[inner]) });
}

function ofCollapse(builder: Builder, { src, reassociation }: memref.CollapseShapeOp, source: Metadata): Slice {
  return {
    offsets: source.offsets,
    sizes: groupItems(reassociation, source.sizes).map((sizes) => affine.productFolded(builder, sizes)),
    strides: reassociation.map((group) => mergedStride(builder, src.type, source, group)),
  };
}

const StridedView = anyOp(memref.SubView, memref.ExpandShape, memref.CollapseShape);

function metadataOfView(builder: Builder, view: OpOf<typeof StridedView>): Metadata {
  const source = takeApart(builder, view.operands[0]);
  let layout: Slice;
  if (view.is(memref.SubView)) layout = ofSubView(builder, view, source);
  else if (view.is(memref.ExpandShape)) layout = ofExpansion(builder, view, source);
  else layout = ofCollapse(builder, view, source);
  return { base: source.base, ...memref.withStatedNumbers(layout, view.result.type) };
}

/** subview x, expand_shape x or collapse_shape x  =>  reinterpret_cast (base of x) */
const expandView = lowering('expand-view', StridedView, (op, rw) => {
  const { base, ...layout } = metadataOfView(rw, op);
  return rw.create(memref.ReinterpretCast, { source: base, ...layout, result: op.result.type });
});

/** A pattern that answers `extract_strided_metadata` from the op that makes its source. */
function resolving(name: string, resolve: (maker: Operation) => ((builder: Builder) => Metadata) | undefined): Pattern {
  return pattern(`metadata-of-${name}`, memref.ExtractStridedMetadata, {
    match: ({ source: { op } }) => (op && resolve(op)) ?? `the source is no ${name} whose layout is known`,
    rewrite(build, rw) {
      const { base, offsets, sizes, strides } = build(rw);
      return [base, ...[...offsets, ...sizes, ...strides].map((item) => rw.index(item))];
    },
  });
}

const hasStrides = (value: Value): value is Value<MemRefType> =>
  value.is(MemRefType) && value.type.strided !== undefined;

function ofRowMajor(builder: Builder, buffer: Value<MemRefType>, dynamicSizes: readonly Value[]): Metadata {
  const sizes = mergeSizes(buffer.type.shape, dynamicSizes);
  const strides = sizes.map((_, dim) => affine.productFolded(builder, sizes.slice(dim + 1)));
  const result = buffer.type.withShape([]);
  const base =
    buffer.type === result
      ? buffer
      : builder.emit(memref.ReinterpretCast, { source: buffer, offsets: [0], sizes: [], strides: [], result });
  return { base, offsets: [0], sizes, strides };
}

const resolveMetadata = [
  resolving('view', (op) => (op.is(StridedView) ? (builder) => metadataOfView(builder, op) : undefined)),
  resolving('allocation', (op) =>
    op.is(memref.AllocLike) && !op.memref.type.layout
      ? (builder) => ofRowMajor(builder, op.memref, op.dynamicSizes)
      : undefined,
  ),
  resolving('global', (op) =>
    op.is(memref.GetGlobal) && !op.result.type.layout ? (builder) => ofRowMajor(builder, op.result, []) : undefined,
  ),
  resolving('reinterpretation', (op) =>
    op.is(memref.ReinterpretCast) && hasStrides(op.source)
      ? (builder) => ({ base: takeApart(builder, op.source).base, ...sliceOf(op) })
      : undefined,
  ),
  resolving('aligned-buffer', (op) =>
    op.is(memref.AssumeAlignment) ? (builder) => takeApart(builder, op.memref) : undefined,
  ),
  resolving('space-cast', (op) => {
    if (!op.is(memref.MemorySpaceCast)) return undefined;
    return (builder) => {
      const source = takeApart(builder, op.source);
      const dest = op.dest.as(MemRefType).type.withShape([]);
      return { ...source, base: builder.emit(memref.MemorySpaceCast, { source: source.base, dest }) };
    };
  }),
  resolving('base', (op) =>
    op.is(memref.ExtractStridedMetadata)
      ? () => ({ base: op.baseBuffer, offsets: [0], sizes: [], strides: [] })
      : undefined,
  ),
];

/** extract_aligned_pointer_as_index (view of x)  =>  extract_aligned_pointer_as_index x */
const pointerOfView = pattern('pointer-of-view', memref.ExtractAlignedPointerAsIndex, {
  match({ source: { op } }) {
    if (op?.is(memref.View)) return "a 'memref.view' moves the pointer";
    return ViewLike.of(op)?.source ?? 'the source is not a view';
  },
  rewrite: (source, rw, op) => rw.update(op, { source }),
});

export function expandStridedMetadataPatterns(): Pattern[] {
  return [expandView, ...resolveMetadata, pointerOfView, ...canonicalPatternsOf(memref.ExtractStridedMetadata)];
}

definePass('expand-strided-metadata', {
  summary: "Rewrites views as index arithmetic and a 'memref.reinterpret_cast' of the buffer's base.",
  removes: ['memref.subview', 'memref.expand_shape', 'memref.collapse_shape'],
  // A subview converts to the llvm dialect as it is.
  standard: { for: ['memref.expand_shape', 'memref.collapse_shape'], options: 'reshapes-only' },
  options: {
    reshapesOnly: option.boolean('Rewrite only the views that change a shape, and leave all other ops alone'),
  },
  after: {
    'convert-linalg-to-loops': 'kernels and checks read sizes and strides off the views',
  },
  creates: ['affine', 'arith', 'memref'],
  run(root, { reshapesOnly }) {
    const patterns = expandStridedMetadataPatterns();
    if (reshapesOnly) rewriteOps(root.findAll(anyOp(memref.ExpandShape, memref.CollapseShape)), patterns);
    else rewriteGreedily(root, patterns);
  },
});
