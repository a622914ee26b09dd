/** The ops that give the same elements another shape. */
import {
  type AnyTensorType,
  anyTensor,
  asInt,
  type Builder,
  constantIndex,
  counted,
  DenseAttr,
  DYNAMIC,
  defineOp,
  type Folded,
  fault,
  type Grid,
  isDynamic,
  type Mixed,
  mixed,
  type OpOf,
  of,
  Pure,
  product,
  ResultShapes,
  rankedTensor,
  sameElements,
  signlessIntegerOrIndex,
  staticPart,
  TensorType,
  update,
  type Value,
  where,
} from '../../ir/index.ts';
import * as affine from '../affine/index.ts';
import {
  checkOutputShape,
  checkReassociation,
  collapsedShape,
  expandedSizes,
  isRoundTrip,
  type Reassociation,
  reassociationProp,
} from '../common/reassociation.ts';
import { FromElements } from './creation.ts';
import { Dim, sizeOf } from './dims.ts';
import { joinShapes, ofType, resizedSplat } from './shapes.ts';

function reshaped(source: Grid, shape: readonly number[], type: AnyTensorType): Grid {
  if (shape.some((size) => size < 0) || product(shape) !== source.data.length) {
    fault(`${counted(source.data.length, 'element')} cannot take the shape [${shape.join(', ')}]`);
  }
  return ofType(source.reshaped(shape), type);
}

function checkSameElement(a: AnyTensorType, b: AnyTensorType): string | undefined {
  return a.element === b.element ? undefined : `cannot change the element type from ${a.element} to ${b.element}`;
}

export const Reshape = defineOp('tensor.reshape', {
  summary: 'The same elements in a shape that another tensor holds.',
  operands: {
    source: anyTensor,
    shape: where(of(rankedTensor, signlessIntegerOrIndex), 'a 1-D tensor of integers', (type) => type.rank === 1),
  },
  results: { result: anyTensor },
  traits: Pure,
  speculatable: () => false,
  format: '$source `(` $shape `)` attr-dict `:` functional-type(operands, results)',
  resultNames: () => 'reshape',
  verify({ source: { type: from }, shape, result: { type: to } }) {
    if (from.element !== to.element || !(to instanceof TensorType)) return checkSameElement(from, to);
    if (from instanceof TensorType && from.isStatic && to.isStatic && from.count !== to.count) {
      return `cannot change the number of elements from ${from.count} to ${to.count}`;
    }
    return shape.type.shape[0] === to.rank
      ? undefined
      : `needs a shape of ${counted(to.rank, 'element')} for ${to}, not ${shape.type}`;
  },
  evaluate: ({ source, shape }, op) =>
    reshaped(
      source,
      shape.data.map((size) => Number(asInt(size))),
      op.result.type,
    ),
});
export type ReshapeOp = OpOf<typeof Reshape>;

function keepsShape({ source, shape, result }: ReshapeOp): boolean {
  const { type } = source;
  if (type !== result.type || !(type instanceof TensorType)) return false;
  const isOwnSize = (size: Value, dim: number): boolean => {
    const query = size.producer(Dim);
    return query
      ? query.source === source && constantIndex(query.index) === dim
      : constantIndex(size) === type.shape[dim];
  };
  return type.rank <= 1 || (shape.producer(FromElements)?.elements.every(isOwnSize) ?? false);
}

Reshape.extend({
  fold(op) {
    const inner = op.source.producer(Reshape);
    if (inner && inner !== op) return update(op, { source: inner.source });
    return resizedSplat(op.source, op.result.type) ?? (keepsShape(op) ? op.source : undefined);
  },
});

export const ExpandShape = defineOp('tensor.expand_shape', {
  summary: 'Splits each dimension into a group of dimensions.',
  operands: { src: rankedTensor, output_shape: mixed('static_output_shape') },
  results: { result: rankedTensor },
  props: { reassociation: reassociationProp },
  traits: Pure,
  speculatable: (op) => op.src.type.isStatic && op.result.type.isStatic,
  format: '$src $reassociation `output_shape` $output_shape attr-dict `:` type($src) `into` type($result)',
  resultNames: () => 'expanded',
  defaultResults: (op) => [op.src.type.withShape(staticPart(op.outputShape))],
  verify: ({ src, result, reassociation, outputShape }) =>
    checkReassociation(result.type.shape, src.type.shape, reassociation) ??
    checkOutputShape(
      result.type.shape.map(() => DYNAMIC),
      outputShape,
    ) ??
    checkSameElement(src.type, result.type),
  evaluate({ src, outputShape: given }, op) {
    const outputShape = joinShapes(op.result.type.shape, given);
    if (!sameElements(collapsedShape(outputShape, op.reassociation), src.shape)) {
      fault(`[${outputShape.join(', ')}] is no expansion of the shape [${src.shape.join(', ')}]`);
    }
    return reshaped(src, outputShape, op.result.type);
  },
});
export type ExpandShapeOp = OpOf<typeof ExpandShape>;

/** The sizes of the result. Files in use have an `output_shape` that contradicts a static size, and there the type counts. */
export function outputSizesOf({ outputShape, result }: ExpandShapeOp): Mixed[] {
  return result.type.shape.map((size, dim) => (isDynamic(size) ? outputShape[dim] : size));
}

export const CollapseShape = defineOp('tensor.collapse_shape', {
  summary: 'Merges each group of dimensions into one.',
  operands: { src: rankedTensor },
  results: { result: rankedTensor },
  props: { reassociation: reassociationProp },
  traits: Pure,
  format: '$src $reassociation attr-dict `:` type($src) `into` type($result)',
  resultNames: () => 'collapsed',
  defaultResults: ({ src: { type }, reassociation }) => [type.withShape(collapsedShape(type.shape, reassociation))],
  verify: ({ src, result, reassociation }) =>
    checkReassociation(src.type.shape, result.type.shape, reassociation) ?? checkSameElement(src.type, result.type),
  evaluate: ({ src }, op) => reshaped(src, collapsedShape(src.shape, op.reassociation), op.result.type),
});
export type CollapseShapeOp = OpOf<typeof CollapseShape>;

function foldRegrouping(
  op: ExpandShapeOp | CollapseShapeOp,
  inverse: ExpandShapeOp | CollapseShapeOp | undefined,
): Folded {
  const {
    src,
    result: { type },
  } = op;
  if (src.type === type) return src;
  if (src.constant instanceof DenseAttr && type.isStatic) return src.constant.withType(type);
  const undoes =
    inverse?.src.type === type && isRoundTrip(type.shape, src.type.rank, inverse.reassociation, op.reassociation);
  return undoes ? inverse.src : undefined;
}

ExpandShape.extend({ fold: (op) => foldRegrouping(op, op.src.producer(CollapseShape)) });
CollapseShape.extend({ fold: (op) => foldRegrouping(op, op.src.producer(ExpandShape)) });

/** Expands into a type that has at most one dynamic size in each group. */
export function expandShape(
  builder: Builder,
  src: Value,
  type: TensorType,
  reassociation: Reassociation,
): Value<TensorType> {
  const outputShape = expandedSizes(builder, type.shape, reassociation, (dim) => sizeOf(builder, src, dim));
  return builder.emit(ExpandShape, { src, reassociation, outputShape, result: type });
}

ResultShapes.implement(ExpandShape, (op) => ({
  sizesOf: (builder) =>
    outputSizesOf(op).map((size, dim) => (isDynamic(op.result.type.shape[dim]) ? builder.index(size) : size)),
}));

ResultShapes.implement(CollapseShape, ({ src, reassociation, result }) => ({
  sizesOf: (builder) =>
    result.type.shape.map((size, dim) => {
      if (!isDynamic(size)) return size;
      const sizes = reassociation[dim].map((part) => sizeOf(builder, src, part));
      return builder.index(affine.productFolded(builder, sizes));
    }),
}));
