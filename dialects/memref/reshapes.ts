import {
  anyMemRef,
  anyOf,
  asInt,
  defineOp,
  fault,
  index,
  isDynamic,
  type MemRef,
  MemRefType,
  mixed,
  type OpOf,
  of,
  Pure,
  product,
  rankedMemRef,
  reads,
  rowMajorStrides,
  sameElements,
  shapesCompatible,
  signlessInteger,
  spellSize,
  staticPart,
  type Value,
  ViewLike,
  where,
} from '../../ir/index.ts';
import {
  checkOutputShape,
  checkReassociation,
  groupItems,
  isRoundTrip,
  type Reassociation,
  reassociationProp,
} from '../common/reassociation.ts';
import { checkNoLayout, checkSameElement } from './checks.ts';
import {
  collapsedType,
  expandedStrides,
  expandedType,
  innermostOfGroup,
  sameStrides,
  stridedMemRef,
  stridedOf,
} from './layouts.ts';

function checkGroups(expanded: MemRefType, collapsed: MemRefType, groups: Reassociation): string | undefined {
  if (collapsed.rank === 0 && !expanded.isStatic) return `cannot match the dynamic sizes of ${expanded} with rank 0`;
  return checkReassociation(expanded.shape, collapsed.shape, groups);
}

function checkResult(actual: MemRefType, expected: MemRefType | undefined): string | undefined {
  if (!expected) return 'cannot merge dimensions that are not contiguous';
  const isSame =
    sameElements(actual.shape, expected.shape) &&
    sameStrides(actual, expected) &&
    actual.withShape([]) === expected.withShape([]);
  return isSame ? undefined : `needs the result type ${expected}, not ${actual}`;
}

/** The stride of a group of dimensions that are merged at run time. */
function mergedStride({ shape, strides }: MemRef, group: readonly number[]): number {
  const stride = strides[innermostOfGroup(shape, group)];
  let expected = stride;
  for (const dim of shape.includes(0) ? [] : group.toReversed()) {
    if (shape[dim] !== 1 && strides[dim] !== expected)
      fault(`a collapse needs the stride ${expected} in dimension ${dim}, but the buffer has ${strides[dim]}`);
    expected *= shape[dim];
  }
  return stride;
}

export const CollapseShape = defineOp('memref.collapse_shape', {
  summary: 'A view that merges each group of neighbouring, contiguous dimensions into one.',
  operands: { src: stridedMemRef },
  results: { result: stridedMemRef },
  props: { reassociation: reassociationProp },
  traits: Pure,
  speculatable: ({ src: { type } }) => !type.layout || (type.isStatic && !stridedOf(type).strides.some(isDynamic)),
  format: '$src $reassociation attr-dict `:` type($src) `into` type($result)',
  resultNames: () => 'collapse_shape',
  defaultResults({ src, reassociation }) {
    const type = collapsedType(src.type, reassociation);
    return type ? [type] : `cannot merge dimensions of ${src.type} that are not contiguous`;
  },
  verify: ({ src, result, reassociation }) =>
    checkGroups(src.type, result.type, reassociation) ??
    checkResult(result.type, collapsedType(src.type, reassociation)),
  evaluate({ src }, { reassociation }) {
    const strides = reassociation.map((group) => mergedStride(src, group));
    return src.view(groupItems(reassociation, src.shape).map(product), strides, src.offset);
  },
});
export type CollapseShapeOp = OpOf<typeof CollapseShape>;

export const ExpandShape = defineOp('memref.expand_shape', {
  summary: 'A view that splits each dimension into a group of neighbouring ones.',
  operands: { src: stridedMemRef, output_shape: mixed('static_output_shape') },
  results: { result: stridedMemRef },
  props: { reassociation: reassociationProp },
  traits: Pure,
  speculatable: (op) => op.src.type.isStatic && op.result.type.isStatic,
  format: '$src $reassociation `output_shape` $output_shape attr-dict `:` type($src) `into` type($result)',
  resultNames: () => 'expand_shape',
  defaultResults: (op) => [expandedType(op.src.type, staticPart(op.outputShape), op.reassociation)],
  verify: ({ src, result, reassociation, outputShape }) =>
    checkGroups(result.type, src.type, reassociation) ??
    checkResult(result.type, expandedType(src.type, result.type.shape, reassociation)) ??
    checkOutputShape(result.type.shape, outputShape),
  evaluate({ src, outputShape }, { reassociation }) {
    for (const [dim, sizes] of groupItems(reassociation, outputShape).entries()) {
      if (product(sizes) !== src.shape[dim] || sizes.some((size) => size < 0))
        fault(`dimension ${dim} has the size ${src.shape[dim]}, and cannot be split into ${sizes.join('x')}`);
    }
    const strides = expandedStrides(src.strides, reassociation, (stride, dim) => stride * outputShape[dim]);
    return src.view(
      outputShape,
      outputShape.map((_, dim) => strides[dim] ?? 1),
      src.offset,
    );
  },
});
export type ExpandShapeOp = OpOf<typeof ExpandShape>;

type ReshapeOp = CollapseShapeOp | ExpandShapeOp;

/** A reshape that changes nothing, or that undoes the `inverse` before it. */
function foldReshape({ src, result, reassociation }: ReshapeOp, inverse: ReshapeOp | undefined): Value | undefined {
  if (src.type === result.type) return src;
  if (inverse?.src.type !== result.type) return undefined;
  return isRoundTrip(result.type.shape, src.type.rank, inverse.reassociation, reassociation) ? inverse.src : undefined;
}

CollapseShape.extend({ fold: (op) => foldReshape(op, op.src.producer(ExpandShape)) });
ExpandShape.extend({ fold: (op) => foldReshape(op, op.src.producer(CollapseShape)) });

const shapeMemRef = where(
  of(rankedMemRef, anyOf(signlessInteger, index)),
  'a memref of rank 1 that holds integers or indices',
  (type) => type.rank === 1,
);

export const Reshape = defineOp('memref.reshape', {
  summary: 'A view of a contiguous buffer under a shape that is read from another buffer.',
  operands: { source: anyMemRef, shape: shapeMemRef },
  results: { result: anyMemRef },
  format: '$source `(` $shape `)` attr-dict `:` functional-type(operands, results)',
  resultNames: () => 'reshape',
  verify({ source, shape, result: { type } }) {
    const [length] = shape.type.shape;
    if (type instanceof MemRefType && length !== type.rank)
      return `needs a shape of length ${type.rank} for ${type}, not ${spellSize(length)}`;
    return checkSameElement(source.type, type) ?? checkNoLayout(source.type, type);
  },
  effects: (op) => [reads(op.shape)],
  evaluate({ source, shape }, { result: { type } }) {
    const sizes = shape.toGrid().data.map((size) => Number(asInt(size)));
    if (product(sizes) !== product(source.shape) || sizes.some((size) => size < 0))
      fault(`a buffer of ${product(source.shape)} elements cannot take the shape [${sizes.join(', ')}]`);
    if (type instanceof MemRefType && !shapesCompatible(sizes, type.shape))
      fault(`the shape [${sizes.join(', ')}] does not fit ${type}`);
    return source.view(sizes, rowMajorStrides(sizes), source.offset);
  },
});

ViewLike.implement(CollapseShape, (op) => ({ source: op.src }));
ViewLike.implement(ExpandShape, (op) => ({ source: op.src }));
ViewLike.implement(Reshape, (op) => op);
