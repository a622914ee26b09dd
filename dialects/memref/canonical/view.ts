/** Canonical forms of views, and of the ops that copy or ask about them. */
import {
  after,
  canonical,
  Dominance,
  dynamicPart,
  index,
  MemRefType,
  staticPart,
  type Value,
} from '../../../ir/index.ts';
import * as arith from '../../arith/index.ts';
import { defineRegroupingPatterns } from '../../common/canonical/regrouping.ts';
import { checkReassociation } from '../../common/reassociation.ts';
import {
  checkSliceInBounds,
  coversShape,
  foldIndexList,
  foldSliceConstants,
  type Slice,
  sameSlice,
  sliceOf,
} from '../../common/slices.ts';
import { Copy, Load } from '../access.ts';
import { Alloc } from '../allocation.ts';
import { beforeForgetfulCast, Cast, castTo } from '../casts.ts';
import { checkCast, collapsedType, expandedType, hasIdentityLayout, subViewType } from '../layouts.ts';
import { Dim, ExtractStridedMetadata, metadataOf, withStatedNumbers } from '../metadata.ts';
import { CollapseShape, ExpandShape, Reshape } from '../reshapes.ts';
import { droppedDimsOf, SubView, type SubViewOp } from '../subview.ts';
import { ReinterpretCast, View } from '../views.ts';
import { foldConstantSizes } from './allocation.ts';

/** What a subview becomes with another source or slice, which states more. */
function refineSubView(
  op: SubViewOp,
  source: Value<MemRefType>,
  slice: Slice,
): (Slice & { source: Value; result: MemRefType }) | string {
  const result = subViewType(source.type, slice, droppedDimsOf(op));
  const problem = checkSliceInBounds(slice, source.type.shape) ?? checkCast(result, op.result.type);
  return problem ? 'the subview would not be valid' : { ...sliceOf(slice), source, result };
}

/** subview x[%c1] [%c4] [1]  =>  cast (subview x[1] [4] [1]) */
canonical('static-subview', SubView, {
  match(op) {
    const slice = foldSliceConstants(op, op.source.type.shape);
    return typeof slice === 'string' ? slice : refineSubView(op, op.source, slice);
  },
  rewrite: (refined, rw, op) => castTo(rw, rw.emit(SubView, refined), op.result.type),
});

/** subview (cast x)  =>  cast (subview x) */
canonical('subview-of-cast', SubView, {
  match(op) {
    const source = beforeForgetfulCast(op.source);
    return source ? refineSubView(op, source, op) : 'the source is not a cast that forgets';
  },
  rewrite: (refined, rw, op) => castTo(rw, rw.emit(SubView, refined), op.result.type),
});

/** subview x[0] [4] [1] : memref<4xf32>  =>  cast x */
canonical('subview-of-everything', SubView, {
  match: (op) =>
    (op.result.type.rank === op.source.type.rank && coversShape(op, op.source.type.shape)) ||
    'it is not the whole source',
  rewrite: (_, rw, op) => castTo(rw, op.source, op.result.type),
});

defineRegroupingPatterns('memref', {
  Expand: ExpandShape,
  Collapse: CollapseShape,
  castTo,
  isPlain: (type) => type instanceof MemRefType && hasIdentityLayout(type),
});

/** collapse (cast x)  =>  cast (collapse x) */
canonical('collapse-of-memref-cast', CollapseShape, {
  match(op) {
    const src = beforeForgetfulCast(op.src);
    const result = src && collapsedType(src.type, op.reassociation);
    return result && !checkCast(result, op.result.type) ? { src, result } : 'the source is not a cast that can follow';
  },
  rewrite: (changes, rw, op) => castTo(rw, rw.recreate(op, changes).result, op.result.type),
});

/** expand (cast x) output_shape [%c2, 4]  =>  cast (expand x output_shape [2, 4]) */
canonical('expand-of-memref-cast', ExpandShape, {
  match(op) {
    const src = beforeForgetfulCast(op.src);
    if (!src) return 'the source is not a cast that forgets';
    const outputShape = foldIndexList(op.outputShape, 0);
    const shape = staticPart(outputShape);
    if (checkReassociation(shape, src.type.shape, op.reassociation)) return 'the sizes do not fit the source';
    const result = expandedType(src.type, shape, op.reassociation);
    return checkCast(result, op.result.type) ?? { src, outputShape, result };
  },
  rewrite: (changes, rw, op) => castTo(rw, rw.recreate(op, changes).result, op.result.type),
});

/** reinterpret_cast (base of x) to the offset, sizes and strides of x  =>  cast x. With others, it reinterprets x. */
canonical('reinterpret-base-buffer', ReinterpretCast, {
  match: (op) => op.source.producer(ExtractStridedMetadata) ?? 'the source is not the base of a buffer',
  rewrite(parts, rw, op) {
    const { source } = parts;
    const isSame = sameSlice(metadataOf(parts), withStatedNumbers(op, op.result.type));
    return isSame && !checkCast(source.type, op.result.type)
      ? castTo(rw, source, op.result.type)
      : rw.update(op, { source });
  },
});

/** reinterpret_cast x to sizes: [%c4]  =>  cast (reinterpret_cast x to sizes: [4]) */
canonical('static-reinterpret-cast', ReinterpretCast, {
  match(op) {
    const slice = {
      offsets: foldIndexList(op.offsets, 0),
      sizes: foldIndexList(op.sizes, 0),
      strides: foldIndexList(op.strides),
    };
    const unknown = dynamicPart([...slice.offsets, ...slice.sizes, ...slice.strides]);
    return unknown.length < op.operands.length - 1 ? slice : 'no offset, size or stride is a usable constant';
  },
  rewrite: (slice, rw, { source, result }) => castTo(rw, rw.emit(ReinterpretCast, { source, ...slice }), result.type),
});

/** extract_strided_metadata m : memref<4x8xf32>  =>  offset 0, sizes 4 and 8, strides 8 and 1 */
canonical('known-metadata', ExtractStridedMetadata, {
  match(op) {
    const { offsets, sizes, strides } = metadataOf(op);
    const known = [...offsets, ...sizes, ...strides].flatMap((item, i) =>
      typeof item === 'number' && !op.results[i + 1].isUnused ? [{ result: op.results[i + 1], item }] : [],
    );
    return known.length > 0 ? known : 'no result that is used is known';
  },
  rewrite(known, rw) {
    for (const { result, item } of known) rw.replaceUses(result, rw.index(item));
  },
});

/** extract_strided_metadata (cast x)  =>  extract_strided_metadata x, once what the cast states has become constants. */
canonical('metadata-of-cast', ExtractStridedMetadata, {
  benefit: 0,
  match(op) {
    const source = op.source.producer(Cast)?.source;
    return source?.is(MemRefType) && source.type.strided ? source : 'the source is not a cast of a strided buffer';
  },
  rewrite: (source, rw, op) => rw.update(op, { source }),
});

/** view x[%shift][%c4] : memref<?xf32>  =>  cast (view x[%shift][] : memref<4xf32>) */
canonical('static-sizes-of-view', View, {
  match: (op) => foldConstantSizes(op.result.type, op.sizes),
  rewrite: ({ type, sizes }, rw, op) => castTo(rw, rw.recreate(op, { result: type, sizes }).result, op.result.type),
});

/** view (cast (alloc))  =>  view (alloc) */
canonical('view-of-cast', View, {
  match(op) {
    const source = op.source.producer(Cast)?.source.producer(Alloc)?.memref;
    return source && !source.type.layout ? source : 'the source is not a cast of a plain allocation';
  },
  rewrite: (source, rw, op) => rw.update(op, { source }),
});

/** dim (reshape x(shape)), i  =>  load shape[i], right after the reshape, since the shape may be overwritten later. */
canonical('dim-of-memref-reshape', Dim, {
  match(op) {
    const reshape = op.source.producer(Reshape);
    if (!reshape) return 'the source is not a reshape';
    return new Dominance().valueDominates(op.index, reshape) ? reshape : 'the index is not known at the reshape';
  },
  rewrite: (reshape, rw, op) =>
    rw.at(after(reshape), () => {
      const size = rw.emit(Load, { memref: reshape.shape, indices: [op.index] });
      return size.type === index ? size : rw.emit(arith.IndexCast, { in: size, out: index });
    }),
});

/** copy m, m  =>  nothing, and so does a copy of no elements */
canonical('erase-idle-copy', Copy, {
  match: ({ source, target }) =>
    source === target ||
    [source, target].some((buffer) => buffer.is(MemRefType) && buffer.type.shape.includes(0)) ||
    'it may change the target',
  rewrite: () => [],
});
