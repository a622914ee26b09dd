/** Canonical forms of `expand_shape` and `collapse_shape`. */
import { anyOp, canonical, isDynamic, sameElements, shapesCompatible, staticPart } from '../../ir/index.ts';
import {
  collapsedShape,
  collapsedSizes,
  composeGroups,
  groupItems,
  groupsBetween,
  groupsOfGroups,
} from '../common/reassociation.ts';
import { foldIndexList } from '../common/slices.ts';
import { castTo, uncast } from './casts.ts';
import { FromElements, Splat } from './creation.ts';
import { CollapseShape, ExpandShape } from './reshapes.ts';

const Regrouping = anyOp(ExpandShape, CollapseShape);

/** expand (expand x)  =>  expand x */
canonical('merge-tensor-expands', ExpandShape, {
  match: (op) => op.src.producer(ExpandShape) ?? 'the source is not an expand_shape',
  rewrite: (inner, rw, op) =>
    rw.recreate(op, { src: inner.src, reassociation: composeGroups(op.reassociation, inner.reassociation) }),
});

/** collapse (collapse x)  =>  collapse x */
canonical('merge-tensor-collapses', CollapseShape, {
  match: (op) => op.src.producer(CollapseShape) ?? 'the source is not a collapse_shape',
  rewrite: (inner, rw, op) =>
    rw.recreate(op, { src: inner.src, reassociation: composeGroups(inner.reassociation, op.reassociation) }),
});

/** expand (collapse x)  =>  expand x, or collapse x */
canonical('tensor-expand-of-collapse', ExpandShape, {
  match(op) {
    const collapse = op.src.producer(CollapseShape);
    if (!collapse) return 'the source is not a collapse_shape';
    const from = { shape: collapse.src.type.shape, groups: collapse.reassociation };
    const to = { shape: op.result.type.shape, groups: op.reassociation };
    if (from.shape.length === to.shape.length) return 'the rank stays the same';
    const shrinks = from.shape.length > to.shape.length;
    const reassociation = shrinks ? groupsBetween(from, to) : groupsBetween(to, from);
    return reassociation
      ? { src: collapse.src, reassociation, shrinks }
      : 'no single reshape leads from one shape to the other';
  },
  rewrite: ({ src, reassociation, shrinks }, rw, op) =>
    shrinks
      ? rw.create(CollapseShape, { src, reassociation, result: op.result.type })
      : rw.recreate(op, { src, reassociation }),
});

/** collapse (expand x)  =>  collapse x, expand x, or cast x */
canonical('tensor-collapse-of-expand', CollapseShape, {
  match(op) {
    const expand = op.src.producer(ExpandShape);
    if (!expand) return 'the source is not an expand_shape';
    if (expand.src.type === op.result.type) return 'the two cancel or must both stay';
    const growth = op.result.type.rank - expand.src.type.rank;
    const reassociation =
      growth < 0
        ? groupsOfGroups(expand.reassociation, op.reassociation)
        : groupsOfGroups(op.reassociation, expand.reassociation);
    return reassociation ? { expand, reassociation, growth } : 'the groups cut across each other';
  },
  rewrite({ expand: { src, outputShape }, reassociation, growth }, rw, op) {
    const result = op.result.type;
    if (growth === 0) return castTo(rw, src, result);
    if (growth < 0) return rw.create(CollapseShape, { src, reassociation, result });
    return rw.create(ExpandShape, {
      src,
      reassociation,
      result,
      outputShape: collapsedSizes(rw, outputShape, op.reassociation),
    });
  },
});

/** expand (cast x : tensor<8> to tensor<?>) output_shape [%c2, 4]  =>  cast (expand x output_shape [2, 4]) */
canonical('static-sizes-of-expand', ExpandShape, {
  match(op) {
    const source = uncast(op.src);
    if (!source) return 'the source is not a cast that forgets sizes';
    const outputShape = groupItems(op.reassociation, op.outputShape).flatMap((sizes, dim) =>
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
