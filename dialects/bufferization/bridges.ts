/** The ops between code on tensors and code on buffers. */
import {
  type AnyMemRefType,
  type AnyTensorType,
  anyMemRef,
  anyTensor,
  type Builder,
  defineOp,
  flagProp,
  isArrayType,
  isDynamic,
  MemRefType,
  type OpOf,
  Pure,
  range,
  reads,
  StridedLayoutAttr,
  sameElements,
  TensorType,
  UnrankedTensorType,
  type Value,
} from '../../ir/index.ts';
import * as memref from '../memref/index.ts';

function checkCounterparts(value: AnyTensorType, buffer: AnyMemRefType): string | undefined {
  const sameShape =
    isArrayType(value) && isArrayType(buffer)
      ? sameElements(value.shape, buffer.shape)
      : isArrayType(value) === isArrayType(buffer);
  return sameShape && value.element === buffer.element
    ? undefined
    : `needs one shape and element type, but has ${value} and ${buffer}`;
}

export const ToTensor = defineOp('bufferization.to_tensor', {
  summary: 'What a buffer holds, as a tensor.',
  operands: { buffer: anyMemRef },
  results: { result: anyTensor },
  props: { restrict: flagProp, writable: flagProp },
  format: '$buffer (`restrict` $restrict^)? (`writable` $writable^)? attr-dict `:` type($buffer) `to` type($result)',
  defaultResults: ({ buffer: { type } }) => [
    type instanceof MemRefType ? TensorType.get(type.shape, type.element) : UnrankedTensorType.get(type.element),
  ],
  effects: (op) => [reads(op.buffer)],
  verify: (op) => checkCounterparts(op.result.type, op.buffer.type),
  evaluate: ({ buffer }) => buffer.toGrid(),
});
export type ToTensorOp = OpOf<typeof ToTensor>;

/** A type whose layout is one of those that `type` allows for an array of this shape. */
function concreteType(type: AnyMemRefType, shape: readonly number[]): MemRefType {
  const strided = type instanceof MemRefType ? type.strided : undefined;
  if (!strided) return MemRefType.get(shape, type.element);
  const strides = [...strided.strides];
  let span = shape.reduce(
    (reach, size, dim) => (isDynamic(strides[dim]) ? reach : Math.max(reach, size * strides[dim])),
    1,
  );
  for (const dim of range(shape.length).reverse()) {
    if (!isDynamic(strides[dim])) continue;
    strides[dim] = span;
    span *= shape[dim];
  }
  return MemRefType.get(
    shape,
    type.element,
    StridedLayoutAttr.get(isDynamic(strided.offset) ? 0 : strided.offset, strides),
  );
}

export const ToBuffer = defineOp('bufferization.to_buffer', {
  summary: 'A buffer that holds the elements of a tensor.',
  operands: { tensor: anyTensor },
  results: { buffer: anyMemRef },
  props: { read_only: flagProp },
  traits: Pure,
  format: '$tensor (`read_only` $read_only^)? attr-dict `:` type($tensor) `to` type($buffer)',
  verify: (op) => checkCounterparts(op.tensor.type, op.buffer.type),
  fold(op) {
    const buffer = op.tensor.producer(ToTensor)?.buffer;
    return buffer?.type === op.buffer.type ? buffer : undefined;
  },
  evaluate({ tensor: grid }, op, machine) {
    // The program does not own this buffer, so it lives as long as a global does.
    const buffer = memref.allocateBuffer(machine, concreteType(op.buffer.type, grid.shape), 'global', {});
    buffer.assign(grid);
    return buffer;
  },
});
export type ToBufferOp = OpOf<typeof ToBuffer>;

ToTensor.extend({
  fold(op) {
    const source = op.buffer.producer(ToBuffer);
    // Anything in between might write to the buffer.
    return source?.next === op && source.tensor.type === op.result.type ? source.tensor : undefined;
  },
});

/** A cast between the two is allowed, and holds whatever the strides are at run time. */
export function castAlwaysHolds(from: AnyMemRefType, to: AnyMemRefType): boolean {
  if (from === to) return true;
  if (memref.checkCast(from, to)) return false;
  if (!(from instanceof MemRefType && to instanceof MemRefType) || from.layout === to.layout) return true;
  if (!from.strided || !to.strided || !to.layout)
    return from.strided !== undefined && memref.sameStrides(from, to) && to.isStatic;
  const wanted = [to.strided.offset, ...to.strided.strides];
  return [from.strided.offset, ...from.strided.strides].every((size, i) => !isDynamic(size) || isDynamic(wanted[i]));
}

export function dynamicSizesOf(builder: Builder, buffer: Value, type: MemRefType): Value[] {
  return type.dynamicDims.map((dim) => builder.emit(memref.Dim, { source: buffer, index: builder.index(dim) }));
}

/** The type to allocate for a buffer that is to be seen as `type`; undefined if no allocation has such a layout. */
function allocationTypeFor(type: AnyMemRefType): MemRefType | undefined {
  if (!(type instanceof MemRefType)) return undefined;
  const plain = type.withShape(type.shape);
  if (castAlwaysHolds(plain, type)) return plain;
  const { strided } = type;
  return strided && ![strided.offset, ...strided.strides].some(isDynamic) ? type : undefined;
}

export function canCastOrCopy(from: AnyMemRefType, to: AnyMemRefType): boolean {
  return castAlwaysHolds(from, to) || allocationTypeFor(to) !== undefined;
}

/** The buffer under another type, for which `canCastOrCopy`: a cast if that is sure to hold, else a new copy. */
export function castOrCopy(
  builder: Builder,
  buffer: Value<AnyMemRefType>,
  type: AnyMemRefType,
  alignment?: number,
): Value {
  const allocated = castAlwaysHolds(buffer.type, type) ? undefined : allocationTypeFor(type);
  if (!allocated) return memref.castTo(builder, buffer, type);
  const target = builder.emit(memref.Alloc, {
    dynamicSizes: dynamicSizesOf(builder, buffer, allocated),
    memref: allocated,
    alignment,
  });
  builder.create(memref.Copy, { source: buffer, target });
  return memref.castTo(builder, target, type);
}
