/** Canonical forms of `expand_shape` and `collapse_shape`. */
import { anyOp, canonical, isDynamic, sameElements, shapesCompatible, staticPart } from '../../../ir/index.ts';
import { defineRegroupingPatterns } from '../../common/canonical/regrouping.ts';
import { collapsedShape, groupItems } from '../../common/reassociation.ts';
import { foldIndexList } from '../../common/slices.ts';
import { castTo, uncast } from '../casts.ts';
import { FromElements, Splat } from '../creation.ts';
import { CollapseShape, ExpandShape, outputSizesOf } from '../reshapes.ts';

const Regrouping = anyOp(ExpandShape, CollapseShape);

defineRegroupingPatterns('tensor', { Expand: ExpandShape, Collapse: CollapseShape, castTo });

/** expand (cast x : tensor<8> to tensor<?>) output_shape [%c2, 4]  =>  cast (expand x output_shape [2, 4]) */
canonical('static-sizes-of-expand', ExpandShape, {
  match(op) {
    const source = uncast(op.src);
    if (!source) return 'the source is not a cast that forgets sizes';
    const outputShape = groupItems(op.reassociation, outputSizesOf(op)).flatMap((sizes, dim) =>
      isDynamic(source.type.shape[dim]) ? sizes : foldIndexList(sizes, 0),
    );
    const shape = staticPart(outputShape);
    if (op.reassociation.length === 0 || sameElements(shape, op.result.type.shape)) return 'no size becomes static';
    const collapsed = collapsedShape(shape, op.reassociation);
    return shapesCompatible(collapsed, source.type.shape)
      ? { outputShape, collapsed }
      : 'the sizes do not fit the source';
  },
  rewrite({ outputShape, collapsed }, rw, op) {
    const src = castTo(rw, op.src, op.src.type.withShape(collapsed));
    const result = op.result.type.withShape(staticPart(outputShape));
    return castTo(rw, rw.recreate(op, { src, outputShape, result }).result, op.result.type);
  },
});

/** reshape (splat x)  =>  splat x */
canonical('regroup-splat', Regrouping, {
  match: (op) => (op.src.type.isStatic && op.src.producer(Splat)) || 'the source is not a splat of static shape',
  rewrite: ({ input }, rw, op) => rw.create(Splat, { input, aggregate: op.result.type }),
});

/** reshape (from_elements xs)  =>  from_elements xs */
canonical('regroup-elements', Regrouping, {
  match: (op) => (op.result.type.isStatic && op.src.producer(FromElements)) || 'the source is not a from_elements',
  rewrite: ({ elements }, rw, op) => rw.create(FromElements, { elements, result: op.result.type }),
});

/** collapse (cast x)  =>  cast (collapse x) */
canonical('collapse-of-tensor-cast', CollapseShape, {
  match: (op) => uncast(op.src) ?? 'the source is not a cast that forgets sizes',
  rewrite(src, rw, op) {
    const result = op.result.type.withShape(collapsedShape(src.type.shape, op.reassociation));
    return castTo(rw, rw.recreate(op, { src, result }).result, op.result.type);
  },
});
