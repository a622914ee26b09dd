/** Takes a slice before a reshape instead of after it, where the slice is one run of elements in each group. */
import * as affine from '../../dialects/affine/index.ts';
import { groupItems } from '../../dialects/common/reassociation.ts';
import { hasUnitStrides, type Slice } from '../../dialects/common/slices.ts';
import * as tensor from '../../dialects/tensor/index.ts';
import {
  constantIndex,
  delinearize,
  isDynamic,
  type Mixed,
  type Pattern,
  pattern,
  product,
  sameIndex,
} from '../../ir/index.ts';
import { provablyEqual, sizeAlong } from '../analysis/value-bounds/index.ts';

type Box = Omit<Slice, 'strides'>;

function checkPlain(op: tensor.ExtractSliceOp): string | undefined {
  if (!hasUnitStrides(op)) return 'the slice has strides';
  return op.result.type.rank === op.source.type.rank ? undefined : 'the slice drops dimensions';
}

/** extract_slice (expand x)  =>  expand (extract_slice x) */
const sliceBeforeExpand = pattern('slice-before-expand', tensor.ExtractSlice, {
  match(op) {
    const expand = op.source.producer(tensor.ExpandShape);
    if (!expand || expand.reassociation.length === 0) return 'the source is not an expand_shape of some dimensions';
    const isWhole = (dim: number): boolean =>
      sameIndex(op.offsets[dim], 0) && provablyEqual(op.sizes[dim], sizeAlong(op.source, dim));
    const isRun = (group: readonly number[]): boolean => {
      const first = group.findIndex((dim) => !sameIndex(op.sizes[dim], 1));
      return first < 0 || group.slice(first + 1).every(isWhole);
    };
    return (
      checkPlain(op) ?? (expand.reassociation.every(isRun) ? expand : 'the slice has gaps in the source of the reshape')
    );
  },
  rewrite({ src, reassociation, outputShape }, rw, op) {
    const offsets = reassociation.map((group) =>
      rw.fold(affine.LinearizeIndex, {
        multiIndex: group.map((dim) => rw.index(op.offsets[dim])),
        basis: group.map((dim) => outputShape[dim]),
        disjoint: true,
      }),
    );
    const sizes = groupItems(reassociation, op.sizes).map((factors) => {
      const size = affine.productFolded(rw, factors);
      return factors.every((factor) => typeof factor === 'number') ? size : rw.index(size);
    });
    const slice = tensor.extractSlice(rw, src, { offsets, sizes, strides: sizes.map(() => 1) });
    return rw.create(tensor.ExpandShape, { src: slice, reassociation, outputShape: op.sizes, result: op.result.type });
  },
});

/** The box of `shape` that holds `size` elements from the row-major position `offset` on, if there is one. */
function boxOfRun(shape: readonly number[], offset: Mixed, size: Mixed): Box | undefined {
  const wide = shape.filter((extent) => extent !== 1);
  if (wide.length === 1 || shape.length === 1) {
    const along = Math.max(shape.indexOf(wide[0]), 0);
    return {
      offsets: shape.map((_, dim) => (dim === along ? offset : 0)),
      sizes: shape.map((_, dim) => (dim === along ? size : 1)),
    };
  }
  const [start, count] = [constantIndex(offset), constantIndex(size)];
  if (start === undefined || !count || shape.some(isDynamic) || start + count > product(shape)) return undefined;
  const [first, last] = [delinearize(start, shape), delinearize(start + count - 1, shape)];
  const sizes = last.map((end, dim) => end - first[dim] + 1);
  return sizes.every((extent) => extent > 0) && product(sizes) === count ? { offsets: first, sizes } : undefined;
}

/** extract_slice (collapse x)  =>  collapse (extract_slice x) */
const sliceBeforeCollapse = pattern('slice-before-collapse', tensor.ExtractSlice, {
  match(op) {
    const collapse = op.source.producer(tensor.CollapseShape);
    if (!collapse || collapse.reassociation.length === 0)
      return 'the source is not a collapse_shape that leaves dimensions';
    const boxes = groupItems(collapse.reassociation, collapse.src.type.shape).map((shape, dim) =>
      boxOfRun(shape, op.offsets[dim], op.sizes[dim]),
    );
    if (!boxes.every((box) => box !== undefined))
      return 'the slice is not known to be a box in the source of the reshape';
    return (
      checkPlain(op) ?? {
        collapse,
        offsets: boxes.flatMap((box) => box.offsets),
        sizes: boxes.flatMap((box) => box.sizes),
      }
    );
  },
  rewrite({ collapse: { src, reassociation }, offsets, sizes }, rw, op) {
    const slice = tensor.extractSlice(rw, src, { offsets, sizes, strides: sizes.map(() => 1) });
    return tensor.castTo(rw, rw.emit(tensor.CollapseShape, { src: slice, reassociation }), op.result.type);
  },
});

export const sliceBubblingPatterns: readonly Pattern[] = [sliceBeforeExpand, sliceBeforeCollapse];
