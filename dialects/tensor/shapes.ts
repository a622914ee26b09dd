/** Questions about the shapes of tensor types. */
import {
  type AnyTensorType,
  constantIndex,
  constantSplat,
  counted,
  type DenseAttr,
  dynamicPart,
  fault,
  type Grid,
  isDynamic,
  type Mixed,
  mergeSizes,
  shapesCompatible,
  staticPart,
  TensorType,
  type Type,
  type Value,
} from '../../ir/index.ts';
import { foldIndexList } from '../common/slices.ts';

/** `refined` is `type` with no fewer static sizes. */
export function isAtLeastAsStatic(refined: Type, type: Type): boolean {
  return (
    refined instanceof TensorType &&
    type instanceof TensorType &&
    refined.element === type.element &&
    refined.encoding === type.encoding &&
    refined.rank === type.rank &&
    refined.shape.every((size, dim) => !isDynamic(size) || isDynamic(type.shape[dim]))
  );
}

/** The type that knows all that the two do; undefined if they contradict each other. */
export function joinTypes(a: AnyTensorType, b: AnyTensorType): AnyTensorType | undefined {
  if (!(a instanceof TensorType)) return b;
  if (!(b instanceof TensorType)) return a;
  return shapesCompatible(a.shape, b.shape) ? a.withShape(joinShapes(a.shape, b.shape)) : undefined;
}

export function joinShapes(a: readonly number[], b: readonly number[]): number[] {
  return a.map((size, dim) => (isDynamic(size) ? b[dim] : size));
}

export function checkDynamicSizes(type: TensorType, sizes: readonly Value[]): string | undefined {
  const wanted = type.dynamicDims.length;
  return sizes.length === wanted
    ? undefined
    : `needs ${counted(wanted, 'dynamic size')} for ${type}, but has ${sizes.length}`;
}

/** The type and operands that are left once constant dynamic sizes have moved into the type. */
export function foldDynamicSizes(
  type: TensorType,
  dynamicSizes: readonly Value[],
): { type: TensorType; sizes: Value[] } | string {
  const folded = foldIndexList(mergeSizes(type.shape, dynamicSizes), 0);
  const sizes = dynamicPart(folded);
  return sizes.length === dynamicSizes.length
    ? 'no dynamic size is a constant'
    : { type: type.withShape(staticPart(folded)), sizes };
}

/** It cannot be negative, being such a constant or the size of another tensor. */
export function isSurelySize(size: Mixed): boolean {
  return (constantIndex(size) ?? -1) >= 0 || (typeof size !== 'number' && size.op?.name === 'tensor.dim');
}

/** The shape of a new tensor at run time. */
export function runtimeShape(type: TensorType, dynamicSizes: readonly bigint[]): number[] {
  const shape = mergeSizes(type.shape, dynamicSizes.map(Number));
  return shape.some((size) => size < 0) ? fault(`the shape [${shape.join(', ')}] has a negative size`) : shape;
}

/** A run-time result, which must be of the shape that its type promises. */
export function ofType(grid: Grid, type: AnyTensorType): Grid {
  const fits = !(type instanceof TensorType) || shapesCompatible(type.shape, grid.shape);
  return fits ? grid : fault(`a tensor of shape [${grid.shape.join(', ')}] is no ${type}`);
}

/** A splat constant in the shape of another static type. */
export function resizedSplat(source: Value, type: Type): DenseAttr | undefined {
  return type instanceof TensorType && type.isStatic ? constantSplat(source)?.withType(type) : undefined;
}
